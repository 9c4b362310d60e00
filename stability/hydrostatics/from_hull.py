"""Hydrostatics from the hull's own form. x is forward of the aft perpendicular.

With a booklet as well, the booklet stays the basis. The hull is floated at the booklet's own rows,
and the booklet's difference from it, interpolated, is added to the hull at her real waterline:

    value = hull(her draught, her trim) + interpolated (booklet's row − hull at that row)

So a row of the booklet is returned unchanged, and the hull supplies only what lies between rows.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from analysis.errors import Impossible, Unknown
from analysis.quantities import LENGTH
from config.hulls.outline import Array, describe_place
from config.hulls.packing import whole_hull
from config.schema.hull import Hull
from config.schema.survey import Survey
from config.schema.trim import by_trim
from stability.afloat.reduction import datum_below_baseline_m, needs_lpp
from stability.hull.equilibrium import PLACE, KnCurve, balance, heel_to, sink
from stability.hull.immersion import HullForm, Immersion, Surface
from stability.hydrostatics.booklet import hydrostatic_rows
from stability.hydrostatics.table import HydrostaticValues, Row

_AWASH_M = 0.002
_CORRECTED = (
    "displacement_t",
    "km_m",
    "kb_m",
    "lcb_m",
    "lcf_m",
    "mct_tm_cm",
    "tpc_t_cm",
    "midship_area_m2",
)


@dataclass(frozen=True)
class BookletDifference:
    """The booklet less the hull, near her waterline. Zero for a column that the booklet lacks."""

    displacement_share: float
    km_m: float
    lcb_m: float


@dataclass(frozen=True)
class HullKn:
    """KN against heel in radians, to either side, at her own displacement and free to trim."""

    curve: KnCurve
    km_correction_m: float
    """What makes the slope upright the booklet's KM."""

    def __call__(self, heel_rad: Array) -> Array:
        return np.asarray(self.curve(heel_rad) + self.km_correction_m * np.sin(heel_rad))

    def prepare(self) -> None:
        """Float her now at every heel that a test usually reaches."""
        self(np.radians(np.linspace(-5, 5, 21)))

    def at_large_heel(self, heel_deg: float, kg_m: float) -> float:
        """Floated at that very heel. The change of trim is then large enough to depend on KG."""
        heel_rad = math.radians(heel_deg)
        heeled = heel_to(self.curve.hull, self.curve.upright, heel_rad, kg_m)
        return heeled.kn_m + self.km_correction_m * math.sin(heel_rad)


@dataclass(frozen=True, kw_only=True)
class HullValues(HydrostaticValues):
    """`row` is for her own trim. `between` holds the booklet's rows that were used, if any."""

    hull_row: Row
    """The hull alone."""
    booklet: BookletDifference | None
    kn: HullKn = field(compare=False)

    @property
    def upright(self) -> Immersion:
        return self.kn.curve.upright


@dataclass(frozen=True)
class HullHydrostatics:
    """A plan's hull. Displacements are at the density of the plan's tables, with shell."""

    form: HullForm
    symmetric: bool
    tonnes_per_m3: float
    """Of moulded volume."""
    datum_m: float
    """How far below the baseline draughts start."""
    booklet: tuple[Row, ...]
    openings: Sequence[Sequence[float]]
    """x, y and z of the places where the file's hull has a hole, or no deck."""

    def at_waterline(
        self, draught_m: float, trim_m: float, sag_m: float = 0.0, list_rad: float = 0.0
    ) -> HullValues:
        """`draught_m` is amidships. With a list, the values are hers when brought upright."""
        afloat = self._immerse(draught_m, trim_m, sag_m, list_rad)
        if list_rad:
            afloat = _upright(self.form, afloat)
        return self._values(afloat)

    def at_displacement(
        self,
        displacement_t: float,
        lcg_m: float | None,
        kg_m: float | None,
        trim_m: float = 0.0,
    ) -> HullValues:
        """She trims to her LCG. Without one she is held at `trim_m`."""
        middle_m = (self.form.bottom_m + self.form.top_m) / 2
        near = Surface(middle_m, -trim_m / self.form.lpp_m)
        offsets: dict[str, float] = {}
        for _ in range(4 if self.booklet else 1):
            volume_m3 = (displacement_t - offsets.get("displacement_t", 0.0)) / self.tonnes_per_m3
            afloat = sink(self.form, volume_m3, near)
            if lcg_m is not None:
                hull_lcg_m = lcg_m - offsets.get("lcb_m", 0.0)
                height_m = afloat.kb_m if kg_m is None else kg_m
                afloat = balance(self.form, volume_m3, hull_lcg_m, height_m, afloat.surface)
            near, (offsets, _) = afloat.surface, self._booklet_offsets(afloat)
        return self._values(afloat)

    def hull_row(self, draught_m: float, trim_m: float) -> Row:
        """The hull alone, upright."""
        return replace(self._row(self._immerse(draught_m, trim_m)), draught_m=draught_m)

    def _immerse(
        self, draught_m: float, trim_m: float, sag_m: float = 0.0, heel_rad: float = 0.0
    ) -> Immersion:
        cos, chord_m = math.cos(heel_rad), draught_m - sag_m - self.datum_m
        surface = Surface(chord_m * cos, -trim_m / self.form.lpp_m * cos, heel_rad, sag_m)
        afloat = _immerse(self.form, surface)
        if afloat.volume_m3 <= 1e-9 or afloat.waterplane_m2 <= 1e-9:
            raise Impossible(
                PLACE,
                f"a draught of {LENGTH.format(draught_m)} is outside the hull, which reaches from "
                f"{LENGTH.format(self.form.bottom_m + self.datum_m)} to "
                f"{LENGTH.format(self.form.top_m + self.datum_m)}. Check the draught and the hull.",
            )
        return afloat

    def _row(self, upright: Immersion) -> Row:
        surface, lpp_m = upright.surface, self.form.lpp_m
        amidships_m = surface.level_m + surface.sag_m
        return Row(
            draught_m=amidships_m + self.datum_m,
            displacement_t=self.tonnes_per_m3 * upright.volume_m3,
            trim_m=round(-surface.slope * lpp_m, 9) + 0.0,
            km_m=upright.km_m,
            kb_m=upright.kb_m,
            lcb_m=upright.lcb_m,
            lcf_m=upright.lcf_m,
            mct_tm_cm=self.tonnes_per_m3 * upright.longitudinal_inertia_m4 / (100 * lpp_m),
            tpc_t_cm=self.tonnes_per_m3 * upright.waterplane_m2 / 100,
            midship_area_m2=_midship_area_m2(self.form, amidships_m),
        )

    def _values(self, upright: Immersion) -> HullValues:
        self._require_watertight(upright.surface)
        own = self._row(upright)
        offsets, used = self._booklet_offsets(upright)
        row = replace(own, **{key: getattr(own, key) + each for key, each in offsets.items()})
        difference = None
        if used:
            share = offsets["displacement_t"] / own.displacement_t
            difference = BookletDifference(share, offsets["km_m"], offsets["lcb_m"])
        kn = HullKn(_kn_curve(self.form, upright, self.symmetric), offsets.get("km_m", 0.0))
        return HullValues(
            row, used or (row,), row.draught_m, row.trim_m, hull_row=own, booklet=difference, kn=kn
        )

    def _require_watertight(self, upright: Surface) -> None:
        for x_m, y_m, z_m in self.openings:
            if z_m + _AWASH_M < upright.level_m + upright.slope * (x_m - self.form.lpp_m / 2):
                raise Impossible(
                    PLACE,
                    f"the hull is open below the waterline, {describe_place((x_m, y_m, z_m))}. "
                    "Check the draught, or close the hole in the drawing and export it again.",
                )

    def _booklet_offsets(self, upright: Immersion) -> tuple[dict[str, float], tuple[Row, ...]]:
        """The booklet less the hull, and the rows that give it. Beyond them the nearest serves."""
        tables, lpp_m, own = by_trim(self.booklet), self.form.lpp_m, self._row(upright)
        offsets, used = dict.fromkeys(_CORRECTED if tables else (), 0.0), []
        for trim_m, trim_share in _shares(list(tables), own.trim_m):
            # At the table's trim she displaces the same with the same draught at the LCF.
            draught_m = own.draught_m + (own.trim_m - trim_m) * (0.5 - upright.lcf_m / lpp_m)
            rows = {row.draught_m: row for row in tables[trim_m]}
            for at_m, share in _shares(sorted(rows), draught_m):
                row, hull_row = rows[at_m], self.hull_row(at_m, trim_m)
                used.append(row)
                for key in (key for key in _CORRECTED if getattr(row, key) is not None):
                    offsets[key] += (
                        trim_share * share * (getattr(row, key) - getattr(hull_row, key))
                    )
        return offsets, tuple(used)


def hull_hydrostatics(plan: Survey) -> HullHydrostatics | None:
    """None without a hull. Raises Unknown without Lpp, or the keel that the datum needs."""
    tables = plan.hydrostatics
    if tables.hull is None:
        return None
    if plan.ship.lpp_m is None:
        raise Unknown(needs_lpp())
    hull = tables.hull
    return HullHydrostatics(
        _form(hull.sections, hull.mirrored, hull.spacing_m, plan.ship.lpp_m),
        hull.mirrored or bool(hull.spacing_m),
        tables.density_t_m3 * tables.shell_factor,
        datum_below_baseline_m(plan),
        tuple(row for row in hydrostatic_rows(plan) if row.displacement_t > 0),
        hull.openings,
    )


def _shares(keys: list[float], value: float) -> list[tuple[float, float]]:
    """The one or two rising keys next to a value, each with its weight."""
    shares = [(key, float(np.interp(value, keys, np.equal(keys, key)))) for key in keys]
    return [(key, share) for key, share in shares if share > 1e-9]


# Each amendment of a test makes a new plan with the same hull, and mostly the same waterline.
@lru_cache(maxsize=4)
def _form(sections: str, mirrored: bool, spacing_m: float, lpp_m: float) -> HullForm:
    stored = Hull(sections=sections, mirrored=mirrored, spacing_m=spacing_m)
    return HullForm(whole_hull(stored), lpp_m)


@lru_cache(maxsize=128)
def _immerse(form: HullForm, surface: Surface) -> Immersion:
    return form.immerse(surface)


@lru_cache(maxsize=128)
def _midship_area_m2(form: HullForm, draught_m: float) -> float:
    return form.section_area_m2(form.lpp_m / 2, draught_m)


@lru_cache(maxsize=32)
def _upright(form: HullForm, listed: Immersion) -> Immersion:
    return heel_to(form, listed, 0.0, _nominal_kg_m(listed))


@lru_cache(maxsize=32)
def _kn_curve(form: HullForm, upright: Immersion, symmetric: bool) -> KnCurve:
    return KnCurve(form, upright, _nominal_kg_m(upright), symmetric)


def _nominal_kg_m(afloat: Immersion) -> float:
    """KG is what the test is to find. For her change of trim as she heels, any likely one does."""
    return afloat.surface.level_m
