"""The calculation of KG, by each method."""

from collections.abc import Iterator

import numpy as np

from analysis.errors import Unknown
from analysis.quantities import LENGTH, MASS, MOMENT, format_number, mass_decimals
from analysis.wording import key_hint
from config.schema.plan import Plan
from stability.kg import kn_methods
from stability.kg.as_inclined import Inclined
from stability.kg.kn_methods import Levers
from stability.printed.calculation_sheet import Equation, Section


def kg_steps(plan: Plan, km_m: float | None, test: Inclined) -> Iterator[Section]:
    """The classical method, then those that use KN."""
    yield _classical_step(km_m, test)
    if test.levers:
        yield _kn_step(test, test.levers)
    elif plan.hydrostatics.kn and plan.hydrostatics.method == "classical":
        verb = "need" if isinstance(test.why_no_levers, Unknown) else "fail at"
        note = f"The methods that use KN {verb} {test.why_no_levers}"
        yield Section("KG from KN", notes=(note,))


def missing_for_kg(plan: Plan, km_m: float | None, test: Inclined) -> Iterator[str]:
    """What must still be entered before the chosen method gives KG."""
    if km_m is None and (plan.hydrostatics.method == "classical" or test.levers is None):
        yield f"KM: a column of the hydrostatic table, or as stated{key_hint('ship.km_m')}."
    if test.why_no_levers and plan.hydrostatics.method != "classical":
        yield f"For the {plan.hydrostatics.method} method: {test.why_no_levers}"


def _classical_step(km_m: float | None, test: Inclined) -> Section:
    decimals = mass_decimals(test.displacement_t)
    over_mass = f"{MOMENT.operand(test.slope_tm, decimals)}/{_displacement(test)}"
    lines = [
        Equation("Slope of the plot", "moment/tangent", "", MOMENT.format(test.slope_tm, decimals)),
        Equation("GM", "slope/Δ", over_mass, LENGTH.format(test.gm_m, 4)),
    ]
    if km_m is not None and test.fsm_tm is not None:
        numbers = f"{LENGTH.number(km_m, 4)} − {LENGTH.number(test.gm_m, 4)} − {_correction(test)}"
        result = LENGTH.format(test.kg_m["classical"], 4)
        lines.append(Equation("KG", "KM − GM − ΣFSM/Δ", numbers, result))
    return Section("KG by the classical method", lines=tuple(lines))


def _kn_step(test: Inclined, levers: Levers) -> Section:
    (a, b), (c, d) = kn_methods.generalised_points(levers), kn_methods.polar_points(levers)
    rows = tuple(
        (
            str(shift),
            format_number(np.degrees(levers.heel_rad[row])),
            LENGTH.number(levers.kn_m[row], 5),
            LENGTH.number(levers.hz_m[row], 5),
            format_number(a[row], 5),
            LENGTH.number(b[row], 5),
            format_number(c[row], 5),
            LENGTH.number(d[row], 5),
        )
        for row, shift in enumerate(test.shifts)
    )
    lines = tuple(
        Equation(
            f"KG, {method}",
            f"slope of {points} − ΣFSM/Δ",
            f"{LENGTH.number(test.fluid_kg_m[method], 4)} − {_correction(test)}",
            LENGTH.format(test.kg_m[method], 4),
        )
        for method, points in (("generalised", "B on A"), ("polar", "D on C"))
        if test.fsm_tm is not None
    )
    curve = "a straight line" if kn_methods.tcg_degree(levers) == 1 else "a cubic"
    notes = (
        "φ includes the initial list φ₀, and HZ = M·cos φ/Δ.",
        f"A = sin φ. B = KN − HZ − TCG·cos φ, with TCG = −HZ upright, from {curve} of HZ on φ.",
        "C = sin(φ − φ₀). D = (KN − HZ)·cos φ₀ − KN₀·cos φ.",
    )
    kn, hz, b_m, d_m = map(LENGTH.heading, ("KN", "HZ", "B", "D"))
    return Section("KG from KN", ("Shift", "φ (°)", kn, hz, "A", b_m, "C", d_m), rows, lines, notes)


def _displacement(test: Inclined) -> str:
    return MASS.operand(test.displacement_t, mass_decimals(test.displacement_t))


def _correction(test: Inclined) -> str:
    """The numbers of ΣFSM/Δ."""
    fsm = MOMENT.operand(test.fsm_tm or 0.0, mass_decimals(test.displacement_t))
    return f"{fsm}/{_displacement(test)}"
