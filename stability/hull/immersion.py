"""The part of a hull that lies under a given water surface.

x is forward of the aft perpendicular, y to starboard and z up from the baseline. With a heel φ to
starboard, each section has a level axis u = y·cos φ + z·sin φ and a plumb axis
w = z·cos φ − y·sin φ. The u of the centre of buoyancy is KN.

Every section is a polygon. Its area and moments under water are sums over its edges, cut off at
the surface (Green's theorem), so they are exact for any number of outlines.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from config.hulls.outline import Array, Slice


@dataclass(frozen=True)
class Surface:
    """The water, as the height w = level + slope·(x − Lpp/2) + bend."""

    level_m: float
    slope: float = 0.0
    heel_rad: float = 0.0
    sag_m: float = 0.0
    """The bend is a parabola: this much amidships, and nothing at the perpendiculars."""


@dataclass(frozen=True)
class Immersion:
    """Moulded. The centres are zero while she is clear of the water."""

    surface: Surface
    volume_m3: float
    lcb_m: float
    kn_m: float
    """The u of the centre of buoyancy."""
    kb_m: float
    """Its w."""
    waterplane_m2: float
    lcf_m: float
    transverse_inertia_m4: float
    longitudinal_inertia_m4: float
    """Both about the waterplane's own centre."""

    @property
    def km_m(self) -> float:
        """For an upright immersion."""
        return self.kb_m + self.transverse_inertia_m4 / self.volume_m3


class HullForm:
    """A hull's slices as arrays of edges."""

    def __init__(self, slices: Sequence[Slice], lpp_m: float) -> None:
        self.slices, self.lpp_m = slices, lpp_m
        counts = [len(each.points) for each in slices]
        starts = np.vstack([each.points for each in slices])
        following = np.arange(1, len(starts) + 1)
        following[np.cumsum(counts) - 1] -= counts
        ends = starts[following]
        used = (starts != ends).any(axis=1)
        self._y, self._z = (np.array([starts[used, k], ends[used, k]]) for k in (0, 1))
        self._x = np.repeat([each.x_m for each in slices], counts)[used]
        self._length = np.repeat([each.length_m for each in slices], counts)[used]
        self.bottom_m, self.top_m = float(self._z.min()), float(self._z.max())

    def level_range_m(self, surface: Surface) -> tuple[float, float]:
        """The levels of such a surface at which she is just dry, and just under water."""
        heights = self._plumb(surface) - self._water(surface) + surface.level_m
        return float(heights.min()), float(heights.max())

    def immerse(self, surface: Surface) -> Immersion:
        water = self._water(surface)
        above = self._plumb(surface) - water
        wet = np.flatnonzero(above.min(axis=0) < 0)
        x, length, water = self._x[wet], self._length[wet], water[wet]
        d0, d1 = above[:, wet]
        cos, sin = math.cos(surface.heel_rad), math.sin(surface.heel_rad)
        u0, u1 = self._y[:, wet] * cos + self._z[:, wet] * sin

        # An edge that crosses the surface is cut off there. +1 is on the way up, to starboard.
        cut = np.flatnonzero((d0 >= 0) | (d1 >= 0))
        rising = d1[cut] >= 0
        at = u0[cut] + (u1[cut] - u0[cut]) * d0[cut] / (d0[cut] - d1[cut])
        u1[cut[rising]], u0[cut[~rising]] = at[rising], at[~rising]
        d0, d1 = np.minimum(d0, 0), np.minimum(d1, 0)

        rise = (d1 - d0) * length
        volumes = (u0 + u1) / 2 * rise
        volume = float(volumes.sum())
        moment_u = float((u0 * u0 + u0 * u1 + u1 * u1) @ rise) / 6
        moment_w = float((u0 * (2 * d0 + d1) + u1 * (d0 + 2 * d1)) @ rise / 6 + volumes @ water)

        strips = np.where(rising, 1.0, -1.0) * length[cut] * at
        area = float(strips.sum())
        lcf = _ratio(float(strips @ x[cut]), area)
        across = float(strips @ at) / 2
        return Immersion(
            surface,
            volume,
            _ratio(float(volumes @ x), volume),
            _ratio(moment_u, volume),
            _ratio(moment_w, volume),
            area,
            lcf,
            float(strips @ at**2) / 3 - _ratio(across**2, area),
            float(strips @ (x[cut] - lcf) ** 2),
        )

    def section_area_m2(self, x_m: float, draught_m: float) -> float:
        """Upright, between the two nearest sections of each body."""
        z0, z1 = np.minimum(self._z, draught_m)
        rise = self._z[1] - self._z[0]
        spread = (self._y[1] - self._y[0]) / np.where(rise == 0, 1.0, rise)
        middle = self._y[0] + spread * ((z0 + z1) / 2 - self._z[0])
        strips = middle * (z1 - z0) * np.sign(self._length)
        # A body's sections run forward, so where x falls another begins, such as a keel.
        starts, area_m2 = np.flatnonzero(np.diff(self._x) < 0) + 1, 0.0
        for body in np.split(np.arange(len(strips)), starts):
            xs, section = np.unique(self._x[body], return_inverse=True)
            areas = np.bincount(section, strips[body])
            area_m2 += float(np.interp(x_m, xs, areas, left=0, right=0))
        return area_m2

    def _plumb(self, surface: Surface) -> Array:
        cos, sin = math.cos(surface.heel_rad), math.sin(surface.heel_rad)
        return np.asarray(self._z * cos - self._y * sin)

    def _water(self, surface: Surface) -> Array:
        from_middle = self._x - self.lpp_m / 2
        water = surface.level_m + surface.slope * from_middle
        if surface.sag_m:
            sag_m = surface.sag_m * math.cos(surface.heel_rad)
            water += sag_m * (1 - (2 * from_middle / self.lpp_m) ** 2)
        return np.asarray(water)


def _ratio(moment: float, size: float) -> float:
    return moment / size if size > 1e-12 else 0.0
