"""What tables cost when no hull corrects them: they are for another trim, or too coarse."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from analysis.errors import Impossible, Unknown
from analysis.fitting.reading_table import Array
from config.schema.plan import Plan
from stability.afloat.floating_condition import FloatingCondition
from stability.hydrostatics import table as hydrostatics
from stability.hydrostatics import table_errors as errors
from stability.hydrostatics.booklet import curves, hydrostatic_rows
from stability.hydrostatics.cross_curves import kn_m
from stability.hydrostatics.table import Row
from stability.hydrostatics.table_errors import Error, TableError
from stability.kg.kn_source import displacement_in_table_t, effective_km_m

_WATERPLANE_COEFFICIENT = 0.8
_CURVES_NEAR = 6
"""Second differences reach three rows to either side."""


@dataclass(frozen=True)
class TableErrors:
    """Displacements are at the tables' density, and x is positive forward."""

    off_trim: TableError
    coarse: TableError


_NO_ERRORS = TableErrors(TableError(), TableError())


def find_table_errors(
    plan: Plan, afloat: FloatingCondition, heel_rad: Array | None = None
) -> TableErrors:
    """At her draughts, or before they are read at her expected displacement and trim.

    With `heel_rad`, KM is the effective one that the KN table gives over those heels.
    """
    if afloat.hull_kn or not afloat.displacement_t:
        return _NO_ERRORS
    rows, lpp_m, mass_t = (
        hydrostatic_rows(plan),
        plan.ship.lpp_m,
        displacement_in_table_t(plan, afloat),
    )
    found, draught_m = _NO_ERRORS, _draught_in_table_m(plan, afloat, rows, mass_t)
    table = errors.nearest_table(rows, afloat.trim_m or 0.0) if rows else []
    if table and lpp_m and draught_m is not None:
        effect = partial(errors.estimate_trim_effect, table, draught_m, lpp_m=lpp_m)
        trim_m = table[0].trim_m if afloat.trim_m is None else afloat.trim_m
        found = TableErrors(
            errors.error_of_trim(rows, draught_m, trim_m, effect),
            errors.error_between_rows(rows, draught_m, trim_m),
        )
    if heel_rad is None or not (kn_rows := _kn_as_rows(plan, mass_t, heel_rad)):
        return found
    if draught_m is None or any(row.km_m is None for row in table):
        table, draught_m = _guess_draughts(plan, kn_rows, mass_t, afloat.trim_m or 0.0)
    trim_m = kn_rows[0].trim_m if afloat.trim_m is None else afloat.trim_m
    coarse = errors.error_between_rows(kn_rows, mass_t, trim_m).km_m
    off_trim = _kn_off_trim(rows, kn_rows, mass_t, trim_m, found.off_trim.km_m)
    if off_trim is None:
        kn_trim_m = errors.nearest_table(kn_rows, trim_m)[0].trim_m
        table = [replace(row, trim_m=kn_trim_m) for row in table]
        effect = partial(errors.estimate_trim_effect, table, draught_m, lpp_m=lpp_m or np.inf)
        off_trim = errors.error_of_trim(kn_rows, mass_t, trim_m, effect).km_m
    # KN is entered by displacement, so an error in that moves it too.
    slope = _km_per_tonne(errors.nearest_table(kn_rows, trim_m), mass_t)
    return TableErrors(
        replace(found.off_trim, km_m=off_trim + found.off_trim.displacement_t * slope),
        replace(found.coarse, km_m=coarse + found.coarse.displacement_t * slope),
    )


def _draught_in_table_m(
    plan: Plan, afloat: FloatingCondition, rows: list[Row], mass_t: float
) -> float | None:
    if afloat.entry:
        return afloat.entry.row.draught_m
    if afloat.source != "expected" or not (rows and plan.ship.lpp_m):
        return None
    try:
        return hydrostatics.at_displacement(rows, plan.ship.lpp_m, mass_t, None, None).draught_m
    except (Impossible, Unknown):
        return None


def _kn_as_rows(plan: Plan, mass_t: float, heel_rad: Array) -> list[Row]:
    """The KN table near her as a table of effective KM, whose "draught" is the displacement."""
    stated, rows = curves(plan, plan.hydrostatics.kn), []
    for trim_m in {curve.trim_m for curve in stated}:
        table = [curve for curve in stated if curve.trim_m == trim_m]
        table.sort(key=lambda curve: abs(curve.displacement_t - mass_t))
        for curve in table[:_CURVES_NEAR]:
            try:
                km_m = effective_km_m(partial(kn_m, curve), heel_rad)
            except Unknown:
                continue
            rows.append(Row(curve.displacement_t, curve.displacement_t, trim_m, km_m))
    return rows


def _kn_off_trim(
    rows: list[Row], kn_rows: list[Row], mass_t: float, trim_m: float, of_rows: Error
) -> Error | None:
    """Where the hydrostatics cover her trim better than KN does, they show what KN misses."""
    kn_trims, trims = [row.trim_m for row in kn_rows], [row.trim_m for row in rows]
    held_m = min(max(trim_m, min(kn_trims)), max(kn_trims))
    if not trims or held_m == trim_m or min(max(trim_m, min(trims)), max(trims)) == held_m:
        return None
    hers, theirs = (errors.km_at_displacement(rows, mass_t, each) for each in (trim_m, held_m))
    if hers is None or theirs is None or not min(trims) <= held_m <= max(trims):
        return None
    # Heel smooths what a chine or a transom does to KM upright.
    return Error(hers - theirs, abs(hers - theirs) / 2) + of_rows


def _guess_draughts(
    plan: Plan, kn_rows: list[Row], mass_t: float, trim_m: float
) -> tuple[list[Row], float]:
    """Without a table of KM, a usual waterplane gives KN's rows draughts for the bound."""
    ship, table = plan.ship, errors.nearest_table(kn_rows, trim_m)
    if not (ship.lpp_m and ship.breadth_m):
        return table[:1], 0.0
    per_m = plan.hydrostatics.density_t_m3 * _WATERPLANE_COEFFICIENT * ship.lpp_m * ship.breadth_m
    return [replace(row, draught_m=row.displacement_t / per_m) for row in table], mass_t / per_m


def _km_per_tonne(table: list[Row], mass_t: float) -> float:
    if len(table) < 2:
        return 0.0
    first, second = sorted(table, key=lambda row: abs(row.displacement_t - mass_t))[:2]
    rise_m = (second.km_m or 0.0) - (first.km_m or 0.0)
    return rise_m / (second.displacement_t - first.displacement_t)
