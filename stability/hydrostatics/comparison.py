"""Whether the booklet and the hull describe the same ship."""

import math
from dataclasses import dataclass

from config.schema.survey import Survey
from stability.hydrostatics.booklet import curves
from stability.hydrostatics.from_hull import HullValues, hull_hydrostatics

_SMALL_HEEL_DEG = 10.0
_GROSS = 6
"""A difference of this many times the usual one is no matter of shell or rounding."""


@dataclass(frozen=True)
class Difference:
    """The booklet less the hull, and the most that shell, rounding and fairing explain."""

    value: float
    usual: float

    @property
    def matters(self) -> bool:
        return abs(self.value) > self.usual

    @property
    def gross(self) -> bool:
        return abs(self.value) > _GROSS * self.usual


def compare_booklet(plan: Survey, values: HullValues) -> dict[str, Difference]:
    """Near one waterline, by "displacement" (a share), "KM", "LCB" and "KN" (as a change of KG)."""
    usual_km_m, found = max(0.015, 0.003 * values.upright.km_m), {}
    if booklet := values.booklet:
        found = {
            "displacement": Difference(booklet.displacement_share, 0.009),
            "KM": Difference(booklet.km_m, usual_km_m),
            "LCB": Difference(booklet.lcb_m, 0.0025 * values.kn.curve.hull.lpp_m),
        }
    if (kn_m := _kn_difference_m(plan, values)) is not None:
        found["KN"] = Difference(kn_m, 2 * usual_km_m)
    return found


def _kn_difference_m(plan: Survey, values: HullValues) -> float | None:
    """The booklet's nearest curve against the hull, over sin φ, at its largest small heel."""
    hull, row = hull_hydrostatics(plan), values.row
    if hull is None or not plan.hydrostatics.kn:
        return None
    curve = min(
        curves(plan, plan.hydrostatics.kn),
        key=lambda c: (abs(c.trim_m - row.trim_m), abs(c.displacement_t - row.displacement_t)),
    )
    small = [
        (heel, lever_m)
        for heel, lever_m in zip(curve.heel_deg, curve.lever_m, strict=True)
        if 0 < heel <= _SMALL_HEEL_DEG
    ]
    if not small or abs(curve.displacement_t / row.displacement_t - 1) > 0.3:
        return None
    heel_deg, booklet_m = small[-1]
    kn = hull.at_displacement(curve.displacement_t, None, None, curve.trim_m).kn
    hull_m = kn.at_large_heel(heel_deg, kn.curve.kg_m)
    return (booklet_m - hull_m) / math.sin(math.radians(heel_deg))
