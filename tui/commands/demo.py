"""incline demo"""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from config.errors import InputError
from daq.simulation import FAULTS, WEATHER_NAMES
from tui.commands.common import FILE, POSITIVE, json_option, print_json, print_notes
from tui.commands.control import Closing, listen_option, open_screen, plain_option
from tui.commands.quantity_option import QuantityType

if TYPE_CHECKING:
    from daq.results import Results
    from daq.simulation.rehearsal import Rehearsal


@click.command()
@click.option("--db", type=FILE, help="The log; an unfinished one is resumed. [demo-N.sqlite]")
@click.option("--plan", type=FILE, help="Rehearse your own ship, with her weights and stations.")
@click.option(
    "--gm",
    type=QuantityType("m", min=0.001, max=500),
    help="With --plan: her true GM. [the plan's estimate]",
)
@click.option("--seed", type=int, help="The same seed gives the same ship. [1]")
@click.option("--speed", type=POSITIVE, help="Run her clock up to this many times faster.")
@click.option("--fault", type=click.Choice(FAULTS), metavar="CAUSE", help=", ".join(FAULTS) + ".")
@click.option(
    "--weather",
    type=click.Choice(WEATHER_NAMES),
    metavar="NAME",
    help=", ".join(WEATHER_NAMES) + ". [still air and a light swell]",
)
@click.option("--motion", type=FILE, help="Her motion from a record: time_s, heel_deg, wind_ms.")
@click.option("--remote", is_flag=True, help="Run the stations as processes of their own.")
@click.option("--unattended", is_flag=True, help="No screen: the test runs by itself.")
@listen_option
@plain_option
@json_option
def command(
    db: Path | None,
    plan: Path | None,
    gm: float | None,
    seed: int | None,
    speed: float | None,
    fault: str | None,
    weather: str | None,
    motion: Path | None,
    remote: bool,
    unattended: bool,
    listen: str | None,
    plain: bool,
    as_json: bool,
) -> None:
    """Run a test on a simulated ship, through the real drivers and the real log.

    Her clock runs in real time, or as fast as it can when unattended.

    \b
    Example:
      incline demo --speed 5 --fault gust
      incline demo --speed 5 --weather light-breeze
    """
    if as_json and not unattended:
        raise click.UsageError("--json needs --unattended: the screen prints no JSON.")
    if gm is not None and not plan:
        raise click.UsageError("--gm needs --plan.")
    if weather and motion:
        raise click.UsageError("Give --weather or --motion, not both.")
    from daq.simulation.session import simulated_test

    speed = speed or (1e6 if unattended else 1.0)
    opened = simulated_test(
        db,
        seed=seed,
        fault=fault,
        speed=speed,
        remote=remote,
        listen=listen,
        weather=weather,
        motion_path=motion,
        plan_path=plan,
        gm_m=gm,
        on_motion_note=partial(print_notes, motion) if motion else None,
    )
    with Closing() as closing, opened as session:
        rehearsal = session.rehearsal
        assert rehearsal is not None
        if unattended:
            _run_unattended(rehearsal, as_json)
        else:
            session.engine.start(lambda: rehearsal.speed)
            rehearsal.start()
            open_screen(session, plain, closing)


def _run_unattended(rehearsal: "Rehearsal", as_json: bool) -> None:
    from analysis.quantities import DURATION, LENGTH, MASS, units_in_use
    from daq import events
    from daq.simulation.autopilot import direct
    from daq.simulation.rehearsal import REAL_RIGGING_S
    from daq.state.replay import Refused

    engine = rehearsal.engine
    if rehearsal.motion:
        rehearsal.rigging_s = REAL_RIGGING_S
    try:
        if not engine.state.finished:
            engine.log.opened()
            for shift in direct(rehearsal):
                if as_json:
                    print_json({"accepted_shift": shift})
                else:
                    click.echo(f"Simulated test: shift {shift} accepted.")
                    if shift == 0:
                        _print_outlook(engine.measure().results)
            engine.record(events.Finished())
    except Refused as error:
        raise InputError(engine.log.path, engine.log.alarm or str(error)) from None
    results = engine.measure().results
    assert results.analysis is not None
    mass_t, vcg_m = rehearsal.hull.lightship()
    if as_json:
        truth = {"true_gm_m": rehearsal.true_gm_m, "true_mass_t": mass_t, "true_vcg_m": vcg_m}
        print_json(results.as_json() | {"reading_s": round(results.state.reading_s, 1)} | truth)
        return
    from tui.commands.analysis_text import print_results

    print_results(engine.log.path, results)
    with units_in_use(results.plan.test.units):
        light = (
            f"; lightship {MASS.format(mass_t, 1)} at VCG {LENGTH.format(vcg_m)}" if mass_t else ""
        )
        click.echo(
            f"The readings after the zero took {DURATION.format(results.state.reading_s)}.\n"
            f"The simulated truth: GM {LENGTH.format(rehearsal.true_gm_m)}{light}."
        )


def _print_outlook(results: "Results") -> None:
    from analysis.quantities import units_in_use
    from daq.workflow.outlook import describe_outlook, find_outlook

    if outlook := find_outlook(results):
        with units_in_use(results.plan.test.units):
            click.echo(describe_outlook(outlook, results))
