"""A trial's readings as one table: a row for each point, a column for each series."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from analysis.trial import Point, Series, Trial

Array = NDArray[np.float64]
ReadingKey = tuple[int, str]
"""One reading: its shift and its series."""

# No ship gives more, and the squares of larger figures would overflow.
_LARGEST = 1e12
SAME_MOMENT_TM = 1e-9
NEAR_ZERO = 0.1
"""The share of the largest moment that unequal weights may leave when they change sides."""
CLEAR_HEEL_TAN = math.tan(math.radians(0.1))
"""A change of heel that no instrument fit for the test can miss or get backwards."""


@dataclass(frozen=True, eq=False)
class Readings:
    """The tangents of a trial, with the moment of each row."""

    points: tuple[Point, ...]
    series: tuple[Series, ...]
    moment_tm: Array
    tangent: Array
    """NaN where there is no reading."""

    @classmethod
    def of(cls, trial: Trial) -> Self:
        """Points without a usable reading are left out."""
        series = {each.name: each for each in trial.series}
        points = tuple(
            point
            for point in trial.points
            if usable(point.moment_tm) and any(map(usable, point.tangent.values()))
        )
        for point in points:
            for name in point.tangent:
                series.setdefault(name, Series(name, name))
        tangent = np.array(
            [[point.tangent.get(name, math.nan) for name in series] for point in points], float
        ).reshape(len(points), len(series))
        tangent[~(np.abs(tangent) < _LARGEST)] = math.nan
        moments = np.array([point.moment_tm for point in points], float)
        return cls(points, tuple(series.values()), moments, tangent)

    @property
    def names(self) -> list[str]:
        return [each.name for each in self.series]

    @property
    def shifts(self) -> list[int]:
        return [point.shift for point in self.points]

    @property
    def read(self) -> NDArray[np.bool_]:
        """True where there is a reading."""
        return ~np.isnan(self.tangent)

    @property
    def stations(self) -> dict[str, list[int]]:
        """The columns of each station that has readings."""
        columns: dict[str, list[int]] = {}
        for column in np.flatnonzero(self.read.any(axis=0)):
            columns.setdefault(self.series[column].station, []).append(int(column))
        return columns

    @property
    def usual_u95_tan(self) -> float:
        """The median of the readings' own intervals. 0 unless most readings have one."""
        u95s = [u95 for point in self.points for u95 in point.u95_tan.values() if usable(u95)]
        return median(u95s) if len(u95s) > self.read.sum() / 2 else 0.0

    def places(self, mask: NDArray[np.bool_]) -> frozenset[ReadingKey]:
        """The readings at which the mask is true."""
        rows, columns = np.nonzero(mask & self.read)
        return frozenset(
            (self.points[row].shift, self.series[column].name)
            for row, column in zip(rows, columns, strict=True)
        )

    def without(self, places: Collection[ReadingKey]) -> Self:
        """The same rows and columns, with those readings blank."""
        tangent = self.tangent.copy()
        for row, column in zip(*np.nonzero(self.read), strict=True):
            if (self.points[row].shift, self.series[column].name) in places:
                tangent[row, column] = math.nan
        return replace(self, tangent=tangent)

    def only(self, columns: Collection[int]) -> Self:
        """The same rows and columns, with every other series blank."""
        kept = np.isin(np.arange(len(self.series)), list(columns))
        return replace(self, tangent=np.where(kept, self.tangent, math.nan))

    def robust_slope(self, column: int) -> float | None:
        """The median slope between two readings of a series, which no wild reading can move."""
        read = np.flatnonzero(self.read[:, column])
        read = read[:: len(read) // 200 + 1]
        moment, tangent = self.moment_tm[read], self.tangent[read, column]
        run, rise = moment[:, None] - moment, tangent[:, None] - tangent
        apart = run > max(0.2 * run.max(initial=0), SAME_MOMENT_TM)
        return median(rise[apart] / run[apart]) if apart.any() else None

    def robust_ship_slope(self) -> float:
        """The median over the series that clearly show heel, or 0 if none does."""
        largest_tm = float(np.abs(self.moment_tm).max(initial=0))
        slopes = [self.robust_slope(column) or 0.0 for column in range(len(self.series))]
        clear = sorted(slope for slope in slopes if slope * largest_tm >= CLEAR_HEEL_TAN)
        # Of two stations take the lesser: a wrong unit is more often too large than too small.
        return clear[(len(clear) - 1) // 2] if clear else 0.0


def usable(value: float | None) -> bool:
    """Whether a value is known, finite and small enough to compute with."""
    return value is not None and abs(value) < _LARGEST


def median(values: Array | list[float]) -> float:
    """The median. numpy's own takes 20 ms to load on first use."""
    ranked = np.sort(values)
    return float(ranked[len(ranked) // 2] + ranked[(len(ranked) - 1) // 2]) / 2


def extend_line(at: Array, keys: Array, values: Array) -> Array:
    """Straight lines between the values at rising keys, and on beyond both ends."""
    first, last = np.diff(values)[[0, -1]] / np.maximum(np.diff(keys)[[0, -1]], 1e-12)
    beyond = first * np.minimum(at - keys[0], 0) + last * np.maximum(at - keys[-1], 0)
    return np.asarray(np.interp(at, keys, values) + beyond)
