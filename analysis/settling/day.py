"""What a station's earlier records show of the day, and what is expected without them."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from analysis.settling.bins import Array
from analysis.settling.weighted_mean import GUST_S, WIND_DEG, MeanEstimate, Prior

Day = tuple[float, ...]
"""A `DayEvidence` as the log stores it."""

_WINDS = (GUST_S.size, WIND_DEG.size)
_KEPT = 0.9  # the share of the day's evidence that outlasts one more reading
_WEATHER_CHANGES = 0.05  # the chance that the day so far says nothing of the next reading
_MOST_LOG_ODDS = 20.0

# Before the evidence: a record's length, the chance of no slow wind or drift, and the chance that
# gusts or lines drive the roll. Half a minute cannot show slow wind, so a record on its own has to
# assume fair weather or never settle. It is given that trust once, at 30 s. A shorter record cannot
# even show a drift. One that has not settled by then is likely to be rough, and each further look
# is one more chance of a wrong call. A long record, or a zero reading, has to show calm.
_BY_SPAN_S = (
    (29.0, 0.3, 0.5),
    (29.5, 0.995, 0.25),
    (31.2, 0.995, 0.25),
    (32.0, 0.75, 0.5),
    (60.0, 0.75, 0.5),
    (240.0, 0.15, 0.5),
)


@dataclass(frozen=True, eq=False)
class DayEvidence:
    """The size and period of the roll are left out: each record shows its own."""

    step_deg: float = 0.0
    """The sensor's step, or 0 if no record has shown it."""
    wind_fit: Array = field(default_factory=lambda: np.zeros(_WINDS))
    """The log likelihood of each gust time and strength of wind."""
    direct_fit: float = 0.0
    """The log likelihood of a directly driven roll, against one that waves drive."""

    @classmethod
    def unpack(cls, day: Day) -> Self:
        """Values that are no day count as no evidence. Older logs lack the last value."""
        values, end = np.asarray(day, float), 1 + GUST_S.size * WIND_DEG.size
        if values.shape not in ((end,), (end + 1,)) or not np.isfinite(values).all():
            return cls()
        direct_fit = float(np.clip(values[end:].sum(), -_MOST_LOG_ODDS, _MOST_LOG_ODDS))
        return cls(max(0.0, float(values[0])), values[1:end].reshape(_WINDS), direct_fit)

    def pack(self) -> Day:
        """A few dozen short numbers."""
        wind_fit = np.maximum(self.wind_fit - self.wind_fit.max(), -_MOST_LOG_ODDS)
        step_deg = float(f"{self.step_deg:.3g}")
        return (step_deg, *wind_fit.round(2).ravel().tolist(), round(self.direct_fit, 2))

    @property
    def known(self) -> bool:
        """Whether an earlier record has shown the weather."""
        return bool(self.wind_fit.any())

    def add(self, mean: MeanEstimate) -> Self:
        """The evidence with one more record's."""
        wind_fit = _KEPT * self.wind_fit + mean.wind_fit
        direct_fit = _KEPT * self.direct_fit + mean.direct_fit
        return replace(self, wind_fit=wind_fit, direct_fit=direct_fit)

    def prior(self, span_s: float) -> Prior:
        """What to expect of a record of this length. Strong winds are rare in a test."""
        seen_s = np.inf if self.known else span_s
        spans_s, *chances = zip(*_BY_SPAN_S, strict=True)
        calm, direct = (np.interp(seen_s, spans_s, each) for each in chances)
        windy = 1 / (1 + (WIND_DEG[1:] / 0.02) ** 2) / (1 + (0.005 / WIND_DEG[1:]) ** 2)
        winds = np.tile(np.append(calm, (1 - calm) * windy / windy.sum()), (GUST_S.size, 1))
        drives = _update(np.array([direct, 1 - direct]), np.array([self.direct_fit, 0.0]))
        return Prior(np.log(_update(winds, self.wind_fit)), float(drives[0]))


def _update(usual: Array, log_likelihood: Array) -> Array:
    """Bayes' rule, with room left for a change in the weather."""
    today = usual * np.exp(log_likelihood - log_likelihood.max())
    changed = _WEATHER_CHANGES * usual / usual.sum()
    return np.asarray((1 - _WEATHER_CHANGES) * today / today.sum() + changed)
