"""The ways in which a moored ship and an instrument may move, and which of them fit a record.

A motion is two damped resonances (the ship's roll, and the pendulum's swing or a second wave
train) and sensor noise. Only its shape is fixed here: its size is taken from each record.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.settling.bins import Array, Bins
from analysis.settling.ringdown import fit_ring_down

_MOTIONS = 4096
_FROM_WAVES, _DIRECT = 8, 4  # how many of each kind of roll are kept
_MEMORY_BINS = 24  # the first sifting looks no further back than this
_RING = 100.0  # variance of the roll that a landing leaves, against the lasting roll
_SAME_PERIOD = 0.2  # as the logarithm of a ratio

_Complex = NDArray[np.complex128]


class Motions(NamedTuple):
    """The motions that fit a record best."""

    covariances: Array  # over the bins that have data
    direct: NDArray[np.bool_]  # whether gusts or lines drive the roll, and not waves
    roll_periods_s: Array
    log_weights: Array  # each stands also for the motions of its kind that were not kept


@dataclass(frozen=True)
class _Bank:
    """Each motion's covariance at lag t is the real part of sum(size · exp(pole · t))."""

    poles: _Complex  # motions × (roll, swing, wander)
    sizes: _Complex
    noise: Array  # variance in a bin of one second
    direct: NDArray[np.bool_]


@cache
def _bank() -> _Bank:
    # Multiples of irrational numbers fill the space more evenly than random draws do.
    primes = np.array([2, 3, 5, 7, 11, 13, 17, 19, 23])
    u = np.sqrt(primes)[:, None] * np.arange(1, _MOTIONS + 1) % 1

    def spread(share: Array, low: float, high: float) -> Array:
        return np.asarray(low * (high / low) ** share)

    def resonance(period_s: Array, damping: Array, direct: Array) -> tuple[_Complex, _Complex]:
        # Waves have no lasting slope, so the roll that they drive averages out quickly. What
        # is driven directly, by gusts or lines, does not: `direct` is that share.
        root = np.sqrt(1 - damping**2)
        pole = 2 * np.pi / period_s * (1j * root - damping)
        return pole, np.asarray(1 - 1j * (2 * direct - 1) * damping / root, complex)

    direct = u[2] >= 0.75
    roll, roll_size = resonance(
        spread(u[0], 3.5, 27), spread(u[1], 0.008, 0.3), direct.astype(float)
    )
    swing, swing_size = resonance(
        spread(u[3], 1.8, 7),
        spread(u[4], 0.01, 0.4),
        np.where((u[2] < 0.65) | (u[2] > 0.92), 0.0, 1.0),
    )
    # Wander is here only so that it cannot pass for roll; weighted_mean.py measures it.
    wander = np.where(u[7] < 0.7, 0.0, spread((u[7] - 0.7) / 0.3, 0.005, 10))
    return _Bank(
        poles=np.column_stack((roll, swing, -1 / spread(u[8], 8, 60))),
        sizes=np.column_stack((roll_size, swing_size * spread(u[5], 0.001, 8), wander)),
        noise=spread(u[6], 1e-6, 0.03) * np.where(u[8] < 0.08, 300, 1),
        direct=direct,
    )


def _by_lag(poles: _Complex, sizes: _Complex, noise: Array, width_s: float, lags: int) -> Array:
    """Covariance between bin means, as motions × lags."""
    x = poles * width_s
    terms = np.empty((lags, *x.shape), complex)
    terms[0] = 2 * (np.expm1(x) - x) / x**2
    terms[1] = (np.expm1(x) / x) ** 2
    terms[2:] = np.exp(x)
    np.cumprod(terms[1:], axis=0, out=terms[1:])
    covariance: Array = np.einsum("lmk,mk->ml", terms, sizes).real.copy()
    covariance[:, 0] += noise / width_s
    return covariance


@lru_cache(maxsize=6)
def _predictors(width_s: float) -> tuple[list[Array], Array]:
    """Each motion's prediction filters of every order, and their errors (Levinson-Durbin)."""
    bank = _bank()
    covariance = _by_lag(bank.poles, bank.sizes, bank.noise, width_s, _MEMORY_BINS + 1).T.copy()
    filters, errors = [np.ones((1, _MOTIONS))], [covariance[0]]
    for order in range(1, _MEMORY_BINS + 1):
        last = filters[-1]
        reflection = -np.einsum("im,im->m", last, covariance[order:0:-1]) / errors[-1]
        longer = np.vstack((last, np.zeros(_MOTIONS)))
        longer[1:] += reflection * last[::-1]
        filters.append(longer)
        errors.append(errors[-1] * (1 - reflection**2))
    return filters, np.log(errors)


def _likelihoods(heel: Array, width_s: float) -> Array:
    """Each motion's log likelihood with mean and size unknown (Gohberg-Semencul inverse)."""
    n = heel.size
    order = min(n - 1, _MEMORY_BINS)
    filters, log_errors = _predictors(width_s)
    taps, lag = filters[order], np.arange(order + 1)[:, None]
    pair = np.pad(np.vstack((heel - heel.mean(), np.ones(n))), ((0, 0), (0, n)))
    ahead, behind = pair[:, lag + np.arange(n)], pair[:, n - lag + np.arange(n)]

    def form(i: int, j: int) -> Array:
        products = ahead[i] @ ahead[j].T - behind[i] @ behind[j].T
        return np.asarray(np.einsum("im,im->m", products @ taps, taps))

    ones = np.maximum(form(1, 1), 1e-300)
    misfit = np.maximum(form(0, 0) - form(0, 1) ** 2 / ones, 1e-300)
    log_volume = log_errors[:order].sum(axis=0) - order * log_errors[order] + np.log(ones)
    return np.asarray(-0.5 * (log_volume + (n - 1) * np.log(misfit)))


def _covariances(chosen: NDArray[np.intp], bins: Bins) -> Array:
    bank = _bank()
    poles, sizes = bank.poles[chosen, :2], bank.sizes[chosen, :2]
    by_lag = _by_lag(poles, sizes, bank.noise[chosen], bins.width_s, bins.count)
    bin_numbers = np.arange(bins.count)
    lasting = by_lag[:, np.abs(bin_numbers[:, None] - bin_numbers)]
    x = poles[:, :1] * bins.width_s
    ring = np.exp(x * bin_numbers) * np.expm1(x) / x
    parts = np.stack((ring.real, ring.imag), axis=2)
    return np.asarray(lasting + _RING * parts @ parts.transpose(0, 2, 1))


def _choose_best(
    bins: Bins, heel_deg: Array, share: float = 1.0, possible: NDArray[np.bool_] | bool = True
) -> Motions:
    """The best of each kind of roll, so that the kind which fits less well is not forgotten."""
    bank, seen = _bank(), bins.index
    heel = np.interp(np.arange(bins.count), seen, heel_deg - heel_deg.mean())
    fits = _likelihoods(heel, bins.width_s)
    if seen.size < bins.count:
        # Sifting needs every bin, so the best motion so far fills the dropouts, for that alone.
        best = _covariances(np.array([fits.argmax()]), bins)[0] + 1
        heel = best[:, seen] @ np.linalg.solve(best[np.ix_(seen, seen)], heel[seen])
        fits = _likelihoods(heel, bins.width_s)
    fits = np.where(possible, fits, -np.inf)
    kept, log_weights = [], []
    for kind, most in ((~bank.direct, _FROM_WAVES), (bank.direct, _DIRECT)):
        count, likelihoods = round(share * most), np.exp(fits[kind] - fits[kind].max())
        top = np.argpartition(-likelihoods, count)[:count]
        kept.append(np.flatnonzero(kind)[top])
        log_weights += [np.log(likelihoods.mean() / likelihoods[top].sum())] * count
    chosen = np.concatenate(kept)
    covariances = _covariances(chosen, bins)
    return Motions(
        covariances if seen.size == bins.count else covariances[:, seen[:, None], seen],
        bank.direct[chosen],
        2 * np.pi / np.abs(bank.poles[chosen, 0]),
        np.array(log_weights),
    )


def choose_motions(bins: Bins) -> Motions:
    """The dozen motions of the bank that fit the record best."""
    ringing = fit_ring_down(bins)
    if ringing is None:
        return _choose_best(bins, bins.heel_deg)
    # A large ring-down hides the motion beneath it, so half the list is chosen without it.
    # What rings is the ship or the pendulum, so one of the two has that period. Without this a
    # slow lasting roll could pass for a ring-down over a quick one, which averages out far better.
    periods_s = 2 * np.pi / np.abs(_bank().poles[:, :2])
    apart = np.abs(np.log(periods_s / ringing.period_s)).min(axis=1)
    whole = _choose_best(bins, bins.heel_deg, 0.5)
    beneath = _choose_best(bins, ringing.rest_deg, 0.5, apart < _SAME_PERIOD)
    beneath.covariances[:] += beneath.covariances[:, -1:, -1:] * ringing.covariance
    return Motions._make(np.concatenate(pair) for pair in zip(whole, beneath, strict=True))
