"""Which rows of a damaged log are trusted, and how many are known to be lost."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from config.errors import InputError
from daq import events as e
from daq.log import LogReader, LogWriter, chain
from daq.log.verify import verify
from daq.recovery import recover
from tests.daq.damage import PAGE, events_by_page
from tests.daq.logs import edit, samples


def write(path, lengths):
    """A note of each length, with 40 samples before each and 15 after the last."""
    with closing(LogWriter(path)) as writer:
        for n, length in enumerate(lengths, 1):
            note = e.Noted(f"<{n}>".ljust(length, "."))
            writer.append(samples(40 * n - 39, 40), [note], t_s=4.0 * n, wall=f"at {n}")
        writer.append(samples(40 * len(lengths) + 1, 15))
    return path


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """Events 1 to 3, 4 to 6 and 7 to 9 each share a page. Event 8 goes on over another."""
    path = write(tmp_path_factory.mktemp("notes") / "log", [1100] * 7 + [4900, 1100])
    assert sorted(map(sorted, events_by_page(path).values())) == [
        [1, 2, 3], [4, 5, 6], [7, 8, 9], [8]
    ]  # fmt: skip
    return path


@pytest.fixture
def log(original, tmp_path):
    return shutil.copy(original, tmp_path / "log")


def recovered(log, **more):
    found = recover(log, new := log.with_name(f"{log.name}-saved"), **more)
    assert verify(new).intact
    return found


def lost_events(log):
    return [(each.first, each.last) for each in recovered(log).lost_events]


def lost_samples(log):
    return [gap[:2] for gap in recovered(log).lost_samples]


def blank(log, *pages):
    with log.open("r+b") as file:
        for number in pages:
            file.seek((number - 1) * PAGE)
            file.write(bytes(PAGE))


def page_of(log, *events):
    return next(page for page, found in events_by_page(log).items() if found == set(events))


def root_of(log, table):
    with closing(sqlite3.connect(log)) as db:
        return db.execute("SELECT rootpage FROM sqlite_master WHERE name = ?", [table]).fetchone()[
            0
        ]


def overwrite(log, old, new):
    assert old in log.read_bytes() and len(old) == len(new)
    log.write_bytes(log.read_bytes().replace(old, new))


def test_a_whole_log_loses_nothing_and_the_clock_goes_on_from_its_last_sample(log):
    assert recovered(log) == e.Recovered("log")
    with LogReader(log.with_name("log-saved")) as new:
        assert list(new.samples()) == samples(1, 375)
        assert new.records()[-1][:2] == (10, 37.5)


def test_the_first_event_after_a_lost_page_is_kept_with_the_times_around_the_gap(log):
    blank(log, page_of(log, 4, 5, 6))
    assert recovered(log).lost_events == (e.LostEvents(4, 6, "at 3", "at 7"),)


@pytest.mark.parametrize(
    ("old", "new", "lost"),
    [
        (b"<0>", b"<0>", [(2, 3)]),
        (b"<5>", b"<x>", [(2, 5)]),
        (b"<6>", b"<x>", [(2, 4), (6, 6)]),
        (b'{"text": "<4>', b'?"text": "<4>', [(2, 4)]),
    ],
)
def test_it_is_not_kept_if_it_or_its_page_shows_damage(log, old, new, lost):
    blank(log, page_of(log, 1, 2, 3))  # Event 1 has a spare copy.
    log.write_bytes(log.read_bytes().replace(old, new))
    assert lost_events(log) == lost


@pytest.mark.parametrize("seq", [1, 4, 5, 9])
def test_a_changed_event_is_lost_alone(log, seq):
    overwrite(log, b"<%d>" % seq, b"<x>")
    assert lost_events(log) == [(seq, seq)]


def test_an_event_that_follows_a_gap_on_its_own_page_is_not_trusted(log):
    edit(log, "DELETE FROM events WHERE seq = 5")
    assert lost_events(log) == [(5, 6)]


def test_a_row_that_no_longer_looks_like_an_event_does_not_take_its_page_with_it(log):
    edit(log, "UPDATE events SET wall = x'00' WHERE seq = 6")
    assert lost_events(log) == [(6, 6)]


def test_the_event_after_a_long_one_is_kept_when_the_end_of_that_is_lost(log):
    blank(log, page_of(log, 8))
    assert lost_events(log) == [(8, 8)]


def test_a_long_event_that_is_lost_casts_no_doubt_on_its_page(log):
    edit(log, "DELETE FROM events WHERE seq = 9")
    blank(log, page_of(log, 4, 5, 6), page_of(log, 8))
    assert lost_events(log) == [(4, 6), (8, 9)]


def test_the_second_event_is_kept_when_the_first_is_lost_with_its_page(tmp_path):
    log = write(tmp_path / "log", [3000, 3000])
    blank(log, page_of(log, 1), root_of(log, "link"))
    assert lost_events(log) == [(1, 1)]


@pytest.mark.parametrize(
    ("script", "tables", "lost", "end_known"),
    [
        ("", ["head"], [], True),
        ("", ["events"], [], True),
        ("", ["head", "events"], [], False),
        ("UPDATE events SET wall = 'x' WHERE seq = 9", ["head"], [], False),
        ("DELETE FROM events WHERE seq > 7", ["events"], [(8, 9)], True),
        ("UPDATE head SET event = 12", [], [], True),
        ("UPDATE head SET event = 9 + 99999, event_hash = x''", [], [(10, 9 + 99999)], True),
        ("UPDATE head SET event = 9 + 100000, event_hash = x''", ["events"], [], False),
        ("UPDATE head SET event = 8, event_hash = x''", ["events"], [], False),
    ],
)
def test_the_end_is_known_from_a_likely_head_or_from_sqlite(log, script, tables, lost, end_known):
    edit(log, script)
    blank(log, *(root_of(log, table) for table in tables))
    found = recovered(log)
    assert ([(x.first, x.last) for x in found.lost_events], found.end_known) == (lost, end_known)


@pytest.mark.parametrize(
    ("script", "lost"),
    [
        ("UPDATE samples SET value = 9 WHERE id = 1", [(1, 1)]),
        ("UPDATE samples SET value = 9 WHERE id = 2", [(2, 2)]),
        ("DELETE FROM samples WHERE id BETWEEN 50 AND 59", [(50, 60)]),
        ("DELETE FROM samples WHERE id BETWEEN 50 AND 80", [(50, 80)]),
        ("DELETE FROM samples WHERE id = 375", [(375, 375)]),
        ("DELETE FROM samples WHERE id > 350; DELETE FROM head", [(351, 360)]),
        ("DELETE FROM samples", [(1, 375)]),
        ("UPDATE samples SET hash = x'00' WHERE id = 50", [(50, 51)]),
        ("UPDATE samples SET hash = 'sixteen letters.' WHERE id = 50", [(50, 51)]),
        ("UPDATE samples SET station = x'00' WHERE id = 50", [(50, 51)]),
    ],
)
def test_the_sample_after_a_gap_is_dropped_unless_an_event_holds_the_hash_before_it(
    log, script, lost
):
    edit(log, script)
    assert lost_samples(log) == lost


def test_a_lost_end_keeps_the_hash_that_its_event_holds_and_not_that_of_a_wrong_head(log):
    with LogReader(log) as reader:
        [(digest,)] = reader.rows("SELECT hash FROM samples WHERE id = 360")
    edit(log, "DELETE FROM samples WHERE id > 350; UPDATE head SET sample = 360")
    assert recovered(log).lost_samples == ((351, 360, digest.hex()),)


def test_a_sample_that_was_hashed_anew_is_caught_by_its_event(log):
    with closing(sqlite3.connect(log)) as db, db:
        before, row = db.execute("SELECT * FROM samples WHERE id IN (39, 40)").fetchall()
        digest = chain.sample_hash(before[-1], (*row[:3], 9.0, *row[4:-1]))
        db.execute("UPDATE samples SET value = 9, hash = ? WHERE id = 40", [digest])
    assert lost_samples(log) == [(40, 40)]


def test_pages_that_are_in_the_file_twice_give_each_row_once(log):
    log.write_bytes(log.read_bytes() * 2)
    assert recovered(log) == e.Recovered("log")


def test_samples_are_found_in_whatever_order_their_pages_lie(log):
    with closing(sqlite3.connect(log)) as db:
        sql = "SELECT pageno FROM dbstat WHERE name = 'samples' AND pagetype = 'leaf'"
        one, two, *_ = (slice((n - 1) * PAGE, n * PAGE) for (n,) in db.execute(sql))
    content = bytearray(log.read_bytes())
    content[one], content[two] = content[two], content[one]
    log.write_bytes(content)
    assert lost_samples(log) == []


def test_a_second_recovery_tells_only_of_what_is_newly_lost(log):
    edit(log, "DELETE FROM samples WHERE id IN (50, 90)")
    assert lost_samples(log) == [(50, 51), (90, 91)]
    edit(again := log.with_name("log-saved"), "UPDATE samples SET value = 9 WHERE id = 200")
    assert lost_samples(again) == [(200, 200)]


def test_a_recovery_overwrites_nothing_and_says_why_it_cannot_write(log, tmp_path):
    with pytest.raises(InputError, match="exists already"):
        recover(log, log)
    with pytest.raises(InputError, match="cannot be written: unable to open"):
        recover(log, tmp_path / "absent" / "new")


def test_progress_runs_through_the_samples_to_their_end(log):
    told = []
    recovered(log, progress=lambda *both: told.append(both))
    done, [total] = [each[0] for each in told], {each[1] for each in told}
    assert done == sorted(done) and done[0] < 10 and 375 - 150 < done[-1] == total <= 375
