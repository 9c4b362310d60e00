"""The calculation of the tanks and of the list of weights."""

from collections.abc import Sequence

from analysis.quantities import (
    DENSITY,
    INERTIA,
    LENGTH,
    MASS,
    MOMENT,
    PERCENT,
    VOLUME,
    mass_decimals,
)
from analysis.wording import join_names, key_hint
from stability.lightship.aboard import TANKS, TankState
from stability.printed.calculation_sheet import Equation, Section
from stability.weight_list import WeightItem, grouped, known_sum, total

_AXES = ((0, "LCG", "x_m"), (2, "VCG", "vcg_m"), (1, "TCG", "y_m"))


def tank_step(tanks: Sequence[TankState], decimals: int) -> Section:
    """What each tank holds, and its free-surface moment."""
    rows, lines = [], []
    for each in tanks:
        read, level = each.sounding, each.level
        reading = "?"
        if read and read.sounding_m is not None:
            reading = LENGTH.format(read.sounding_m)
        elif read and read.ullage_m is not None:
            reading = f"ullage {LENGTH.format(read.ullage_m)}"
        elif read and read.percent is not None:
            reading = {0.0: "empty", 100.0: "pressed up"}.get(read.percent, f"{read.percent:g} %")
        volume_m3 = 0.0 if each.percent == 0 else level.volume_m3 if level else None
        rows.append(
            (
                each.tank.name,
                reading,
                PERCENT.number(each.percent),
                VOLUME.number(volume_m3, decimals),
                "" if each.percent == 0 else DENSITY.number(each.density_t_m3),
                MASS.number(each.mass_t, decimals),
                MOMENT.number(each.fsm_tm, decimals),
            )
        )
        if each.fsm_tm and level and each.density_t_m3:
            formula, inertia = "ρ·i", INERTIA.number(level.inertia_m4, 3)
            if not each.tank.table and (breadth_m := each.tank.breadth_m):
                formula = "ρ·l·b³/12"
                length, breadth = map(LENGTH.to_user, (level.surface_m2 / breadth_m, breadth_m))
                inertia = f"{length:.5g} × {breadth:g}³/12"
            numbers = f"{DENSITY.to_user(each.density_t_m3):g} × {inertia}"
            result = MOMENT.format(each.fsm_tm, decimals)
            lines.append(Equation(f"FSM of {each.tank.name}", formula, numbers, result))
    headings = (
        "Tank",
        "Reading",
        "Full (%)",
        VOLUME.heading("Volume"),
        DENSITY.heading("ρ"),
        MASS.heading("Mass"),
        MOMENT.heading("FSM"),
    )
    notes = tuple(each.note for each in tanks if each.note)
    return Section("Tanks", headings, tuple(rows), tuple(lines), notes)


def weights_step(
    title: str, weights: Sequence[WeightItem], result: WeightItem, axis_words: str
) -> Section:
    """The first weight is what the sum starts from. An axis that it lacks is left out."""
    start, decimals = weights[0], mass_decimals(weights[0].mass_t)
    axes = [(axis, name) for axis, name, _ in _AXES if start.centre[axis] is not None]

    def row(mass: WeightItem, parts: Sequence[WeightItem] = ()) -> tuple[str, ...]:
        cells = [mass.name, MASS.number(mass.mass_t, _item_decimals(mass.mass_t, decimals))]
        for axis, _ in axes:
            moment_tm = known_sum(each.moment_tm(axis) for each in parts or [mass])
            arm = LENGTH.number(mass.centre[axis]) if mass.mass_t != 0 else ""
            if mass.to is not None:
                arm = "" if mass.to[axis] is None else f"{arm} → {LENGTH.number(mass.to[axis])}"
            cells += [arm, MOMENT.number(moment_tm, decimals - 1)]
        if mass.to is not None:
            cells[1] = f"({cells[1]})"
        return tuple(cells)

    rows, totals = [row(start)], []
    groups = grouped(each for each in weights[1:] if each.mass_t != 0)
    by_deck = {kind for kind, deck in groups if deck}
    for (kind, deck), members in groups.items():
        place = deck or ("other" if kind in by_deck else "")
        # A deck whose one line bears the deck's own name is not shown twice.
        if [each.name.lower() for each in members] != [(place or kind).lower()]:
            rows += [(f"  {name}", *rest) for name, *rest in map(row, members)]
        totals.append(len(rows))
        rows.append(row(total(members, f"{kind}: {place}" if place else kind), members))
    totals.append(len(rows))
    rows.append(row(result, weights))
    lines = []
    for axis, name in axes:
        moment_tm = known_sum(each.moment_tm(axis) for each in weights)
        if moment_tm is not None and result.mass_t:
            numbers = (
                f"{MOMENT.operand(moment_tm, decimals - 1)}/{MASS.operand(result.mass_t, decimals)}"
            )
            lines.append(Equation(name, "moment/mass", numbers, LENGTH.format(result.centre[axis])))
    notes = [] if start.centre.x_m is None else [f"LCG is {axis_words}."]
    if any(each.to is not None for each in weights):
        notes.append("A mass in brackets is moved: it adds a moment and no mass.")
    headings = [
        text for _, name in axes for text in (LENGTH.heading(name), MOMENT.heading("Moment"))
    ]
    return Section(
        title,
        ("Weight", MASS.heading("Mass"), *headings),
        tuple(rows),
        tuple(lines),
        tuple(notes),
        tuple(totals),
    )


def _item_decimals(mass_t: float | None, usual: int) -> int:
    """A light item is shown to the kilogram, so that a person of 75 kg is not 0.07 t."""
    light = mass_t is not None and abs(mass_t) < 1 and round(mass_t, usual) != round(mass_t, 3)
    return 3 if light else usual


def missing_centres(weights: Sequence[WeightItem], start: WeightItem) -> list[str]:
    """What the weights lack for the sums that could otherwise be made."""
    weightless = [
        w.name for w in weights if w.mass_t is None and w.kind != TANKS and w is not start
    ]
    missing = [f"The mass of {join_names(weightless)}."] if weightless else []
    for axis, name, key in _AXES:
        lacking = [w.name for w in weights if w.mass_t is not None and w.moment_tm(axis) is None]
        if lacking and start.centre[axis] is not None:
            missing.append(f"For {name}: the centre{key_hint(key)} of {join_names(lacking)}.")
    return missing
