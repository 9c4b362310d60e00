"""What errors in draughts, density, tables and hull form do to the ship as she floated.

Her moment about the baseline is Δ·KM − slope − ΣFSM. For the methods that use KN, KM is the
effective one over the heels of the test. A difference that may or may not be an error counts as one
standard deviation.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis.errors import Impossible, Unknown
from analysis.fitting.reading_table import Array
from config.schema.plan import Plan
from config.schema.survey import ship_axis
from stability.afloat import waterline as draughts
from stability.afloat.floating_condition import FloatingCondition, weighed
from stability.afloat.waterline import Waterline
from stability.hydrostatics.booklet import curves
from stability.hydrostatics.coarse_hull import fairing_error
from stability.hydrostatics.cross_curves import rounding_m
from stability.hydrostatics.from_hull import hull_hydrostatics
from stability.hydrostatics.lookup import values_at_waterline
from stability.hydrostatics.table_errors import TableError
from stability.kg.as_inclined import Inclined
from stability.kg.kn_source import displacement_in_table_t, effective_km_m, find_kn
from stability.lightship.centre import is_lcg_stated, lcg_as_inclined
from stability.uncertainty.budget import Influence
from stability.uncertainty.tables import find_table_errors
from stability.uncertainty.waterline import K95, list_u95_deg

HULL_FORM = "Hull form, which the classical method ignores"
OFF_TRIM = "Tables for another trim"
COARSE_HULL = "Stations or waterlines of the hull far apart"
COARSE = "Rows of the tables far apart"

_NUDGE_M = 1e-5
_HULL_NUDGE_M = 0.005
"""KM from sections changes in small steps, which a smaller nudge would miss or magnify."""


@dataclass(frozen=True)
class Flotation:
    """The ship as she floated, with KG by one method."""

    plan: Plan
    afloat: FloatingCondition
    test: Inclined | None
    method: str

    @property
    def heel_rad(self) -> Array | None:
        """The heels of the test, if the method uses KN."""
        levers = self.test.levers if self.test else None
        return levers.heel_rad if levers and self.method != "classical" else None

    @property
    def kg_m(self) -> float | None:
        return self.test.kg_m[self.method] if self.test else None

    @property
    def displacement_t(self) -> float:
        return self.afloat.displacement_t or 0.0

    @cached_property
    def sums(self) -> Array:
        """Δ, Δ·LCG, 0 and Δ·KM, in the order of an influence."""
        km_m = self.afloat.km_m or 0.0
        if self.heel_rad is not None:
            km_m = effective_km_m(find_kn(self.plan, self.afloat), self.heel_rad)
        lcg_m = lcg_as_inclined(self.plan, self.afloat, self.kg_m) or 0.0
        return np.asarray(self.displacement_t * np.array([1.0, lcg_m, 0.0, km_m]))


def flotation_influences(ship: Flotation) -> Iterator[Influence]:
    """Every influence on the first line of the list of weights, but for the slope."""
    yield from _of_displacement(ship)
    if ship.afloat.source == "draughts" and ship.afloat.waterline:
        yield from _of_draughts(ship, ship.afloat.waterline)
    errors = find_table_errors(ship.plan, ship.afloat, ship.heel_rad)
    yield from _of_table_error(ship, OFF_TRIM, errors.off_trim)
    yield from _of_table_error(ship, COARSE, errors.coarse)
    yield from _of_trim_lever(ship)
    if ship.test:
        yield from _of_list(ship, ship.test)
        yield from _of_method(ship, ship.test)


def _influence(source: str, sums: Array, *, known: bool = False) -> Influence:
    mass_t, x_tm, y_tm, z_tm = sums.tolist()
    return Influence(source, mass_t, x_tm, y_tm, z_tm, known)


def _of_displacement(ship: Flotation) -> Iterator[Influence]:
    stated, afloat, mass_t = ship.plan.uncertainty, ship.afloat, ship.displacement_t
    sources = {"crane": "Crane", "draughts": "Hydrostatics"}
    source = sources.get(afloat.source or "", "Stated displacement and KM")
    percent = stated.crane_percent if afloat.source == "crane" else stated.displacement_percent
    if afloat.source == "draughts" and afloat.density_t_m3:
        yield _influence(source, ship.sums * percent / 100)
        yield _influence("Water density", ship.sums * stated.density_t_m3 / afloat.density_t_m3)
    else:
        yield _influence(source, _change_with_displacement(ship, percent / 100))
    yield Influence(source, x_tm=mass_t * stated.lcg_m, z_tm=mass_t * stated.km_m)
    if afloat.source == "crane" and (lcg_m := weighed(ship.plan).centre.x_m) is not None:
        for hook in ship.plan.lifts:
            arm_m = (hook.x_m or 0.0) - lcg_m
            yield Influence(source, x_tm=(hook.load_t or 0.0) * percent / 100 * arm_m)
    share, km_m = fairing_error(ship.plan, afloat.entry)
    yield Influence(COARSE_HULL, z_tm=mass_t * km_m)
    if afloat.source == "draughts":
        yield _influence(COARSE_HULL, ship.sums * share)
    if afloat.booklet and (excess_m := abs(afloat.booklet.km_m) - stated.km_m) > 0:
        yield Influence("Booklet and hull disagree", z_tm=mass_t * excess_m * K95)


def _change_with_displacement(ship: Flotation, share: float) -> Array:
    """A weighed or stated displacement also decides where the hull or the KN table is read."""
    afloat = replace(ship.afloat, displacement_t=ship.displacement_t * (1 + share))
    try:
        if afloat.waterline is None and afloat.hull_kn and (hull := hull_hydrostatics(ship.plan)):
            mass_t = displacement_in_table_t(ship.plan, afloat)
            entry = hull.at_displacement(mass_t, None, None, afloat.trim_m or 0.0)
            afloat = replace(afloat, entry=entry, km_m=entry.row.km_m)
        return np.asarray(replace(ship, afloat=afloat).sums - ship.sums)
    except (Impossible, Unknown):
        return ship.sums * share


def _of_draughts(ship: Flotation, line: Waterline) -> Iterator[Influence]:
    stated = ship.plan.uncertainty
    per_sinkage, per_trim = _change_per_metre(ship, line, 1, 0), _change_per_metre(ship, line, 0, 1)
    yield _influence("Draughts", per_sinkage * stated.marks_m)
    error_m = stated.draught_m / math.sqrt(2)
    for place in line.places:
        off = replace(place, port_m=place.port_m + error_m, starboard_m=place.starboard_m + error_m)
        moved = draughts.waterline([off if p is place else p for p in line.places], line.lpp_m)
        sinkage_m, trim_m = moved.mean_m - line.mean_m, moved.trim_m - line.trim_m
        yield _influence("Draughts", per_sinkage * sinkage_m + per_trim * trim_m)


def _change_per_metre(ship: Flotation, line: Waterline, sinkage: float, trim: float) -> Array:
    afloat = ship.afloat
    step_m = _HULL_NUDGE_M if afloat.hull_kn else _NUDGE_M
    for nudge_m in (step_m, -step_m):  # she may float at the table's very edge
        moved = replace(
            line,
            aft_m=line.aft_m + nudge_m * (sinkage + trim / 2),
            mid_m=line.mid_m + nudge_m * sinkage,
            fore_m=line.fore_m + nudge_m * (sinkage - trim / 2),
        )
        try:
            entry = values_at_waterline(ship.plan, moved, afloat.initial_list_deg)
            scale = (afloat.density_t_m3 or 0.0) / ship.plan.hydrostatics.density_t_m3
            nudged = replace(
                afloat,
                entry=entry,
                displacement_t=scale * entry.row.displacement_t,
                km_m=entry.row.km_m or afloat.km_m,
                trim_m=moved.trim_m,
            )
            change = replace(ship, afloat=nudged).sums - ship.sums
        except (Impossible, Unknown):
            continue
        if lcg_as_inclined(ship.plan, nudged, ship.kg_m) is None:
            # The table has no MCT, so B is taken to move with trim as it does in a box.
            moved_m = -ship_axis(ship.plan).sign * trim * nudge_m * line.lpp_m / (12 * line.mean_m)
            change[1] = change[0] * ship.sums[1] / ship.sums[0] + ship.displacement_t * moved_m
        return np.asarray(change / nudge_m)
    if ship.heel_rad is not None:  # KN is for her one displacement, so KM must show the change
        return _change_per_metre(replace(ship, method="classical"), line, sinkage, trim)
    return np.zeros(4)


def _of_table_error(ship: Flotation, source: str, error: TableError) -> Iterator[Influence]:
    mass_t, afloat = ship.displacement_t, ship.afloat
    per_tonne = np.zeros(4)
    if afloat.source == "draughts":
        per_tonne = ship.sums / displacement_in_table_t(ship.plan, afloat)
    along_t = 0.0 if afloat.source == "crane" else mass_t * ship_axis(ship.plan).sign
    centre = np.array([0.0, along_t * error.lcb_m.expected, 0.0, mass_t * error.km_m.expected])
    yield _influence(source, centre + per_tonne * error.displacement_t.expected, known=True)
    yield _influence(source, per_tonne * error.displacement_t.u95)
    yield Influence(source, x_tm=along_t * error.lcb_m.u95, z_tm=mass_t * error.km_m.u95)


def _of_trim_lever(ship: Flotation) -> Iterator[Influence]:
    """Trimmed, G is (KG − KB)·t/Lpp forward of B. MCT may leave that out, and a survey must."""
    afloat, entry, lpp_m = ship.afloat, ship.afloat.entry, ship.plan.ship.lpp_m
    if not (entry and lpp_m) or afloat.source == "crane" or is_lcg_stated(ship.plan, afloat):
        return
    kb_m, trim_m = entry.row.kb_m, entry.extra_trim_m
    if ship.kg_m is None or kb_m is None:
        # G seldom lies higher above B than her draught, or a quarter of her breadth.
        height_m = max(entry.draught_m, (ship.plan.ship.breadth_m or 0.0) / 4)
        trim_m = entry.trim_m or 0.0
    else:
        height_m = ship.kg_m - kb_m
    yield Influence(OFF_TRIM, x_tm=ship.displacement_t * height_m * trim_m / lpp_m * K95)


def _of_list(ship: Flotation, test: Inclined) -> Iterator[Influence]:
    error_rad = math.radians(list_u95_deg(ship.plan, ship.afloat))
    yield Influence("Draughts", y_tm=ship.displacement_t * test.upright_gm_m * error_rad)
    if (heel_rad := ship.heel_rad) is None:
        return
    try:
        moved_m = effective_km_m(find_kn(ship.plan, ship.afloat), heel_rad + error_rad)
    except Unknown:  # beyond the last angle of the table
        return
    yield Influence("Draughts", z_tm=ship.displacement_t * moved_m - ship.sums[3])


def _of_method(ship: Flotation, test: Inclined) -> Iterator[Influence]:
    plan, mass_t, fluid_m = ship.plan, ship.displacement_t, test.fluid_kg_m
    if ship.heel_rad is None:
        yield Influence(HULL_FORM, z_tm=mass_t * (test.gm_m - test.upright_gm_m), known=True)
        yield Influence(HULL_FORM, z_tm=mass_t * test.hull_form_u95_m)
    elif not ship.afloat.hull_kn:
        half_digit_m = rounding_m(curves(plan, plan.hydrostatics.kn)) / 2
        largest = float(np.abs(np.sin(ship.heel_rad)).max())
        yield Influence("Rounding of KN", z_tm=mass_t * half_digit_m / largest)
    if ship.method == "generalised":
        apart_m = (fluid_m["polar"] or 0.0) - (fluid_m["generalised"] or 0.0)
        yield Influence("TCG in the generalised method", z_tm=mass_t * apart_m, known=True)
    if apart_m := _unexplained_km_m(plan, ship.afloat, test):
        yield Influence("KN and KM disagree", z_tm=mass_t * apart_m * K95)


def _unexplained_km_m(plan: Plan, afloat: FloatingCondition, test: Inclined) -> float:
    """How far the KN table and the hydrostatic table differ, beyond what their rows explain."""
    polar_m, levers = test.fluid_kg_m["polar"], test.levers
    if afloat.hull_kn or afloat.km_m is None or polar_m is None or levers is None:
        return 0.0
    apart_m = abs(polar_m + test.upright_gm_m - afloat.km_m)
    apart_m -= plan.uncertainty.km_m + test.hull_form_u95_m
    for heel_rad in (None, levers.heel_rad):
        if apart_m > 0:
            errors = find_table_errors(plan, afloat, heel_rad)
            apart_m -= errors.off_trim.km_m.largest + errors.coarse.km_m.largest
    return max(apart_m, 0.0)
