"""Reading a hydrostatic table. Here x is forward of the aft perpendicular.

A table for level trim and one for the real trim are two cases of one rule: the table is read at
its own trim, and whatever trim is left over is allowed for with LCF and MCT.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from analysis.errors import Impossible, Unknown
from analysis.quantities import LENGTH, MASS, format_trim
from config.schema.trim import by_trim
from stability.interpolation import blend, bracket, look_up

_PLACE = "hydrostatics.rows"
SAME_TRIM_M = 0.01
# A table serves for trims within 1 % of Lpp from its own.
TRIM_REACH = 0.01


@dataclass(frozen=True)
class Row:
    """One draught of a hydrostatic table. A column that the table lacks is None."""

    draught_m: float
    displacement_t: float
    trim_m: float = 0.0
    km_m: float | None = None
    kb_m: float | None = None
    lcb_m: float | None = None
    lcf_m: float | None = None
    mct_tm_cm: float | None = None
    tpc_t_cm: float | None = None
    midship_area_m2: float | None = None


@dataclass(frozen=True)
class HydrostaticValues:
    """The table as read for one floating position, at the table's own density."""

    row: Row
    between: tuple[Row, ...]
    draught_m: float
    """The ship's mean draught amidships."""
    trim_m: float | None
    lcf_m: float | None = None
    """The centre of flotation that links her draught amidships to the row's."""

    @property
    def interpolated(self) -> bool:
        return self.row not in self.between

    @property
    def extra_trim_m(self) -> float:
        """The ship's trim less the table's."""
        return 0.0 if self.trim_m is None else self.trim_m - self.row.trim_m


def at_draught(
    rows: Sequence[Row], lpp_m: float, draught_m: float, trim_m: float
) -> HydrostaticValues:
    """The table at her mean draught amidships and her trim."""
    tables = by_trim(rows)
    trims = list(tables)
    nearest_m = min(trims, key=lambda each: abs(each - trim_m))
    extra_m = trim_m - nearest_m
    if len(trims) > 1 and (trims[0] < trim_m < trims[-1] or abs(extra_m) > TRIM_REACH * lpp_m):
        low, high, share = bracket(trims, trim_m, _PLACE, "a trim", LENGTH)
        (first, below), (second, above) = (
            look_up(tables[trims[index]], "draught_m", draught_m, _PLACE, "a draught", LENGTH)
            for index in (low, high)
        )
        return HydrostaticValues(blend(first, second, share), below + above, draught_m, trim_m)
    table = tables[nearest_m]
    row, between = look_up(table, "draught_m", draught_m, _PLACE, "a draught", LENGTH)
    lcf_m = row.lcf_m
    if lcf_m is not None:
        at_lcf_m = draught_m + extra_m * (lpp_m / 2 - lcf_m) / lpp_m
        row, between = look_up(table, "draught_m", at_lcf_m, _PLACE, "a draught", LENGTH)
    elif abs(extra_m) > SAME_TRIM_M:
        raise Unknown(
            "LCF in the hydrostatic table, or a table for the real trim: hers is "
            f"{format_trim(trim_m)} and the table's is {format_trim(nearest_m)}."
        )
    return HydrostaticValues(row, between, draught_m, trim_m, lcf_m)


def lcg_m(entry: HydrostaticValues, lpp_m: float, kg_m: float | None) -> float | None:
    """Where G lies along the ship. Without KG, the table's own trim is not allowed for."""
    row = entry.row
    level_m = _balanced_lcg_m(row, lpp_m, kg_m)
    if level_m is None or not row.mct_tm_cm or not row.displacement_t:
        return level_m if abs(entry.extra_trim_m) <= SAME_TRIM_M else None
    return level_m - 100 * row.mct_tm_cm * entry.extra_trim_m / row.displacement_t


def _balanced_lcg_m(row: Row, lpp_m: float, kg_m: float | None) -> float | None:
    """The LCG with which she floats at the row's trim: G is plumb above B."""
    if row.lcb_m is None or kg_m is None or row.kb_m is None:
        return row.lcb_m
    return row.lcb_m + (kg_m - row.kb_m) * row.trim_m / lpp_m


def at_displacement(
    rows: Sequence[Row],
    lpp_m: float,
    displacement_t: float,
    lcg_m: float | None,
    kg_m: float | None,
) -> HydrostaticValues:
    """How she floats with this displacement, which is at the table's density.

    Where the trim cannot be found it is None, and the draught is that of the most level table.
    """
    entries = []
    for table in by_trim(rows).values():
        row, between = look_up(
            table, "displacement_t", displacement_t, _PLACE, "a displacement", MASS
        )
        entries.append(HydrostaticValues(row, between, row.draught_m, None))
    most_level = min(entries, key=lambda entry: abs(entry.row.trim_m))
    levers = [
        (balanced_m - lcg_m, entry)
        for entry in entries
        if lcg_m is not None and (balanced_m := _balanced_lcg_m(entry.row, lpp_m, kg_m)) is not None
    ]
    for (first_m, first), (second_m, second) in pairwise(levers):
        if first_m >= 0 >= second_m and first_m > second_m:
            row = blend(first.row, second.row, first_m / (first_m - second_m))
            return HydrostaticValues(row, first.between + second.between, row.draught_m, row.trim_m)
    if not levers:
        return most_level
    lever_m, nearest = min(levers, key=lambda pair: abs(pair[0]))
    row = nearest.row
    extra_m = displacement_t * lever_m / row.mct_tm_cm / 100 if row.mct_tm_cm else None
    if len(entries) > 1 and (extra_m is None or abs(extra_m) > TRIM_REACH * lpp_m):
        raise Impossible(
            _PLACE, "her trim lies outside those of the tables. Check the LCG, or add a table."
        )
    if extra_m is None or row.lcf_m is None:
        return most_level
    mid_m = row.draught_m - extra_m * (lpp_m / 2 - row.lcf_m) / lpp_m
    return replace(nearest, draught_m=mid_m, trim_m=row.trim_m + extra_m, lcf_m=row.lcf_m)
