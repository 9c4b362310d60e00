"""The generalised and polar methods, which hold for any hull form. Both rest on the equilibrium

    KN(φ) − HZ = KG·sin φ + TCG·cos φ,   where HZ = M·cos φ / Δ,

and give the fluid KG, before the free-surface correction.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.fitting.reading_table import Array


@dataclass(frozen=True)
class Levers:
    """Heel φ, KN and HZ at each position of a test, and φ₀ and KN₀ at the zero reading."""

    heel_rad: Array
    kn_m: Array
    hz_m: Array
    initial_rad: float
    initial_kn_m: float


def build_levers(
    kn_m: Callable[[Array], Array],
    moments_tm: Sequence[float],
    tangents: Sequence[float],
    displacement_t: float,
    initial_list_deg: float,
) -> Levers:
    """Moments and tangents are counted from the zero reading. `kn_m` takes heel in radians."""
    initial_rad = float(np.radians(initial_list_deg))
    heel_rad = initial_rad + np.arctan(tangents)
    kn = kn_m(np.append(heel_rad, initial_rad))
    hz_m = np.asarray(moments_tm) * np.cos(heel_rad) / displacement_t
    return Levers(heel_rad, kn[:-1], hz_m, initial_rad, float(kn[-1]))


def tcg_degree(test: Levers) -> int:
    """Of the curve of HZ on φ that gives TCG: a cubic, or a line with fewer than five positions."""
    positions = len(set(np.round(test.hz_m / np.cos(test.heel_rad), 9)))
    return 3 if positions >= 5 else 1


def generalised_points(test: Levers) -> tuple[Array, Array]:
    """sin φ and KN − HZ − TCG·cos φ, whose slope is KG. TCG is −HZ upright."""
    hz_upright_m = np.polyfit(test.heel_rad, test.hz_m, tcg_degree(test))[-1]
    return np.sin(test.heel_rad), test.kn_m - test.hz_m + hz_upright_m * np.cos(test.heel_rad)


def polar_points(test: Levers) -> tuple[Array, Array]:
    """sin(φ − φ₀) and (KN − HZ)·cos φ₀ − KN₀·cos φ, whose slope is KG."""
    arm_m = (test.kn_m - test.hz_m) * np.cos(test.initial_rad)
    return (
        np.sin(test.heel_rad - test.initial_rad),
        arm_m - test.initial_kn_m * np.cos(test.heel_rad),
    )


def fluid_kg_m(x: Array, y: Array) -> float:
    """The least-squares slope through either method's points."""
    return float(np.polyfit(x, y, 1)[0])
