"""The curve of righting levers in a loading condition."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from analysis.errors import Impossible
from config.schema.plan import Plan
from stability.hull.equilibrium import heel_to, sink
from stability.hydrostatics.booklet import curves
from stability.hydrostatics.cross_curves import Curve, curve_at
from stability.hydrostatics.from_hull import HullValues
from stability.loading import formulas
from stability.loading.flotation import Flotation, at_table_density_t
from stability.weight_list import WeightItem

HULL_HEELS_DEG = (5.0, 10.0, 15.0, 20.0, 25.0, 30.0, 40.0, 50.0, 60.0)


@dataclass(frozen=True)
class RightingCurve:
    """KN or MS at her displacement, and the GZ that follows."""

    lever: Literal["KN", "MS"]
    curve: Curve
    gz_m: tuple[float, ...]
    basis: Literal["tables", "hull", "tables and hull"]


def find_righting_curve(
    plan: Plan, loaded: WeightItem, afloat: Flotation, fluid_kg_m: float | None
) -> RightingCurve | None:
    """From the booklet's KN or MS where there is one, and otherwise from the hull."""
    tables, tcg_m = plan.hydrostatics, loaded.centre.y_m or 0.0
    hull = afloat.entry if isinstance(afloat.entry, HullValues) else None
    if fluid_kg_m is None or loaded.mass_t is None:
        return None
    in_table_t, trim_m = at_table_density_t(plan, loaded.mass_t), afloat.trim_m or 0.0
    if tables.kn:
        curve = curve_at(curves(plan, tables.kn), in_table_t, trim_m, "hydrostatics.kn")
        corrected = _at_her_trim(curve, hull, fluid_kg_m) if hull else None
        curve = corrected or curve
        gz_m = formulas.gz_m(curve, -fluid_kg_m, tcg_m)
        return RightingCurve("KN", curve, gz_m, "tables and hull" if corrected else "tables")
    if tables.ms and afloat.km_m is not None:
        curve = curve_at(curves(plan, tables.ms), in_table_t, trim_m, "hydrostatics.ms")
        gz_m = formulas.gz_m(curve, afloat.km_m - fluid_kg_m, tcg_m)
        return RightingCurve("MS", curve, gz_m, "tables")
    if hull:
        kn_m = []
        with suppress(Impossible):  # The curve ends where she finds no trim.
            for heel_deg in HULL_HEELS_DEG:
                kn_m.append(hull.kn.at_large_heel(heel_deg, fluid_kg_m))
        curve = Curve(in_table_t, trim_m, HULL_HEELS_DEG[: len(kn_m)], tuple(kn_m))
        return RightingCurve("KN", curve, formulas.gz_m(curve, -fluid_kg_m, tcg_m), "hull")
    return None


def _at_her_trim(curve: Curve, hull: HullValues, kg_m: float) -> Curve | None:
    """The booklet's KN, plus what the hull gains from the booklet's trim to hers.

    None if the hull finds no trim at one of the booklet's heels.
    """
    form, hers = hull.kn.curve.hull, hull.upright
    if math.isclose(curve.trim_m, hull.row.trim_m, abs_tol=1e-6):
        return curve
    booklets = sink(form, hers.volume_m3, replace(hers.surface, slope=-curve.trim_m / form.lpp_m))
    try:
        levers_m = tuple(
            lever_m
            + heel_to(form, hers, heel, kg_m).kn_m
            - heel_to(form, booklets, heel, kg_m).kn_m
            for heel, lever_m in zip(map(math.radians, curve.heel_deg), curve.lever_m, strict=True)
        )
    except Impossible:
        return None
    return replace(curve, trim_m=hull.row.trim_m, lever_m=levers_m)
