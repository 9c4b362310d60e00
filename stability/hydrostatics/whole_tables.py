"""Hydrostatics at a chosen draught, and whole tables of them."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from analysis.errors import Impossible, Unknown
from analysis.quantities import LENGTH
from config.schema.survey import Survey, table_axis
from stability.afloat.reduction import needs_lpp
from stability.hydrostatics import table
from stability.hydrostatics.booklet import hydrostatic_rows, trim_sign
from stability.hydrostatics.from_hull import HullHydrostatics, hull_hydrostatics
from stability.hydrostatics.table import Row

KN_HEELS_DEG = (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 25, 30, 40, 50, 60)
NEEDS_HYDROSTATICS = "A hull (hydrostatics.hull) or a hydrostatic table (hydrostatics.rows)."

_ROWS = 50
_MOST_ROWS = 2000


def find_row(plan: Survey, draught_m: float, trim_m: float) -> Row:
    """For this draught amidships and trim by the stern. Raises Unknown or Impossible."""
    if hull := hull_hydrostatics(plan):
        return replace(hull.at_waterline(draught_m, trim_m).row, draught_m=draught_m)
    rows, lpp_m = hydrostatic_rows(plan), plan.ship.lpp_m
    if not rows:
        raise Unknown(NEEDS_HYDROSTATICS)
    if lpp_m is None and any(row.trim_m != trim_m for row in rows):
        raise Unknown(needs_lpp())
    lpp_m = lpp_m or 1.0  # At the table's own trim any length serves.
    entry = table.at_draught(rows, lpp_m, draught_m, trim_m)
    lcb_m = table.lcg_m(entry, lpp_m, None)
    return replace(entry.row, draught_m=draught_m, trim_m=trim_m, lcb_m=lcb_m)


def list_rows(plan: Survey, trim_m: float | None, step_m: float | None) -> list[Row]:
    """The whole table. A booklet alone is given as it was read, unless a trim or step is asked."""
    hull, booklet = hull_hydrostatics(plan), hydrostatic_rows(plan)
    if hull is None and not booklet:
        raise Unknown(NEEDS_HYDROSTATICS)
    if hull is None and trim_m is None and step_m is None:
        return booklet
    if hull and not booklet:
        low_m, high_m = max(hull.form.bottom_m + hull.datum_m, 0.0), _deepest_m(plan, hull)
        draughts_m = _steps(low_m, high_m, step_m)
    else:
        draughts_m = sorted({row.draught_m for row in booklet if row.displacement_t > 0})
        if step_m:
            draughts_m = _steps(draughts_m[0] - 1e-9, draughts_m[-1], step_m)
    rows, fault = [], None
    for draught_m in draughts_m:
        try:
            rows.append(find_row(plan, draught_m, trim_m or 0.0))
        except Impossible as error:
            fault = error  # With trim, the first and last draughts can lie outside.
    if fault and not rows:
        raise fault
    return rows


def list_cross_curves(plan: Survey, rows: list[Row]) -> list[tuple[Row, list[float]]]:
    """KN at `KN_HEELS_DEG` for each row, free to trim, with G at the waterline."""
    hull = hull_hydrostatics(plan)
    if hull is None:
        raise Unknown("A hull (hydrostatics.hull), to give KN.")
    curves = []
    for row in rows:
        kn = hull.at_waterline(row.draught_m, row.trim_m).kn
        with suppress(Impossible):  # With her deck awash she can founder by the head or stern.
            curves.append((row, [kn.at_large_heel(heel, kn.curve.kg_m) for heel in KN_HEELS_DEG]))
    return curves


def as_the_plan_counts(plan: Survey, row: Row) -> Row:
    """With lengths and trim counted as in the plan's own tables, so that it can be one of them."""
    axis = table_axis(plan)
    lcb_m, lcf_m = (None if x is None else axis.stated_m(x) for x in (row.lcb_m, row.lcf_m))
    return replace(row, trim_m=trim_sign(plan) * row.trim_m + 0.0, lcb_m=lcb_m, lcf_m=lcf_m)


def _deepest_m(plan: Survey, hull: HullHydrostatics) -> float:
    return min(plan.ship.depth_m or math.inf, hull.form.top_m) + hull.datum_m


def _steps(low_m: float, high_m: float, step_m: float | None) -> list[float]:
    """Multiples of the step above `low_m`. The default step is a round one in the user's unit."""
    if step_m is None:
        rough = LENGTH.to_user(high_m - low_m) / _ROWS
        decade = 10.0 ** math.floor(math.log10(rough))
        step_m = LENGTH.from_user(
            next(n * decade for n in (1, 2, 5, 10) if n * decade >= 0.7 * rough)
        )
    first, last = math.floor(low_m / step_m) + 1, math.floor(high_m / step_m + 1e-9)
    if not 0 <= last - first < _MOST_ROWS:
        raise Impossible("--step", f"it must give between 1 and {_MOST_ROWS} rows.")
    return [round(float(each), 9) for each in step_m * np.arange(first, last + 1)]
