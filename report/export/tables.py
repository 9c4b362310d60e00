"""shifts.csv and samples.csv. Numbers are written in full, so that they read back the same."""

import csv
import io
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from analysis.analyse import Analysis, analyse
from analysis.trial import Point, Series, Trial
from config.profile import profile_from
from daq.state.heel_points import HeelPoints
from daq.state.model import State

# A spreadsheet that is set to split on semicolons or tabs begins a cell there too.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"']*[=+\-@])""")
_NUMBERS: TypeAdapter[list[Any]] = TypeAdapter(
    list[tuple[float, float | None, float | None]], config={"ser_json_inf_nan": "constants"}
)


def write_shifts(path: Path, plotted: HeelPoints, analysis: Analysis | None = None) -> None:
    names = [series.name for series in plotted.series]
    lines = _lines(analysis) if analysis else {}
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        stations = (_as_text(f"{name}_tan") for name in names)
        table.writerow(["shift", "moment_tm", *stations, *(["fit_line"] if lines else [])])
        for point in plotted.points:
            line = [lines[point.shift]] if lines else []
            table.writerow([point.shift, point.moment_tm, *map(point.tangent.get, names), *line])


def _lines(analysis: Analysis) -> dict[int, int]:
    """Each shift's line, if the bare table would not lead to the same choice of parallel lines."""
    trial = analysis.trial
    bare = Trial(
        tuple(Point(point.shift, point.moment_tm, point.tangent) for point in trial.points),
        tuple(Series(series.name, series.station) for series in trial.series),
        trial.displacement_t,
    )
    ours, theirs = (
        fit.step[0] if fit and fit.step else math.inf
        for fit in (analysis.fit, analyse(bare, profile_from(None)).fit)
    )
    return {} if ours == theirs else {p.shift: 1 + (p.shift >= ours) for p in trial.points}


def write_samples(path: Path, state: State, batches: Iterable[Sequence[Sequence[Any]]]) -> int:
    """From rows as the log stores them. Returns how many there were."""
    units, count = defaultdict(str, {each.name: each.unit for each in state.plan.stations}), 0
    changed = any(state.former_names.values()) or bool(state.earlier_setups)
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("station,t_s,value,value2,unit,fault,number\r\n")
        for rows in batches:
            # The csv module takes twice as long, and only the two texts need its quoting.
            lines = [
                f"{_field(state.present_name(station) if changed else station)},{numbers},"
                f"{_unit_at(state, station, t_s) if changed else units[station]},"
                f"{_field(fault) if fault else ''},{'' if number is None else number}\r\n"
                for (_, station, t_s, _, _, fault, number, _), numbers in zip(
                    rows, _write_numbers(rows), strict=True
                )
            ]
            file.write("".join(lines))
            count += len(rows)
    return count


def _write_numbers(rows: Sequence[Sequence[Any]]) -> list[str]:
    """Each row's time and two values. Pydantic writes floats four times as fast as Python does."""
    text = _NUMBERS.dump_json([row[2:5] for row in rows]).decode()
    return text.replace("null", "")[2:-2].split("],[") if rows else []


@lru_cache(maxsize=256)
def _field(text: str) -> str:
    line = io.StringIO()
    csv.writer(line).writerow([_as_text(text), ""])
    return line.getvalue().removesuffix(",\r\n")


def _as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from taking it for a formula."""
    return _FORMULA.sub(r"\1'", text)


def _unit_at(state: State, station: str, t_s: float) -> str:
    """A station that is given another kind of instrument changes its unit."""
    name = state.present_name(station)
    if all(each.name != name for each in state.plan.stations):
        return ""
    zeros_lost = sum(at_s <= t_s for at_s in state.zero_losses.get(name, ()))
    return state.station_at(name, zeros_lost).unit
