"""The dying roll that a landed weight leaves, where it stands out from the lasting motion."""

from typing import NamedTuple

import numpy as np

from analysis.settling.bins import Array, Bins

_PERIODS_S = np.geomspace(2.0, 24.0, 72)
_POLES = (2 * np.pi / _PERIODS_S[:, None] * (1j - np.array([0.02, 0.08]))).ravel()
_SHORTEST_S, _LONGEST_S = 1.8, 27.0  # the periods that motion.py has motions for
_FEWEST_ROLLS = 2.0  # less of any roll can pass for a ring-down
_MOST_LEFT = 0.05  # of the variance, once the ring-down is taken out
_PLAY_PER_S = 0.03  # how far the fitted frequency and decay may still be off


class RingDown(NamedTuple):
    """A dying roll that explains nearly all of a record."""

    period_s: float
    rest_deg: Array  # the heel without it
    covariance: Array  # in units of the variance of that rest


def fit_ring_down(bins: Bins) -> RingDown | None:
    """The dying roll that fits the record best, if it leaves little unexplained."""
    t = bins.index * bins.width_s
    poles = _POLES[
        (_POLES.imag * t[-1] > 2 * np.pi * _FEWEST_ROLLS) & (_POLES.imag * bins.width_s < np.pi)
    ]
    if not poles.size or t.size < 20:
        return None
    heel = bins.heel_deg - bins.heel_deg.mean()
    rings = np.exp(poles[:, None] * t)
    pole = poles[(np.abs(rings @ heel) ** 2 / (np.abs(rings) ** 2).sum(axis=1)).argmax()]

    for _ in range(4):  # Gauss-Newton: a shift of the pole adds t times the ring
        ring = np.exp(pole * t)
        parts = np.column_stack((ring.real, -ring.imag, t * ring.real, -t * ring.imag))
        found = np.linalg.lstsq(np.column_stack((parts, np.ones(t.size))), heel)[0]
        size = complex(*found[:2])
        shift = complex(*found[2:4]) / size if size else 0j
        pole += shift / max(1.0, abs(shift) * t[-1] / 2)
        if pole.real >= 0:  # a roll that grows is the waves' doing
            return None
    rest, period_s = heel - parts @ found[:4], 2 * np.pi / abs(pole)
    if not (0 < rest.var() < _MOST_LEFT * heel.var() and _SHORTEST_S < period_s < _LONGEST_S):
        return None
    parts[:, 2:] *= _PLAY_PER_S
    covariance = min(abs(size) ** 2 / rest.var(), 1e5) * parts @ parts.T
    return RingDown(period_s, rest, covariance)
