"""Open a test on the simulated ship, new or resumed."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np

from config.errors import InputError
from config.heel_record import RecordOptions, read_heel_record, read_wind_record
from config.schema.plan import Plan
from config.tables import Hints
from daq.acquisition.engine import Engine
from daq.changes.plan_file import read_plan_file
from daq.events import Planned
from daq.log import InUse
from daq.session import Session, logged_state, planned, serving
from daq.simulation.instruments import BenchInstruments, Instruments
from daq.simulation.motion import Motion
from daq.simulation.own_ship import prepare_rehearsal
from daq.simulation.rehearsal import Rehearsal, ShipClock, find_true_ship
from daq.simulation.scenario import Hull, plan_for
from daq.simulation.ship import roll_period_s
from daq.simulation.weather import WEATHERS, make_motion
from daq.state.model import State

_SHORTEST_MOTION_S = 5.0
_ANOTHER = {"motion": "motion", "plan": "plan", "true_gm_m": "GM"}
_FORM = {"form": "coaster"}
"""A log without it is from the first release, and resumes on its box."""


@contextmanager
def simulated_test(
    log_path: Path | None,
    *,
    seed: int | None = None,
    fault: str | None = None,
    speed: float = 1.0,
    remote: bool = False,
    listen: str | None = None,
    weather: str | None = None,
    motion_path: Path | None = None,
    plan_path: Path | None = None,
    gm_m: float | None = None,
    on_motion_note: Callable[[str], None] | None = None,
) -> Iterator[Session]:
    """Nothing runs until the caller starts the engine and the rehearsal, or directs it."""
    motion = _read_motion(motion_path, on_motion_note) if motion_path else None
    day = {"weather": weather, "motion": motion.digest if motion else None}
    wanted: dict[str, Any] = {"seed": seed, "fault": fault, "remote": remote or None, **day}
    clock = ShipClock()
    ship: dict[str, Any] = {"seed": 1 if seed is None else seed, "fault": fault, "remote": remote}
    ship |= {key: value for key, value in day.items() if value}
    if motion_path:
        ship["motion_file"] = str(motion_path.resolve())
    if plan_path:
        file = read_plan_file(plan_path)
        plan, gm_m = prepare_rehearsal(
            file.plan, plan_path, gm_m, remote=remote, phones=bool(listen)
        )
        own = {"plan": sha256(json.dumps(file.data).encode()).hexdigest()[:16], "true_gm_m": gm_m}
        ship, wanted = ship | own, wanted | own
        first = planned(plan, file.text, ship)
    else:
        plan = plan_for(Hull.of(ship["seed"]), remote)
        first = planned(_state_weather(plan, weather, motion), simulation=ship | _FORM)
    if log_path is None:
        engine = _in_default_log(clock, first, ship)
    else:
        if (before := logged_state(log_path)) and (cause := _mismatch(before, wanted)):
            raise InputError(log_path, f"{cause}. Name another log with --db.")
        engine = Engine(log_path, clock, first)
    with engine, ExitStack() as stack:
        motion = motion or _logged_motion(engine)
        link = stack.enter_context(serving(engine, listen))
        state = engine.state
        stations = [
            s.model_copy(update={"name": state.first_name(s.name)}) for s in state.plan.stations
        ]
        instruments: Instruments
        if link and any(station.remote and not station.typed for station in stations):
            from daq.simulation.remote import RemoteInstruments

            instruments = RemoteInstruments(engine, link)
        else:
            instruments = BenchInstruments(stations, engine.receive)
        rehearsal = Rehearsal(engine, clock, instruments, speed, motion)
        stack.callback(rehearsal.stop)
        yield Session(engine, rehearsal, link)


def _state_weather(plan: Plan, weather: str | None, motion: Motion | None) -> Plan:
    """The demo's plan speaks of a light swell, which another motion replaces."""
    if weather:
        stated = {"sea": "Ripples", "wind_ms": WEATHERS[weather].wind_ms, "wind_direction": "Port"}
    elif motion:
        stated = {"sea": "Played from a record", "wind_ms": None}
    else:
        return plan
    return plan.model_copy(update={"conditions": plan.conditions.model_copy(update=stated)})


def _read_motion(path: Path, on_note: Callable[[str], None] | None = None) -> Motion:
    record = read_heel_record(path, Hints(), RecordOptions(with_wind=True))
    t_s, heel_deg = record.times_s, record.values
    if on_note:
        for note in record.notes:
            on_note(note)
    if t_s[-1] - t_s[0] < _SHORTEST_MOTION_S:
        raise InputError(path, f"the record is too short. Give at least {_SHORTEST_MOTION_S:g} s.")
    wind = read_wind_record(path)
    return Motion(t_s, heel_deg, np.interp(t_s, *wind) if wind else None)


def _logged_motion(engine: Engine) -> Motion | None:
    """The weather or the record that the test began with."""
    simulation = engine.state.simulation or {}
    if name := simulation.get("weather"):
        seed = simulation["seed"]
        return make_motion(WEATHERS[name], roll_period_s(find_true_ship(engine.state)), seed)
    if not (file := simulation.get("motion_file")):
        return None
    motion = _read_motion(Path(file)) if Path(file).is_file() else None
    if motion and motion.digest == simulation["motion"]:
        return motion
    cause = f"its motion came from {file}, which has changed or moved. Name it with --motion."
    raise InputError(engine.log.path, cause)


def _mismatch(state: State, wanted: Mapping[str, object]) -> str | None:
    if state.simulation is None:
        return "holds a real test, which a simulated ship must not touch"
    for key, value in wanted.items():
        if value is not None and (logged := state.simulation.get(key)) != value:
            if key in _ANOTHER:
                return f"holds a simulated test with another {_ANOTHER[key]}"
            had = f"no {key}" if logged is None else f"{key} {logged}"
            return f"holds a simulated test with {had}, not {value}"
    return None


def _in_default_log(clock: ShipClock, first: Planned, ship: Mapping[str, object]) -> Engine:
    """The latest demo log here if it is this ship's and unfinished, or else a new one."""
    names = (re.fullmatch(r"demo-(\d+)\.sqlite", path.name) for path in Path().iterdir())
    number = max((int(name[1]) for name in names if name), default=0)
    with suppress(InputError):
        latest = Path(f"demo-{number}.sqlite")
        state = logged_state(latest)
        if state and state.simulation in (ship, {**ship, **_FORM}) and state.shifts_to_come:
            return Engine(latest, clock)
    while True:
        number += 1
        path = Path(f"demo-{number}.sqlite")
        with suppress(InUse):  # Another demo is starting at this moment.
            if not path.exists():
                return Engine(path, clock, first)
