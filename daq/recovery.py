"""Build a new log from what is left of a damaged one, and record in it what was lost.

Rows keep their hashes up to the first lost event, so fingerprints from before it still hold.
"""

import math
import sqlite3
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise
from pathlib import Path

from config.errors import InputError
from daq import events as e
from daq.log import chain
from daq.log.files import Row, insert_rows, new_log
from daq.log.reader import Progress, parse_event, require_readable
from daq.log.salvage import Salvage
from daq.state.model import State
from daq.state.replay import Refused, apply_event, replay

Parsed = Sequence[tuple[Row, e.Event]]
"""Events, each with the row that it was read from."""


def recover(
    path: Path,
    out: Path,
    *,
    plan: e.Planned | None = None,
    checked_by: str = "",
    progress: Progress | None = None,
) -> e.Recovered:
    """`plan` stands in if the log's own is lost. `path` is only read."""
    require_readable(path)
    if out.exists() or Path(f"{out}-wal").exists() or str(out.resolve()) in _own_files(path):
        raise InputError(out, "exists already, and is not overwritten. Name a new file with --out.")
    with path.open("rb") as file:
        found = Salvage(path, file)
        if not found.events:
            raise InputError(path, "holds no event of a test log that can still be read.")
        rebuilt = _Rebuilt(path, found.events, plan)
        known = [gap for each in rebuilt.earlier for gap in each.lost_samples]
        try:
            with new_log(out) as log:
                insert_rows(log, found.samples(known, progress), (), chain.Head(0, b"", 0, b""))
                recovered = e.Recovered(
                    source=path.name,
                    lost_events=_lost_events(found),
                    lost_samples=tuple(gap for gap in found.lost_samples if gap not in known),
                    end_known=found.event_count is not None,
                    assumed_shifts=tuple(rebuilt.assumed_shifts),
                    unused=tuple(rebuilt.unused),
                    plan_replaced=rebuilt.plan_replaced,
                    checked_by=checked_by,
                )
                [(last_sample_s,)] = log.execute("SELECT coalesce(max(t_s), 0.0) FROM samples")
                t_s = max(found.events[-1][1], last_sample_s)
                wall = datetime.now().astimezone().isoformat(timespec="seconds")
                rebuilt.add(recovered, t_s, wall, found.sample_end)
                last = rebuilt.rows[-1]
                insert_rows(log, (), rebuilt.rows, chain.Head(last[0], last[-1], *found.sample_end))
        except (sqlite3.Error, OSError) as error:
            cause = getattr(error, "strerror", None) or error
            advice = "Check that its folder exists, may be written to and has room."
            raise InputError(out, f"cannot be written: {cause}. {advice}") from None
    return recovered


def _own_files(path: Path) -> list[str]:
    return [f"{path.resolve()}{ending}" for ending in ("-wal", "-shm", "-journal", "-lock")]


def _lost_events(found: Salvage) -> tuple[e.LostEvents, ...]:
    ends = [(0, ""), *((row[0], row[2]) for row in found.events)]
    ends += [(found.event_count + 1, "")] if found.event_count else []
    return tuple(
        e.LostEvents(before + 1, after - 1, from_wall, to_wall)
        for (before, from_wall), (after, to_wall) in pairwise(ends)
        if after > before + 1
    )


class _Rebuilt:
    """The good events in one chain, with what it takes to make them fit across a gap."""

    def __init__(self, path: Path, events: Sequence[Row], plan: e.Planned | None) -> None:
        self.rows: list[Row] = []
        self.assumed_shifts: list[int] = []
        self.unused: list[e.UnusedEvent] = []
        self._astray_from = math.inf
        """From this shift on, nothing shows where the weights stood, and no event of it is used."""
        self.plan_replaced = plan is not None and events[0][0] != 1
        if plan and self.plan_replaced:
            self.add(plan, 0.0, events[0][2], (0, b""))
        first = plan if self.plan_replaced else parse_event(path, events[0])
        # Without a plan nothing can be judged, and every event is kept as it is.
        state = None
        if isinstance(first, e.Planned):
            state = replay([e.Record(1, 0.0, "", first)], path)
        parsed = [(row, parse_event(path, row)) for row in events]
        self.earlier = [event for _, event in parsed if isinstance(event, e.Recovered)]
        for index, (row, event) in enumerate(parsed):
            if state is None or isinstance(event, e.Planned):
                self._chain(row[1:-1])
                continue
            if isinstance(event, e.Restarted) and row[0] > index + 1:
                # The new run begins where the weights were left, which the lost events may hide.
                self._astray_from = math.inf if _orders_agree(state, parsed[index:]) else 0
            state = self._take(state, parsed[index:])

    def _take(self, state: State, from_here: Parsed) -> State:
        """Use the first of these events or leave it out, and return the state after that."""
        row, event = from_here[0]
        shift = getattr(event, "shift", None)
        astray = shift is not None and shift >= self._astray_from
        steps = None if astray else _steps_to_fit(state, event, row)
        assumed = [step.shift for step in steps or () if isinstance(step, e.Ordered)]
        # Once events have been left out, nothing more is assumed about the weights.
        if steps is None or (assumed and (self.unused or not _orders_agree(state, from_here))):
            self.unused.append(e.UnusedEvent(row[2], row[3], row[4]))
            if isinstance(event, e.Ordered | e.Landed | e.Accepted):
                # A shift that has been accepted already belongs to a run whose start was lost.
                first = event.shift if event.shift >= state.shift else 0
                self._astray_from = min(self._astray_from, first)
            return state
        for step in steps:
            self.add(step, row[1], row[2], row[5:-1])
        self.assumed_shifts += assumed
        self._chain(row[1:-1])
        return _apply(state, [*steps, event], row) or state

    def add(self, event: e.Event, t_s: float, wall: str, last_sample: Row) -> None:
        """A new event. `last_sample` is the number and hash of the sample before it."""
        self._chain((t_s, wall, type(event).__name__, chain.event_data(event), *last_sample))

    def _chain(self, columns: Row) -> None:
        """`columns` are an event's, less its number and its hash."""
        numbered = (len(self.rows) + 1, *columns)
        previous = self.rows[-1][-1] if self.rows else b""
        self.rows.append((*numbered, chain.event_hash(previous, numbered)))


def _steps_to_fit(state: State, event: e.Event, row: Row) -> list[e.Event] | None:
    """The lost steps that must have come before an event; None if it fits nowhere."""
    steps: list[e.Event] = []
    filler = _lost_steps(state, getattr(event, "shift", None), row)
    if isinstance(event, e.Ordered) and state.current_position and event.shift == state.shift:
        filler = iter([e.Cancelled(event.shift)])  # Or it could not have been ordered again.
    while _apply(state, [*steps, event], row) is None:
        if (step := next(filler, None)) is None:
            return None
        steps.append(step)
    return steps


def _orders_agree(state: State, from_here: Parsed) -> bool:
    """Whether the orders that survive are those that the program would give from this state on.

    One order may agree by chance, so all are compared up to the next gap after it.
    """
    compared, next_seq = False, None
    for row, event in from_here:
        if compared and row[0] != next_seq:
            break
        next_seq = row[0] + 1
        state = _apply(state, _steps_to_fit(state, event, row) or (), row) or state
        if isinstance(event, e.Ordered):
            if event != state.next_order:
                return False
            compared = True
        state = _apply(state, [event], row) or state
    return True


def _lost_steps(state: State, last_shift: int | None, row: Row) -> Iterator[e.Event]:
    """How the plan goes on up to a shift, with no readings. With None, the current shift ends."""
    while True:
        position = state.current_position
        step: e.Event | None
        if position is None:
            step = state.next_order if last_shift is not None else None
        elif position.landed_s is None:
            step = e.Landed(position.shift)
        else:
            step = e.ReadingsLost(position.shift)
        if step is None or (last_shift is not None and state.shift > last_shift):
            return
        yield step
        if (after := _apply(state, [step], row)) is None:
            return
        state = after


def _apply(state: State, events: Sequence[e.Event], row: Row) -> State | None:
    try:
        for event in events:
            state = apply_event(event, state, e.Record(row[0], row[1], row[2], event))
    except (Refused, ValueError, LookupError, StopIteration):
        return None
    return state
