"""`incline average`: the live sampler, run on records in files."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tui.commands.common import (
    FILE,
    POSITIVE,
    each_file,
    json_option,
    print_json,
    print_notes,
)
from tui.commands.table_options import only_option, rate_option, table_options

if TYPE_CHECKING:
    from analysis.sampler import Estimate
    from config.tables import Hints

_SHOWS_WIND_S = 100.0


@click.command("average")
@click.argument("files", nargs=-1, required=True, type=FILE, metavar="FILE...")
@click.option("--live", is_flag=True, help="Stop where the live screen would call it settled.")
@click.option(
    "--tolerance",
    type=POSITIVE,
    default=0.01,
    show_default=True,
    metavar="DEG",
    help="Settled means known this well, at 95 %.",
)
@click.option("--time-column", metavar="NAME", help="The column of time in seconds.")
@click.option("--heel-column", metavar="NAME", help="The column of heel in degrees.")
@click.option(
    "--zero",
    type=FILE,
    metavar="FILE",
    help="An earlier, longer record from the same station, to learn the day's wind from.",
)
@table_options
@rate_option
@only_option
@json_option
def command(
    files: tuple[Path, ...],
    live: bool,
    tolerance: float,
    time_column: str | None,
    heel_column: str | None,
    zero: Path | None,
    hints: "Hints",
    rate: float | None,
    only: tuple[str, str] | None,
    as_json: bool,
) -> None:
    """Give the equilibrium heel of a record of rolling, with its 95 % interval.

    The first column is time in seconds and the second heel in degrees, unless headers or
    options say otherwise.

    \b
    Example:
      incline average roll.csv --live
    """
    from analysis.sampler import estimate, learn, replay
    from config.heel_record import RecordOptions, read_heel_record

    named = {"time": time_column, "heel": heel_column}
    hints = replace(hints, columns={k: v for k, v in named.items() if v} | dict(hints.columns))

    def read(file: Path) -> tuple[Any, Any]:
        record = read_heel_record(file, hints, RecordOptions(rate, only))
        print_notes(file, *record.notes)
        return record.times_s, record.values

    day = learn((), *read(zero)) if zero else ()

    def average(file: Path) -> None:
        t_s, heel_deg = read(file)
        timing: dict[str, Any] = {}
        if live:
            found, timing["settled_at_s"] = replay(t_s, heel_deg, tolerance_deg=tolerance, day=day)
        else:
            found = estimate(t_s, heel_deg, tolerance_deg=tolerance, day=day)
        if as_json:
            print_json({"file": str(file), **asdict(found), **timing})
            return
        click.echo(f"{file}: {_in_words(found, timing.get('settled_at_s'))}")
        used_s = timing.get("settled_at_s") or t_s.max() - t_s.min()
        if found.settled and not zero and used_s < _SHOWS_WIND_S:
            click.echo(
                "  So short a record can hide slow wind or drift, which the ± leaves out."
                " Give --zero to allow for wind."
            )

    each_file(files, average)


def _in_words(found: "Estimate", settled_at_s: float | None) -> str:
    if not found.settled:
        verdict = f"not settled: {found.why}"
        if found.remaining_s:
            verdict += f"; about {max(1, found.remaining_s):.0f} s more needed"
    else:
        verdict = "settled" if settled_at_s is None else f"settled after {settled_at_s:.0f} s"
    details = [f"swing {found.swing_deg:.3f}° rms"]
    if found.steady_from_s is not None:
        details.append(f"steady from {found.steady_from_s:.1f} s")
    if found.wild:
        details.append(f"{found.wild} wild value{'s' * (found.wild > 1)} left out")
    heel = f"{found.heel_deg:+.4f}° ± {found.u95_deg:.4f}°"
    return f"{heel}, {verdict} ({', '.join(details)})"
