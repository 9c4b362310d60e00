"""Simulated records of a moored ship's heel, about an equilibrium of zero."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

RATE_HZ = 5
_SIZE = 8192
_OMEGA = 2 * np.pi * np.fft.rfftfreq(_SIZE, 1 / RATE_HZ)

KINDS = ("calm", "swell", "ringdown", "dirty", "breeze", "snatching", "regular")
HARD_KINDS = ("buffeted", "slow", "slow buffeted")
STEPPED_KINDS = ("waves", "noise", "slow waves", "slow noise")


def _with_rms(spectrum, rms_deg):
    return spectrum * rms_deg**2 / np.fft.irfft(spectrum)[0]


def _resonance(period_s, damping, forcing):
    natural = 2 * np.pi / period_s
    return forcing / ((natural**2 - _OMEGA**2) ** 2 + (2 * damping * natural * _OMEGA) ** 2)


@dataclass
class Sea:
    """One ship on one day. Each record is a fresh draw of the same motion."""

    kind: str
    spectrum: np.ndarray
    period_s: float
    damping: float
    rng: np.random.Generator

    def record(self, seconds):
        rng = self.rng
        t = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
        noise = np.fft.rfft(rng.normal(size=_SIZE))
        heel = np.fft.irfft(noise * np.sqrt(self.spectrum))[: t.size]
        if self.kind in ("ringdown", "regular"):
            omega = 2 * np.pi / self.period_s
            ring = np.exp(-self.damping * omega * t) * np.cos(omega * t + rng.uniform(0, 7))
            heel += rng.uniform(0.2, 1.0) * ring
        if self.kind == "dirty":
            heel[rng.choice(t.size, 4)] += rng.choice([-1, 1], 4) * rng.uniform(1, 8, 4)
            kept = np.abs(t - rng.uniform(5, seconds - 5)) > rng.uniform(0.5, 1.5)
            t, heel = t[kept], heel[kept]
        return t, heel.round(3)

    def best_weights(self, samples):
        """Those of the best linear mean, which only the true spectrum can give; its variance."""
        lags = np.abs(np.subtract.outer(np.arange(samples), np.arange(samples)))
        weights = np.linalg.solve(np.fft.irfft(self.spectrum)[lags], np.ones(samples))
        return weights / weights.sum(), 1 / weights.sum()


def sea(kind, seed, wind_deg=None, gust_s=None):
    """`snatching` is roll driven by lines and gusts, `regular` roll in a narrow band of waves.

    `dirty` has four wild values and a dropout of 1 to 3 s.
    `buffeted` is roll of any size that white noise drives, and `slow` a period of 20 to 25 s.
    """
    rng = np.random.default_rng([(KINDS + HARD_KINDS).index(kind), seed])
    period_s = rng.uniform(20, 25) if "slow" in kind else rng.uniform(5, 18)
    damping = rng.uniform(0.02, 0.1)
    low, high = {"calm": (0.01, 0.03), "snatching": (0.02, 0.06)}.get(kind, (0.05, 0.2))
    roll_deg = (
        np.exp(rng.uniform(*np.log([0.02, 0.2]))) if kind in HARD_KINDS else rng.uniform(low, high)
    )
    forcing = _OMEGA**2
    if kind == "snatching" or "buffeted" in kind:
        forcing = np.ones(_OMEGA.size)
    elif kind == "regular":
        forcing = np.exp(-0.5 * ((_OMEGA * period_s / (2 * np.pi) - 1.1) / 0.25) ** 2)
    swing = _resonance(rng.uniform(2.5, 5.5), rng.uniform(0.03, 0.2), _OMEGA**2)
    spectrum = (
        _with_rms(_resonance(period_s, damping, forcing), roll_deg)
        + _with_rms(swing, rng.uniform(0.005, 0.04))
        + rng.uniform(0.001, 0.005) ** 2
    )
    if kind == "breeze" or wind_deg:
        gusts = 1 / (1 + (_OMEGA * (gust_s or rng.uniform(8, 40))) ** 2)
        spectrum += _with_rms(gusts, wind_deg or rng.uniform(0.003, 0.015))
    return Sea(kind, spectrum, period_s, damping, rng)


class SteppedShip:
    """A second model, which shares no range or spectrum with `sea`: the roll is stepped in time.

    An inclinometer reads it at 10 Hz, with no pendulum. `waves` are noise in a band around the
    roll's period, and `noise` is white.
    """

    def __init__(self, kind, seed):
        self.kind = kind
        self.rng = np.random.default_rng([100 + STEPPED_KINDS.index(kind), seed])

    def record(self, seconds, step_s=0.1):
        rng = self.rng

        def resonate(force, period_s, damping):
            pole = np.exp(2 * np.pi / period_s * step_s * (1j * np.sqrt(1 - damping**2) - damping))
            return lfilter([1], [1, -2 * pole.real, abs(pole) ** 2], force)

        period_s = rng.uniform(20, 25) if "slow" in self.kind else rng.uniform(4, 16)
        force = rng.normal(size=20_000)
        if "waves" in self.kind:
            force = np.diff(resonate(force, period_s * rng.uniform(0.5, 1.2), 0.25))
        roll = resonate(force, period_s, rng.uniform(0.03, 0.15))[5000:]
        t = np.arange(round(seconds / step_s)) * step_s
        heel = rng.uniform(0.02, 0.15) * roll[: t.size] / roll.std()
        return t, (heel + rng.normal(0, rng.uniform(0.002, 0.008), t.size)).round(3)
