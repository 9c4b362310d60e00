"""The equilibrium of a binned record, over every likely motion and every strength of wind.

Each motion with each wind gives a generalised least-squares mean and its variance, and counts
by how well it explains the record. Arrays are motions × gust times × wind strengths.
docs/sampler.md gives the equations, with the same symbols.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analysis.settling.bins import Array, Bins
from analysis.settling.motion import choose_motions

# Slow wind is heel that wanders: its rms W, and the time tau in which it forgets where it was.
WIND_DEG = np.append(0.0, np.geomspace(0.0015, 1.0, 15))
GUST_S = np.array([4.0, 15.0, 60.0])

DRIFT_DEG = 0.06  # from a record's start to its end: 0.002° a second for half a minute

_WIND_TERMS = 12  # slow cosines that describe the wander
_RIVALS = 3  # motions under which steps and drifts are tried
_TINY = 1e-12


@dataclass(frozen=True)
class Prior:
    """What is expected before a record is seen."""

    wind_odds: Array
    """The log probability of each gust time and strength."""
    direct: float
    """The probability that gusts or lines drive the roll, and not waves."""


@dataclass(frozen=True)
class MeanEstimate:
    """The equilibrium of a record that is taken to swing about one heel."""

    heel_deg: float
    u95_deg: float
    wind_share: float  # of the squared interval: wind that is likely, not just possible
    gust_s: float
    roll_period_s: float
    rise_deg: float  # of a straight line through the record, from its start to its end
    rise_sd_deg: float
    drift_odds: float  # the likelihood of a rise or fall of DRIFT_DEG, against that of none
    wind_fit: Array  # log likelihood of each gust time and wind strength
    direct_fit: float  # log likelihood of a directly driven roll, against one that waves drive
    bins: Bins
    prior: Prior
    covariances: Array  # of the best motions


def wander_variance(x: Array) -> Array:
    """g(x): the share of the wind's variance that stays in a mean over x gust times."""
    return np.asarray(2 * (np.expm1(-x) + x) / x**2)


def estimate_mean(bins: Bins, prior: Prior) -> MeanEstimate:
    """Average the means of all motions and winds, each by its probability p."""
    motions = choose_motions(bins)
    fits = _Fits(bins, motions.covariances, (bins.index[None] + 0.5) / bins.count)
    evidence = fits.log_likelihood + motions.log_weights[:, None, None]
    drive_odds = np.log(np.where(motions.direct, prior.direct, 1 - prior.direct))[:, None, None]
    log_p = evidence + drive_odds + prior.wind_odds
    p = np.exp(log_p - log_p.max())
    p /= p.sum()
    heel_deg = float((p * fits.mu).sum())
    u95_deg = _find_half_width(fits.mu - heel_deg, np.sqrt(fits.v), p)

    by_motion = p.sum(axis=(1, 2))
    by_gust = (p * fits.v_wind).sum(axis=(0, 2)) + _TINY**3
    likely_v_wind = np.quantile(fits.v_wind, 0.5, weights=p, method="inverted_cdf")
    wind_fit = _log_sum(evidence + drive_odds, 0)
    motion_fit = _log_sum(evidence + prior.wind_odds, (1, 2))
    a, b = fits.a[..., 0], fits.b[..., 0]
    rise_deg = float((p * b / a).sum())
    rise_variance = np.maximum(fits.Q - b**2 / a, 0) / (fits.n - 4) / a + (b / a - rise_deg) ** 2
    d = np.array([DRIFT_DEG, -DRIFT_DEG])[:, None, None, None]
    log_gain = -(fits.n - 1) / 2 * np.log(np.maximum(1 + (d**2 * a - 2 * d * b) / fits.Q, _TINY))
    log_drift_odds = _log_sum(log_p + log_gain, (0, 1, 2, 3)) - _log_sum(log_p, (0, 1, 2))
    return MeanEstimate(
        heel_deg=heel_deg,
        u95_deg=u95_deg,
        wind_share=min(1.0, float(1.96**2 * likely_v_wind / u95_deg**2)),
        gust_s=float(np.exp(by_gust @ np.log(_gust_times_s(bins.span_s)) / by_gust.sum())),
        roll_period_s=float(np.exp(by_motion @ np.log(motions.roll_periods_s))),
        rise_deg=rise_deg,
        rise_sd_deg=float(np.sqrt((p * rise_variance).sum())),
        drift_odds=float(np.exp(np.minimum(log_drift_odds, 100.0)) / 2),
        wind_fit=wind_fit - wind_fit.max(),
        direct_fit=float(
            _log_sum(motion_fit[motions.direct], 0) - _log_sum(motion_fit[~motions.direct], 0)
        ),
        bins=bins,
        prior=prior,
        covariances=motions.covariances[np.argsort(-by_motion)[:_RIVALS]],
    )


def try_shapes(mean: MeanEstimate, shapes: Array, usual_deg: float) -> tuple[Array, Array]:
    """For each shape, the log odds B that it adds against motion and wind alone, and its size d."""
    fits = _Fits(mean.bins, mean.covariances, shapes)
    d = fits.b / fits.a
    Q = fits.Q[..., None]
    Q_h = np.maximum(Q - d * fits.b, _TINY * Q)
    # A size that is free to be anything pays for that freedom.
    price = np.log1p((usual_deg**2 + 3 * d**2) * fits.a * (fits.n - 1) / Q_h)
    log_B = -0.5 * (price + (fits.n - 1) * np.log(Q_h / Q))
    plain = fits.log_likelihood + mean.prior.wind_odds
    odds = plain[..., None] + log_B
    total = _log_sum(odds, (0, 1, 2))
    return total - _log_sum(plain, (0, 1, 2)), (np.exp(odds - total) * d).sum(axis=(0, 1, 2))


class _Fits:
    """Least squares under each motion C and wind; the shapes h are further terms, tried singly."""

    def __init__(self, bins: Bins, C: Array, h: Array) -> None:
        self.n = n = bins.index.size
        J = min(_WIND_TERMS, n // 4)
        Phi, r = _wind_terms(bins.count, bins.width_s, J)
        middle = bins.heel_deg.mean()
        rows = np.vstack((np.ones(n), Phi[:, bins.index], bins.heel_deg - middle, h))
        white, log_det_C = _whiten(C, rows)

        # Take the unknown mean out of every other row.
        ones = white[:, :1]
        w = (ones**2).sum(axis=2, keepdims=True)
        means = white[:, 1:] @ ones.transpose(0, 2, 1) / w
        white = white[:, 1:] - means * ones
        Phi, y_and_h = white[:, :J], white[:, J:]

        # On the eigenvectors V of G, every strength of wind costs only a few sums.
        G = (Phi @ Phi.transpose(0, 2, 1))[:, None] * r[:, :, None] * r[:, None, :]
        lam, V = np.linalg.eigh(G)
        lam = np.maximum(lam, _TINY * lam[..., -1:])[:, :, None]
        to_axes = (V * r[:, :, None]).transpose(0, 1, 3, 2)
        along = to_axes @ (Phi @ y_and_h.transpose(0, 2, 1))[:, None]
        z, z_h, c = along[..., :1], along[..., 1:], to_axes @ means[:, None, :J]
        Q_0 = (y_and_h[:, :1] ** 2).sum(axis=2, keepdims=True) + _TINY**2
        quick = np.maximum(Q_0 - (1 / lam @ z**2)[..., 0], _TINY * Q_0) / (n - 1 - J)
        s = WIND_DEG**2 / quick  # the motion's size is told by what wind cannot explain
        growth = 1 + s[..., None] * lam
        k = s[..., None] / growth

        self.Q = np.maximum(Q_0 - (k @ z**2)[..., 0], _TINY * Q_0)
        log_volume = log_det_C[:, None, None] + np.log(w) + np.log(growth).sum(axis=3)
        self.log_likelihood = -0.5 * (log_volume + (n - 1) * np.log(self.Q))
        self.mu = middle + means[:, J, None] - (k @ (c * z))[..., 0]
        sigma2 = self.Q / (n - 3)
        g = wander_variance(bins.span_s / _gust_times_s(bins.span_s))[:, None]
        self.v_wind = sigma2 * ((k @ c**2)[..., 0] + s * g)
        self.v = sigma2 / w + self.v_wind

        y, h = y_and_h[:, None, None, :1], y_and_h[:, None, None, 1:]
        self.a = np.maximum((h**2).sum(axis=4) - k @ z_h**2, _TINY)
        self.b = (h * y).sum(axis=4) - k @ (z_h * z)


def _gust_times_s(span_s: float) -> Array:
    """A record of many minutes can show, and suffer from, slower wander than a reading can."""
    return np.asarray(GUST_S * np.power(max(1.0, span_s / 300), [0.5, 0.75, 1.0]))


@lru_cache(maxsize=256)
def _wind_terms(count: int, width_s: float, terms: int) -> tuple[Array, Array]:
    """The cosines Phi over the record, and the rms r of each in a wind of 1°, by gust time."""
    place = np.arange(count)
    Phi = np.cos(np.pi * np.arange(1, terms + 1)[:, None] * (place + 0.5) / count)
    apart_s = width_s * np.abs(place[:, None] - place)
    alike = np.exp(-apart_s / _gust_times_s(count * width_s)[:, None, None])
    return Phi, np.sqrt((Phi @ alike * Phi).sum(axis=2)) * 2 / count


def _whiten(C: Array, rows: Array) -> tuple[Array, Array]:
    """Rows with each motion's correlation taken out, and the log determinants."""
    from scipy.linalg import solve_triangular

    L = np.linalg.cholesky(C)
    white = [solve_triangular(each, rows.T, lower=True, check_finite=False).T for each in L]
    return np.array(white), 2 * np.log(np.diagonal(L, axis1=1, axis2=2)).sum(axis=1)


def _log_sum(logs: Array, axis: int | tuple[int, ...]) -> Array:
    top = logs.max(axis=axis, keepdims=True)
    return np.asarray(np.log(np.exp(logs - top).sum(axis=axis)) + top.squeeze(axis))


def _find_half_width(offsets: Array, deviations: Array, p: Array) -> float:
    """The half-width that holds 95 % of a mixture of normal distributions."""
    from scipy.special import ndtr

    counts = p > 1e-5
    offsets, deviations, p = offsets[counts], deviations[counts], p[counts]
    widths = np.geomspace(deviations.min(), (np.abs(offsets) + 3 * deviations).max(), 12)
    for _ in range(2):
        z = (widths[:, None] + np.array([1, -1])[:, None, None] * offsets) / deviations
        held = (ndtr(z).sum(axis=0) - 1) @ p / p.sum()
        width = float(np.interp(0.95, held, widths))
        above = int(np.clip(np.searchsorted(held, 0.95), 1, widths.size - 1))
        widths = np.linspace(widths[above - 1], widths[above], 6)
    return width
