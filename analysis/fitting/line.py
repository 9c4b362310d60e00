"""Least squares of tangent on moment, with an intercept for each series."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from analysis.fitting.reading_table import (
    CLEAR_HEEL_TAN,
    NEAR_ZERO,
    SAME_MOMENT_TM,
    Array,
    Readings,
    usable,
)
from analysis.trial import Point

# Readings are rounded, so even an exact fit leaves this share of doubt in the slope.
_LEAST_U95 = 1e-4


@dataclass(frozen=True)
class Fit:
    """A straight line of tangent on moment, and the GM that its slope gives."""

    slope: float
    """Tangent per t·m."""
    slope_u95: float | None
    gm_m: float | None
    gm_u95_m: float | None
    offsets: Mapping[str, float]
    """Each series' intercept."""
    step: tuple[int, float] | None = None
    """For parallel lines: the first shift of the second line, and its offset from the first."""
    out_of_order: frozenset[int] = frozenset()
    """Shifts whose number puts them on the wrong side of the step."""

    def expected(self, series: str, moment_tm: float, shift: int | None = None) -> float:
        """The tangent on the line that holds at that shift, or on the latest line."""
        tangent = self.offsets.get(series, 0.0) + self.slope * moment_tm
        if self.step and (shift is None or (shift >= self.step[0]) != (shift in self.out_of_order)):
            tangent += self.step[1]
        return tangent

    def residual(self, point: Point, series: str) -> float:
        """The reading less the line."""
        return point.tangent[series] - self.expected(series, point.moment_tm, point.shift)


def fit_line(
    readings: Readings, displacement_t: float | None, step_row: int | None = None
) -> Fit | None:
    """The line through all readings, or two parallel ones that part at `step_row`.

    None if no series has been read at two moments that are clearly apart.
    """
    fit = _least_squares(readings, step_row)
    read_tm = readings.moment_tm[readings.read.any(axis=1)]
    if fit is None or np.ptp(read_tm) < NEAR_ZERO * np.ptp(readings.moment_tm):
        return None
    if fit.slope_u95 is not None:
        u95 = math.hypot(fit.slope_u95, _measure_disagreement(readings, fit.slope, step_row))
        fit = replace(fit, slope_u95=max(u95, _LEAST_U95 * abs(fit.slope)))
    if displacement_t is None or not usable(displacement_t) or displacement_t <= 0:
        return fit
    if fit.slope <= (fit.slope_u95 or 0) or fit.slope * displacement_t < 1e-9:
        return fit
    if fit.slope_u95 is None and fit.slope * np.ptp(read_tm) < CLEAR_HEEL_TAN:
        return fit  # Two zero readings, a little apart because the weights are unequal.
    gm_m = 1 / (fit.slope * displacement_t)
    gm_u95_m = None if fit.slope_u95 is None else gm_m * fit.slope_u95 / fit.slope
    return replace(fit, gm_m=gm_m, gm_u95_m=gm_u95_m)


def find_least_slope_u95(readings: Readings) -> float:
    """The slope's interval if each point is as good as a usual reading says that it is.

    A few points can lie on a line by chance, and an error that follows the heel leaves no residual.
    """
    spread_tm = float(np.linalg.norm(readings.moment_tm - readings.moment_tm.mean()))
    return readings.usual_u95_tan / spread_tm


def residuals(readings: Readings, fit: Fit) -> Array:
    """Each reading less the line, NaN where there is none."""
    line = [
        [fit.expected(n, p.moment_tm, p.shift) for n in readings.names] for p in readings.points
    ]
    return np.asarray(readings.tangent - np.reshape(line, readings.tangent.shape))


def _least_squares(readings: Readings, step_row: int | None) -> Fit | None:
    rows, columns = np.nonzero(readings.read)
    if not len(rows):
        return None
    counts = np.bincount(columns)[columns]

    def centred(values: Array) -> Array:
        return np.asarray(values - np.bincount(columns, values)[columns] / counts)

    tangent, moment = readings.tangent[rows, columns], readings.moment_tm[rows]
    span_tm = float(np.abs(centred(moment)).max())
    if span_tm < SAME_MOMENT_TM * max(1, np.abs(moment).max()):
        return None
    design = centred(moment)[:, None] / span_tm
    later = np.zeros(len(rows))
    if step_row is not None:
        later = (rows >= step_row).astype(float)
        design = np.column_stack([design, centred(later)])
        if np.linalg.det(design.T @ design) < 1e-9:
            return _least_squares(readings, None)
    weights = np.linalg.solve(design.T @ design, design.T)
    solution = weights @ centred(tangent)
    slope = float(solution[0]) / span_tm
    step = 0.0 if step_row is None else float(solution[1])
    level = tangent - slope * moment - step * later
    offsets = {
        readings.series[column].name: float(level[columns == column].mean())
        for column in np.flatnonzero(readings.read.any(axis=0))
    }

    # Stations share the ship's disturbances, so the unit of evidence is the point and not the
    # reading: the scatter is that of the points' mean residuals, and so are the degrees of freedom.
    telling = counts > 1
    at = rows[telling]
    per_point = np.bincount(at)[at]
    squares = (np.bincount(at, centred(level)[telling])[at] ** 2 / per_point**2 / per_point).sum()
    shared = np.stack([np.bincount(at, each[telling])[at] for each in weights], axis=1)
    leverage = 1 / counts[telling] + (design[telling] * shared).sum(axis=1)
    freedom = float(((1 - leverage) / per_point).sum())
    u95 = None
    if freedom > 0.5:
        gain = (np.bincount(rows, weights[0]) ** 2).sum()
        u95 = _student_95(round(freedom)) * math.sqrt(squares / freedom * gain) / span_tm
    fit = Fit(slope, u95, None, None, offsets)
    if step_row is None:
        return fit
    first = readings.points[step_row].shift
    odd = {s for row, s in enumerate(readings.shifts) if (s >= first) != (row >= step_row)}
    return replace(fit, step=(first, step), out_of_order=frozenset(odd))


def _measure_disagreement(readings: Readings, slope: float, step_row: int | None) -> float:
    """How far the farthest station's slope is from the common one, beyond its own scatter.

    A wrong length leaves no residual in the points' means, and any one station may be right.
    """
    if len(readings.stations) < 2:
        return 0.0
    fits = [_least_squares(readings.only(each), step_row) for each in readings.stations.values()]
    excess = [
        (fit.slope - slope) ** 2 - (fit.slope_u95 / 2) ** 2
        for fit in fits
        if fit and fit.slope_u95 is not None
    ]
    return math.sqrt(max([0.0, *excess]))


def _student_95(freedom: int) -> float:
    """Student's two-sided 95 % factor."""
    from scipy.special import stdtrit

    return float(stdtrit(max(freedom, 1), 0.975))
