"""Find the events and samples that are still good in a damaged log."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path
from statistics import median_low
from typing import BinaryIO

from daq.log import chain
from daq.log.files import SPARE_PLAN, sqlite_uri
from daq.log.pages import Pages, RawRow
from daq.log.reader import Progress

_EVENT = (int, float, str, str, str, int, bytes, bytes)
_HEAD = (int, bytes, int, bytes)


class Salvage:
    """Events are gathered at once. Samples are many, and are read when they are asked for."""

    def __init__(self, path: Path, file: BinaryIO) -> None:
        self._pages = Pages(path, file)
        self.head: chain.Head | None = None
        self.lost_samples: list[chain.SampleGap] = []
        self.sample_end = (0, b"")
        self._sample_pages: list[tuple[int, int]] = []
        self._event_pages: dict[int, list[RawRow | None]] = {}
        self._spare_plans: list[RawRow | None] = []
        for number in range(2, self._pages.count + 1):
            self._sort_page(number)
        self.events = self._good_events()
        """In order. Each agrees with its hash, or follows a gap on a page that is undamaged."""
        self.event_count = self._event_count(path)
        """How many the log held, or None if nothing shows where it ended."""

    def samples(
        self, earlier_gaps: Sequence[chain.SampleGap], progress: Progress | None
    ) -> Iterator[RawRow]:
        """Those that agree with their hashes, in order. The rest go to `lost_samples`."""
        anchors = {row[5]: row[6] for row in self.events} | {0: b""}
        anchors |= {last: bytes.fromhex(digest) for _, last, digest in earlier_gaps}
        before: tuple[int, bytes] = (0, b"")
        pages = sorted(self._sample_pages)
        for first_id, number in pages:
            if progress:
                progress(first_id, pages[-1][0])
            for row in filter(None, map(_as_sample, self._pages.rows(number))):
                row_id, digest = row[0], row[-1]
                previous = anchors.get(row_id - 1, before[1] if before[0] == row_id - 1 else None)
                before = (row_id, digest)
                if row_id <= self.sample_end[0] or previous is None:
                    continue
                if (
                    chain.count_good_samples(previous, [row])
                    and anchors.get(row_id, digest) == digest
                ):
                    self._skip_to(row_id - 1, previous)
                    self.sample_end = before
                    yield row
        if self.head and self.head.sample > max(anchors):
            anchors[self.head.sample] = self.head.sample_hash
        self._skip_to(max(anchors), anchors[max(anchors)])

    def _skip_to(self, last: int, digest: bytes) -> None:
        if last > self.sample_end[0]:
            self.lost_samples.append((self.sample_end[0] + 1, last, digest.hex()))
            self.sample_end = (last, digest)

    def _sort_page(self, number: int) -> None:
        """A page's first few rows show which table it belongs to."""
        rows = list(islice(filter(None, self._pages.rows(number)), 5))
        if samples := [row[0] for row in rows if _as_sample(row)]:
            self._sample_pages.append((median_low(samples), number))
        elif any(map(_as_event, rows)):
            self._event_pages[number] = list(map(_as_event, self._pages.rows(number)))
        elif len(rows) == 1 and tuple(map(type, rows[0])) == _HEAD:
            self.head = chain.Head(*rows[0])
        for text in (row[1] for row in rows if len(row) == 2 and row[0] == SPARE_PLAN):
            with suppress(ValueError, TypeError):
                values = json.loads(text)
                self._spare_plans.append(_as_event((*values[:6], *map(bytes.fromhex, values[6:]))))

    def _good_events(self) -> list[RawRow]:
        pages = [self._spare_plans, *self._event_pages.values()]
        rows = [row for page in pages for row in page if row]
        hashes = {0: {b""}}
        for row in rows:
            hashes.setdefault(row[0], set()).add(row[-1])

        def holds(row: RawRow) -> bool:
            before = hashes.get(row[0] - 1, ())
            return any(chain.event_hash(each, row[:-1]) == row[-1] for each in before)

        good = {row[0]: row for row in rows if holds(row)}
        # A row cannot be checked when the hash before it was on another page, which is damaged.
        # It is taken as good if the other rows on its own page show no damage.
        for number, page in self._event_pages.items():
            spills = [self._pages.spills(number, index) for index in range(len(page))]
            failed = [index for index, row in enumerate(page) if not (row and holds(row))]
            for index in failed:
                if (found := page[index]) is None:
                    continue
                row = found
                if row[0] > 1 and row[0] - 1 not in good and _is_json(row[4]):
                    elsewhere = index == 0 or spills[index - 1]
                    if elsewhere and all(spills[other] for other in failed if other != index):
                        good.setdefault(row[0], row)
        return [good[seq] for seq in sorted(good)]

    def _event_count(self, path: Path) -> int | None:
        if not self.events:
            return None
        last = self.events[-1]
        if self.head and self.head.event_hash == last[-1]:
            return int(last[0])
        if self.head and last[0] < self.head.event < last[0] + 100_000:
            return self.head.event
        uri = sqlite_uri(path.resolve(), "mode=ro&immutable=1")
        with suppress(sqlite3.Error, UnicodeError), closing(sqlite3.connect(uri, uri=True)) as db:
            if db.execute("SELECT max(seq) FROM events").fetchone() == (last[0],):
                return int(last[0])
        return None


def _as_sample(row: RawRow | None) -> RawRow | None:
    if row and len(row) == 8 and isinstance(row[1], str) and isinstance(row[7], bytes):
        return row if type(row[0]) is int and len(row[7]) == 16 else None
    return None


def _as_event(row: RawRow | None) -> RawRow | None:
    if row and len(row) == 8 and type(row[1]) is int:  # SQLite stores a whole float as an integer.
        row = (row[0], float(row[1]), *row[2:])
    return row if row and tuple(map(type, row)) == _EVENT else None


def _is_json(text: str) -> bool:
    try:
        return isinstance(json.loads(text), dict)
    except ValueError:
        return False
