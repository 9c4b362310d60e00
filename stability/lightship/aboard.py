"""What is aboard, as lines of the list of weights. Here x is as the plan states it."""

import math
from dataclasses import dataclass, replace

from analysis.errors import Impossible, Unknown
from analysis.quantities import LENGTH
from analysis.wording import key_hint
from config.schema.aboard import Item, Sounding, Tank
from config.schema.plan import Plan
from config.schema.survey import Survey, ship_axis
from config.validation.survey_faults import over_full
from stability import tanks
from stability.hydrostatics.booklet import trim_sign
from stability.tanks import TankContents
from stability.weight_list import Centre, WeightItem

TEST_WEIGHTS, PEOPLE, TANKS = "Test weights", "People", "Tanks"
_LEVEL_MATTERS_M = 0.01


@dataclass(frozen=True)
class TankState:
    """A tank as sounded. `missing` says what keeps its contents unknown."""

    tank: Tank
    sounding: Sounding | None
    percent: float | None = None
    density_t_m3: float | None = None
    level: TankContents | None = None
    missing: str = ""
    note: str = ""

    @property
    def slack(self) -> bool:
        return self.percent is not None and 0 < self.percent < 100

    @property
    def mass_t(self) -> float | None:
        if self.percent == 0:
            return 0.0
        return self._times_density(self.level.volume_m3 if self.level else None)

    @property
    def fsm_tm(self) -> float | None:
        if self.percent in (0, 100):
            return 0.0
        return self._times_density(self.level.inertia_m4 if self.level else None)

    def line(self, sign: int) -> WeightItem:
        level, mass_t = self.level, self.mass_t
        centre = Centre(level.x_m, level.y_m, level.z_m) if level else Centre()
        signed_t = None if mass_t is None else sign * mass_t
        return WeightItem(self.tank.name, TANKS, signed_t, centre, self.fsm_tm)

    def _times_density(self, value: float | None) -> float | None:
        return None if value is None or self.density_t_m3 is None else value * self.density_t_m3


def tank_state(
    plan: Survey,
    tank: Tank,
    sounding: Sounding | None,
    trim_m: float | None,
    list_deg: float | None = None,
) -> TankState:
    """Raises Impossible for a reading that the tank cannot give."""
    name = f'tank "{tank.name}"'
    density = (sounding.density_t_m3 if sounding else None) or tank.density_t_m3
    state = TankState(tank, sounding, density_t_m3=density)
    if sounding is None or {sounding.sounding_m, sounding.ullage_m, sounding.percent} == {None}:
        return replace(state, missing=f"The sounding of {name}; 0 percent if it is empty.")
    if sounding.percent == 0:
        return replace(state, percent=0.0)
    list_tan = math.tan(math.radians(list_deg or 0.0))
    try:
        read = _from_table if tank.table else _from_box
        if tank.volume_m3 and not tank.table and (sounding.percent == 100 or not tank.height_m):
            read = _from_volume
        level, capacity_m3 = read(plan, tank, sounding, trim_m, list_tan)
    except Unknown as unknown:
        return replace(state, percent=sounding.percent, missing=str(unknown))
    percent = round(100 * level.volume_m3 / capacity_m3, 6)
    state = replace(state, percent=percent, level=level)
    if state.mass_t is None:
        return replace(state, missing=f"The density of what {name} holds.")
    if state.fsm_tm is None:
        return replace(
            state,
            missing=(
                f"The free surface of {name}: the inertia{key_hint('inertia_m4')} in its table."
            ),
        )
    if sounding.percent is not None or percent >= 100:
        return state
    if percent == 0:
        return replace(state, note=_note_dry_pipe(plan, tank, level, trim_m, list_tan))
    return replace(state, note=_note_pipe(tank, trim_m, list_tan))


def _note_dry_pipe(
    plan: Survey, tank: Tank, level: TankContents, trim_m: float | None, list_tan: float
) -> str:
    """A pipe at the high end of a tank stays dry while liquid lies at the low end."""
    try:
        deeper_m = _trim_correction_m(plan, tank, level.x_m, trim_m)
        deeper_m += _list_correction_m(tank, level.y_m, list_tan)
    except Unknown:
        return ""
    if deeper_m <= _LEVEL_MATTERS_M:
        return ""
    return (
        f'Tank "{tank.name}" is taken as empty, but its pipe is at the high end or side, and '
        f"would stay dry with {LENGTH.format(deeper_m, 2)} of liquid at the tank's middle. Look "
        "into the tank, and enter 0 percent if it is dry."
    )


def _note_pipe(tank: Tank, trim_m: float | None, list_tan: float) -> str:
    """Which corrections of a sounding were left out because the pipe's place is not given."""
    places = []
    if trim_m and tank.pipe_x_m is None and len({row.trim_m for row in tank.table}) < 2:
        places.append("mid-length")
    if tank.pipe_y_m is None and abs(list_tan) * (tank.breadth_m or 0.0) / 2 > _LEVEL_MATTERS_M:
        places.append("mid-breadth")
    if not places:
        return ""
    where = " and ".join(places)
    return f'Tank "{tank.name}" is taken as sounded at {where}, as its pipe\'s place is not given.'


def tank_states(
    plan: Survey, trim_m: float | None, list_deg: float | None = None
) -> tuple[TankState, ...]:
    """Every tank of the plan, as sounded for the test."""
    soundings = {each.tank: each for each in plan.soundings}
    return tuple(
        tank_state(plan, tank, soundings.get(tank.name), trim_m, list_deg) for tank in plan.tanks
    )


def item_line(item: Item) -> WeightItem:
    """An item to deduct, add or move."""
    centre = Centre(item.x_m, item.y_m, item.vcg_m)
    deck = f"deck {item.deck}" if item.deck.isdigit() else item.deck
    kind, fsm_tm = f"To {item.action}", item.fsm_tm or 0.0
    if item.action == "move":
        to = Centre(item.to_x_m, item.to_y_m, item.to_vcg_m)
        return WeightItem(item.name, kind, item.mass_t, centre, fsm_tm, to, deck)
    sign = 1 if item.action == "add" else -1
    signed_t = None if item.mass_t is None else sign * item.mass_t
    return WeightItem(item.name, kind, signed_t, centre, fsm_tm, deck=deck)


def item_lines(plan: Survey) -> list[WeightItem]:
    """For a lightship. What is still to be added had no free surface during the test."""
    return [
        replace(item_line(item), fsm_tm=0.0) if item.action == "add" else item_line(item)
        for item in plan.items
    ]


def people_lines(plan: Survey) -> list[WeightItem]:
    """The people aboard, to be deducted."""
    return [
        WeightItem(
            each.name if each.count == 1 else f"{each.name} ({each.count})",
            PEOPLE,
            -each.count * each.mass_kg / 1000,
            Centre(each.x_m, each.y_m, each.vcg_m),
        )
        for each in plan.present
        if each.aboard
    ]


def weight_lines(plan: Plan) -> list[WeightItem]:
    """The solid test weights, where they stood at the zero reading."""
    return [
        WeightItem(f"Weight {w.name}", TEST_WEIGHTS, -w.mass_t, Centre(w.x_m, w.y_m, w.vcg_m))
        for w in plan.weights
    ]


def ballast_lines(plan: Plan) -> list[WeightItem]:
    """Ballast water used as the test weight, at its soundings of the zero reading."""
    water = plan.ballast
    if water is None:
        return []
    fsm_tm = water.density_t_m3 * tanks.box_inertia_m4(water.length_m, water.breadth_m)
    return [
        WeightItem(
            f"Ballast, {side}",
            TEST_WEIGHTS,
            -water.density_t_m3 * water.length_m * water.breadth_m * sounding_m,
            Centre(water.x_m, sign * water.distance_m / 2, water.bottom_m + sounding_m / 2),
            fsm_tm,
        )
        for side, sign, sounding_m in (
            ("port", -1, water.port_sounding_m),
            ("starboard", 1, water.starboard_sounding_m),
        )
    ]


def _from_volume(
    plan: Survey, tank: Tank, read: Sounding, trim_m: float | None, list_tan: float
) -> tuple[TankContents, float]:
    if read.percent != 100 or tank.volume_m3 is None:
        raise Unknown(
            f'The table of tank "{tank.name}", or 100 percent if it is pressed up: its volume and '
            "centre hold only when it is full."
        )
    return TankContents(tank.volume_m3, tank.x_m, tank.y_m, tank.vcg_m), tank.volume_m3


def _from_box(
    plan: Survey, tank: Tank, read: Sounding, trim_m: float | None, list_tan: float
) -> tuple[TankContents, float]:
    length_m, breadth_m, height_m = tank.length_m, tank.breadth_m, tank.height_m
    if length_m is None or breadth_m is None or height_m is None:
        raise Unknown(
            f'The table of tank "{tank.name}", or its length, breadth and height, '
            "or if it is full its volume and centre."
        )
    slope = trim_m / plan.ship.lpp_m if trim_m and plan.ship.lpp_m else 0.0
    sounding_m = _sounding_m(tank, read, height_m)
    if sounding_m is None:
        level_m = tanks.box_level_m(length_m, height_m, (read.percent or 0.0) / 100, slope)
    elif sounding_m == 0:
        level_m, slope = 0.0, 0.0
    else:
        level_m = sounding_m + _trim_correction_m(plan, tank, tank.x_m, trim_m)
        if list_tan and tank.pipe_y_m is not None:
            level_m += _list_correction_m(tank, tank.y_m, list_tan)
            size_m = length_m, breadth_m, height_m
            level_m = tanks.upright_level_m(size_m, level_m, slope, list_tan)
    level = tanks.box(length_m, breadth_m, height_m, level_m, slope)
    placed = replace(
        level,
        x_m=None if tank.x_m is None else tank.x_m + ship_axis(plan).sign * (level.x_m or 0.0),
        y_m=tank.y_m,
        z_m=None if tank.bottom_m is None else tank.bottom_m + (level.z_m or 0.0),
    )
    return placed, length_m * breadth_m * height_m


def _from_table(
    plan: Survey, tank: Tank, read: Sounding, trim_m: float | None, list_tan: float
) -> tuple[TankContents, float]:
    rows = [
        TankContents(
            row.volume_m3,
            tank.x_m if row.x_m is None else row.x_m,
            tank.y_m if row.y_m is None else row.y_m,
            row.vcg_m,
            row.inertia_m4,
            row.sounding_m,
            row.ullage_m,
            trim_sign(plan) * row.trim_m,
        )
        for row in tank.table
    ]
    fullest = max(rows, key=lambda row: row.volume_m3)
    if read.percent == 100:
        return fullest, fullest.volume_m3
    several = len({row.trim_m for row in rows}) > 1
    if several and trim_m is None:
        raise Unknown(f'The trim, at which to read the tables of tank "{tank.name}".')
    key, value = _column(tank, read, fullest)
    place = f'soundings "{tank.name}"'
    level = tanks.from_table(rows, key, value, trim_m or 0.0, place)
    if key != "volume_m3" and level.volume_m3 > 0:
        rise_m = _list_correction_m(tank, level.y_m, list_tan)
        if not several:
            extra_m = None if trim_m is None else trim_m - fullest.trim_m
            rise_m += _trim_correction_m(plan, tank, level.x_m, extra_m)
        value += rise_m if key == "sounding_m" else -rise_m
        level = tanks.from_table(
            rows, key, value, trim_m or 0.0, f"{place}, corrected for trim or list"
        )
    if level.inertia_m4 is None and tank.length_m and tank.breadth_m:
        level = replace(level, inertia_m4=tanks.box_inertia_m4(tank.length_m, tank.breadth_m))
    return level, fullest.volume_m3


def _column(tank: Tank, read: Sounding, fullest: TankContents) -> tuple[str, float]:
    """The table's column by which to enter it, and the value to look for."""
    if read.percent is not None:
        return "volume_m3", fullest.volume_m3 * read.percent / 100
    if read.ullage_m is not None and fullest.ullage_m is not None:
        return "ullage_m", read.ullage_m
    if fullest.sounding_m is not None:
        return "sounding_m", _sounding_m(tank, read, None) or 0.0
    if tank.pipe_height_m is None:
        raise Unknown(
            f'An ullage for tank "{tank.name}", or its pipe’s height{key_hint("pipe_height_m")}.'
        )
    return "ullage_m", tank.pipe_height_m - (read.sounding_m or 0.0)


def _sounding_m(tank: Tank, read: Sounding, top_m: float | None) -> float | None:
    sounding_m, place = read.sounding_m, f'soundings "{tank.name}"'
    if read.ullage_m is not None:
        if tank.pipe_height_m is None:
            raise Unknown(
                f'The height of the ullage point of tank "{tank.name}"{key_hint("pipe_height_m")}.'
            )
        sounding_m = round(tank.pipe_height_m - read.ullage_m, 9)
        if sounding_m < 0:
            raise Impossible(
                place, f"the ullage is longer than the pipe, {LENGTH.brief(tank.pipe_height_m)}."
            )
    if sounding_m is not None and top_m is not None and sounding_m > top_m:
        raise over_full(place, sounding_m, top_m)
    return sounding_m


def _trim_correction_m(
    plan: Survey, tank: Tank, centre_m: float | None, trim_m: float | None
) -> float:
    """The level at the tank's centre less that at its pipe."""
    if tank.pipe_x_m is None:
        return 0.0
    if trim_m is None or centre_m is None or plan.ship.lpp_m is None:
        raise Unknown(
            f'The trim, Lpp and the place{key_hint("x_m")} of tank "{tank.name}", '
            "to correct its sounding."
        )
    return trim_m / plan.ship.lpp_m * ship_axis(plan).sign * (tank.pipe_x_m - centre_m)


def _list_correction_m(tank: Tank, centre_m: float | None, list_tan: float) -> float:
    """The same across the ship. The liquid stands deeper on her low side."""
    if tank.pipe_y_m is None or not list_tan:
        return 0.0
    if centre_m is None:
        raise Unknown(
            f'The side{key_hint("y_m")} of tank "{tank.name}", to correct its sounding for list.'
        )
    return list_tan * (centre_m - tank.pipe_y_m)
