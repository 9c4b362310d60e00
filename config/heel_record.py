"""A record of heel against time, as a logger or a spreadsheet saves it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from analysis.quantities import WIND_SPEED
from config.errors import InputError
from config.records import columns
from config.records.clock import Clock
from config.records.columns import HEEL, TIME, WIND, Sample
from config.records.samples import SampleReader, Source
from config.tables import Column, Hints, Target
from config.tables.columns import match
from config.tables.fault_list import CellError, Faults, listed, quoted
from config.tables.grid import join
from config.tables.layout import Layout
from config.tables.meaning import Meaning, Surroundings, find_meaning, stated_by_user
from config.tables.reading import find_layouts
from config.tables.table import locate
from config.tables.table_cells import Use

_MOST_NOTES = 20
_STRONGEST_WIND_MS = 60.0
_JITTER_S = 1.0
"""A sample may arrive this much out of turn. A longer step back is a clock that was reset."""


@dataclass(frozen=True)
class RecordOptions:
    """What the user has stated about a record, beyond the `Hints` of any table."""

    rate_hz: float | None = None
    """The column of time counts samples, which come at this rate."""
    only: tuple[str, str] | None = None
    """A column's heading and a text. Lines with another text there are left out."""
    with_wind: bool = False
    """A column of wind is read too, by `read_wind_record`, so it is not reported as unused."""


@dataclass
class Record:
    """A record's samples in order of time, and how they were read."""

    times_s: np.ndarray
    values: np.ndarray
    line_numbers: np.ndarray
    layout: Layout
    uses: dict[int, Use]
    notes: list[str]


def read_record(
    path: Path | str,
    *,
    time_column: str | int | None = None,
    heel_column: str | int | None = None,
    decimal: str | None = None,
    on_note: Callable[[str], None] | None = None,
    sheet: str | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Seconds and degrees. A column is named by its heading, or by its number from 1."""
    named = {"time": time_column, "heel": heel_column}
    hints = Hints(sheet, decimal, columns={k: v for k, v in named.items() if v is not None})
    record = read_heel_record(path, hints, RecordOptions())
    if on_note:
        for note in record.notes:
            on_note(note)
    return record.times_s, record.values


def read_heel_record(path: Path | str, hints: Hints, options: RecordOptions) -> Record:
    """Clock times count from the first. Repeated time stamps and wild values are kept."""
    for name in (*hints.columns, *hints.units):
        if name not in (TIME.name, HEEL.name):
            raise InputError(path, f"a record has the columns time and heel, not {quoted(name)}.")
    first, *others = find_layouts(path, (TIME, HEEL), hints)
    sample = Sample.of(first, hints.decimal)
    if HEEL.name not in hints.columns:
        _refuse_split_numbers(sample)
    time, heel = columns.choose_columns(sample, *map(hints.columns.get, (TIME.name, HEEL.name)))
    if options.only is None:
        columns.refuse_two_sensors(sample, time, heel)
    record = _read(sample, time, heel, HEEL, hints, options)
    if not len(record.values):
        raise InputError(path, "there are no samples of heel in the file.")
    if others and first.grid.sheet:
        record.notes.append(
            f"only sheet {quoted(first.grid.sheet.name)} was read. Choose with --sheet"
        )
    record.values = _unwind(record.values, record.notes)
    if (usual := float(np.median(np.abs(record.values[:: len(record.values) // 9999 + 1])))) > 270:
        fault = f"a heel of about {usual:g}° cannot be. State its unit, or choose --heel-column."
        raise InputError(path, fault)
    return record


def read_wind_record(path: Path | str) -> tuple[np.ndarray, np.ndarray] | None:
    """Seconds and m/s from a record's column of wind, or from its third if it has no headings."""
    sample = Sample.of(layout := find_layouts(path, (TIME, HEEL), Hints())[0], None)
    if (wind := _find_wind_column(layout)) is None:
        return None
    time, _ = columns.choose_columns(sample, None, wind + 1)
    record = _read(sample, time, wind, WIND, Hints(), RecordOptions())
    speeds = record.values
    if len(wrong := np.flatnonzero((speeds < 0) | (speeds > _STRONGEST_WIND_MS))):
        cause = f"a wind of {WIND_SPEED.brief(speeds[wrong[0]])} cannot be. Give its speed."
        raise InputError(path, f"{layout.grid.place(record.line_numbers[wrong[0]])}: {cause}")
    return (record.times_s, speeds) if len(speeds) else None


def _find_wind_column(layout: Layout) -> int | None:
    if headed := match([WIND], layout.headings).get(WIND.key):
        return headed[0].position
    return max(layout.numeric) if not layout.head and len(layout.numeric) == 3 else None


def _refuse_split_numbers(sample: Sample) -> None:
    layout = sample.layout
    if layout.head or layout.grid.delimiter != "," or len(layout.headings) <= 2:
        return
    if all(str(cell).lstrip("-−").isdigit() for _, cells in sample.lines for cell in cells):
        raise InputError(
            layout.grid.path,
            f"line {layout.first}: the commas may be decimal marks as well as part the cells. "
            "Save with semicolons, or name the column with --heel-column.",
        )


def _find_source(sample: Sample, index: int, column: Column, hints: Hints) -> Source:
    heading, layout = sample.layout.headings[index], sample.layout
    unit = stated_by_user(hints, column) or columns.unit_in_name(heading, column)
    hints = replace(hints, units={column.name: unit} if unit else {})
    titles = tuple(join(cells) for _, cells in layout.titles)
    around = Surroundings(hints, Target(), sample.mark, titles, in_feet=False)
    wanted = replace(column, unit="tan") if unit == "tan" else column
    try:
        return Source(index, find_meaning(wanted, heading, "", sample.cells(index), around))
    except CellError as error:
        raise sample.refuse(index, str(error)) from None


def _read(
    sample: Sample, time: int, index: int, column: Column, hints: Hints, options: RecordOptions
) -> Record:
    layout, notes = sample.layout, sample.layout.notes
    clock = Clock() if sample.is_clock(time) else None
    stamps = Source(time, Meaning(TIME, Surroundings(hints, Target(), sample.mark, (), False)))
    if clock is None:
        stamps = _find_source(sample, time, TIME, hints)
    if stamps.meaning.unit is None and options.rate_hz is None:
        columns.refuse_counter(sample, time)
    source = _find_source(sample, index, column, hints)
    if column is HEEL and source.meaning.unit is None:
        if columns.is_in_radians(sample, time, index, hints):
            source.meaning.unit = "rad"
            notes.append("the heel was read as radians, as the quaternion beside it shows")
        else:
            notes.append("the heel states no unit, so degrees were assumed")
    reader = SampleReader(layout, stamps, source, clock, _locate_only(layout, options))
    times, values, numbers = reader.read()
    wind = _find_wind_column(layout) if options.with_wind else None
    notes += [*source.meaning.notes, *_describe(reader, layout, time, index, wind)]
    if source.meaning.column.unit == "tan":
        values = np.degrees(np.arctan(values))
    if options.rate_hz and clock is None:
        times = times / options.rate_hz
    elif stamps.meaning.unit is None and clock is None and len(times):
        times = _as_seconds(times, sample, time, hints, notes)
    uses = {
        time: Use(
            "time",
            "clock" if clock else stamps.meaning.unit or "s",
            not (clock or stamps.meaning.unit),
        ),
        index: Use(column.name, source.meaning.unit or column.unit or "", not source.meaning.unit),
    }
    record = Record(times, values, numbers, layout, uses, notes)
    order = _put_in_order(record, time)
    record.times_s, record.values, record.line_numbers = times[order], values[order], numbers[order]
    if clock and clock.hourless:
        if (np.diff(record.times_s) == 0).sum() > 0.9 * len(times):
            raise sample.refuse(time, "the times have no seconds. Save them with seconds.")
        notes.append("times such as 12:30 were read as minutes and seconds")
    if len(times) > 2 and record.times_s[0] == record.times_s[-1]:
        raise sample.refuse(time, "time never moves on. Choose another --time-column.")
    return record


def _locate_only(layout: Layout, options: RecordOptions) -> tuple[int, str] | None:
    if options.only is None:
        return None
    name, text = options.only
    if (index := locate(layout.headings, name)) is None:
        raise InputError(layout.grid.path, f"--only: {quoted(name)} names no one column.")
    return index, text


def _describe(
    reader: SampleReader, layout: Layout, time: int, heel: int, wind: int | None
) -> list[str]:
    notes = reader.notes[:_MOST_NOTES]
    if len(reader.notes) > _MOST_NOTES:
        notes.append(f"{len(reader.notes) - _MOST_NOTES} more such lines were ignored")
    if reader.dropouts:
        places = listed([layout.grid.place(number) for number in reader.dropouts], 5)
        notes.append(f"ignored because the heel is missing: {places}")
    others = sorted(set(range(len(layout.headings))) - {time, heel, wind})
    unused = [layout.column(i) for i in others if layout.headings[i].parts or i in layout.numeric]
    if unused:
        used = f"time is from {layout.column(time)} and heel from {layout.column(heel)}"
        notes.append(f"{used}; not used: {listed(unused)}")
    return notes


def _as_seconds(
    times: np.ndarray, sample: Sample, index: int, hints: Hints, notes: list[str]
) -> np.ndarray:
    """Times without a stated unit are seconds, unless no record could have such seconds."""
    steps = np.abs(np.diff(times[:10_000]))
    step = float(np.median(steps[steps > 0])) if steps.any() else 0.0
    if times[0] > 1e11:
        per_s = 1000 ** math.ceil(math.log(times[0] / 1e11, 1000))
        notes.append(f"the times were read as Unix time, in units of 1/{per_s} s")
        return np.asarray((times - times[0]) / per_s)
    if 0 < step < 2e-4 and times.max() < 1e5:
        notes.append("the times were read as days, which is how a spreadsheet counts them")
        return np.asarray(np.round((np.unwrap(times, period=1) - times[0]) * 86400, 3))
    if step > 60 or (step >= 4 and step * len(times) > 3600):
        advice = hints.advise(units={"time": "us" if step > 2000 else "ms"})
        cause = f"the time states no unit, and steps of {step:g} are not likely to be seconds."
        raise sample.refuse(index, f"{cause} Say s, ms or us. {advice}")
    if sample.layout.head and not match([TIME], [sample.layout.headings[index]]):
        notes.append(f"{sample.layout.column(index)} was taken for the time in seconds")
    return times


def _unwind(heels: np.ndarray, notes: list[str]) -> np.ndarray:
    """Angles that pass through ±180° or 360°, as one run of angles about their middle."""
    if heels.min() > -170 and heels.max() < 170:
        return heels
    on_dial = np.abs(heels) <= 360
    middle = math.degrees(np.angle(np.exp(1j * np.radians(heels[on_dial][:100_000])).sum()))
    turns = np.where(on_dial, np.round((heels - middle) / 360), 0)
    if (turns != 0).mean() <= 0.02 and abs(middle) < 90:
        return heels
    if turns.any():
        notes.append("the heel passes through 180° or 360°, so whole turns were taken off")
    return np.asarray(heels - 360 * turns)


def _put_in_order(record: Record, time: int) -> np.ndarray | slice:
    """The samples to use, in order of time."""
    times, heels, notes, layout = record.times_s, record.values, record.notes, record.layout
    faults = Faults(layout.grid.path)

    def place(sample: int) -> str:
        return layout.grid.place(record.line_numbers[sample])

    steps = np.diff(times)
    backs = np.flatnonzero(steps < 0) + 1
    if not len(backs):
        return slice(None)
    if len(backs) > 1 and (steps <= 0).all():
        notes.append("the newest sample stands first, so the record was read from its end")
        return slice(None, None, -1)
    keep = np.ones(len(times), bool)
    late = []
    for at in map(int, backs):
        if -steps[at - 1] <= _JITTER_S:
            late.append(at)
            continue
        # A stretch that is logged twice would pass for twice the evidence.
        alike = np.flatnonzero((times[:at] == times[at]) & (heels[:at] == heels[at]) & keep[:at])
        start = int(alike[0]) if len(alike) else at
        first = start + np.flatnonzero(keep[start:at])[: len(times) - at]
        again = slice(at, at + len(first))
        copied = all((each[first] == each[again]).all() for each in (times, heels))
        if len(first) and copied and len(notes) < 3 * _MOST_NOTES:
            keep[again] = False
            notes.append(
                f"{len(first)} samples from {place(at)} on were ignored as an exact "
                f"copy of those from {place(start)} on"
            )
        else:
            faults.add(
                f"{layout.at(record.line_numbers[at], time)}: time goes back by "
                f"{-steps[at - 1]:.6g} s. Sort the rows by time, or split the record here."
            )
    faults.raise_any()
    if late:
        notes.append(f"samples were put in order of time, first at {place(late[0])}")
    kept = np.flatnonzero(keep)
    return kept[np.argsort(times[kept], kind="stable")]
