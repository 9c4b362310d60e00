"""The equilibrium heel of a swinging record, its 95 % interval, and when it has settled."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from analysis.settling.bins import Record, clean_record, make_bins, sort_samples
from analysis.settling.day import Day, DayEvidence
from analysis.settling.steps_and_drift import Change, find_change, find_freeze_s
from analysis.settling.wait import Wait, describe_wait
from analysis.settling.weighted_mean import DRIFT_DEG, MeanEstimate, estimate_mean, wander_variance

_MOST_CHANGES = 3  # steps and drifts that one call looks past
_NEGLIGIBLE_IN_LEARNING_DEG = 0.005
_SHORTEST_S = 10.0
_FEWEST_ROLLS_BY_PERIOD_S = {17.0: 1.6, 20.0: 2.1}  # a part of a slow roll can pass for equilibrium
_CLEAR_SLOPE = 1.5  # standard deviations
_MOST_DRIFT_ODDS = 0.4
_FEWEST_BINS = 8
_UNKNOWN_DEG = 1.0  # the interval of a record too short to show its own swing
_LEAST_U95_DEG = 5e-4
_LONGEST_WAIT_S = 1800.0


@dataclass(frozen=True)
class Estimate:
    """The equilibrium heel of one record, with the half-width of its 95 % interval."""

    heel_deg: float
    u95_deg: float
    settled: bool
    why: str  # a few words for the screen; empty when settled
    remaining_s: float | None  # None when no end is in sight
    swing_deg: float  # rms
    wild: int
    steady_from_s: float | None  # after a step or a drift: average again from this time
    wait: Wait | None = None  # what `why` says, as a value; None when settled


def estimate(
    t_s: ArrayLike, heel_deg: ArrayLike, *, tolerance_deg: float = 0.01, day: Day = ()
) -> Estimate:
    """The equilibrium of a record. One that steps or drifts gives its latest heel, unsettled."""
    evidence, record = DayEvidence.unpack(day), clean_record(t_s, heel_deg)
    if not record.t_s.size:
        return _with_wait(Estimate(0.0, 90.0, False, "", None, 0.0, 0, None), Wait.NO_SAMPLES)
    if (frozen_s := find_freeze_s(record)) is None:
        return _estimate(record, tolerance_deg, evidence, _MOST_CHANGES)
    alive = record.t_s < frozen_s
    before = Record(record.t_s[alive], record.heel_deg[alive], record.wild)
    found = _estimate(before, tolerance_deg, evidence, _MOST_CHANGES)
    return _with_wait(replace(found, remaining_s=None, steady_from_s=None), Wait.STUCK)


def learn(day: Day, t_s: ArrayLike, heel_deg: ArrayLike) -> Day:
    """Add a record to what is known of the day's wind, and of what drives the roll."""
    evidence, record = DayEvidence.unpack(day), clean_record(t_s, heel_deg)
    if not record.t_s.size:
        return evidence.pack()
    mean = _estimate_mean(record, evidence)
    change = _find_change(record, mean, _NEGLIGIBLE_IN_LEARNING_DEG)
    if change and change.certain:
        rest = record.since(change.over_at_s)
        # A drift that never ends may be the wind itself, so it is kept as evidence.
        if change.stepped_at_s is not None or rest.span_s > record.span_s / 2:
            record, mean = rest, _estimate_mean(rest, evidence)
    evidence = replace(evidence, step_deg=_step_deg(record, evidence))
    return (evidence.add(mean) if mean else evidence).pack()


def replay(
    t_s: ArrayLike, heel_deg: ArrayLike, *, tolerance_deg: float = 0.01, day: Day = ()
) -> tuple[Estimate, float | None]:
    """Follow a record as the live screen does.

    Gives the estimate as it stood on stopping, and the seconds from the first sample to when
    it settled (None if it never did).
    """
    t, heel = sort_samples(t_s, heel_deg)
    first = last = 0
    while last < t.size:
        # Once a second, and more seldom after some minutes, which bounds the cost.
        waited_s = t[last] - t[0]
        due_s = max(_SHORTEST_S, np.ceil(waited_s - 1e-6), 1.02 * waited_s if waited_s > 180 else 0)
        last = max(last + 1, int(np.searchsorted(t, t[0] + due_s + 1e-6, "right")))
        now = estimate(t[first:last], heel[first:last], tolerance_deg=tolerance_deg, day=day)
        if now.settled:
            return now, float(t[last - 1] - t[0])
        if now.steady_from_s is not None:
            first = int(np.searchsorted(t, now.steady_from_s))
    return (now if t.size else estimate(t, heel)), None


def _estimate(record: Record, tolerance_deg: float, day: DayEvidence, changes: int) -> Estimate:
    mean = _estimate_mean(record, day)
    whole = _estimate_steady(record, mean, tolerance_deg, day)
    change = _find_change(record, mean, tolerance_deg / 2) if changes else None
    if change is None:
        return _check_later_half(record, whole, tolerance_deg, day)
    end_s = float(record.t_s[-1])
    if not change.certain:
        wait = Wait.MAY_DRIFT if change.stepped_at_s is None else Wait.MAY_HAVE_STEPPED
        doubtful = _with_wait(replace(whole, remaining_s=whole.remaining_s or None), wait)
        return _check_later_half(record, doubtful, tolerance_deg, day)
    if change.stepped_at_s is None and change.over_at_s > end_s:
        return _follow_drift(record, whole, change)
    rest = record.since(change.over_at_s)
    latest = _estimate(rest, tolerance_deg, day, changes - 1)
    if latest.steady_from_s is not None or latest.wait is Wait.DRIFTING:
        return latest
    latest = replace(latest, steady_from_s=float(rest.t_s[0]))
    if change.stepped_at_s is None:
        return _with_wait(latest, Wait.DRIFTED)
    return _with_wait(latest, Wait.STEPPED, ago_s=end_s - change.stepped_at_s)


def _with_wait(found: Estimate, wait: Wait | None, ago_s: float | None = None) -> Estimate:
    return replace(found, settled=wait is None, why=describe_wait(wait, ago_s), wait=wait)


def _estimate_mean(record: Record, day: DayEvidence) -> MeanEstimate | None:
    """None for a record that is too short, or does not move."""
    bins = make_bins(record)
    if bins is None or bins.index.size < _FEWEST_BINS or np.ptp(bins.heel_deg) < 1e-9:
        return None
    return estimate_mean(bins, day.prior(record.span_s))


def _step_deg(record: Record, day: DayEvidence) -> float:
    return min((s for s in (record.resolution_deg, day.step_deg) if s > 0), default=0.0)


def _assumed_step_deg(heel_deg: float) -> float:
    """For a sensor whose value has never changed, only the value's own digits give a hint."""
    return 0.1 if heel_deg and abs(heel_deg - round(heel_deg, 1)) < 1e-9 else 0.01


def _estimate_steady(
    record: Record, mean: MeanEstimate | None, tolerance_deg: float, day: DayEvidence
) -> Estimate:
    """The estimate for a record that is taken to swing about one heel."""
    swing_deg = float(record.heel_deg.std())
    # Rounding averages out only as far as the motion carries the sensor across its steps.
    step_deg = _step_deg(record, day) or _assumed_step_deg(float(record.heel_deg[0]))
    floor_deg = max(step_deg / 2 * float(np.exp(-3 * (swing_deg / step_deg) ** 2)), _LEAST_U95_DEG)
    alone = mean is not None and not day.known
    shortest_s = _SHORTEST_S
    if mean and alone and swing_deg > tolerance_deg / 2:
        periods_s, rolls = zip(*_FEWEST_ROLLS_BY_PERIOD_S.items(), strict=True)
        fewest = float(np.interp(mean.roll_period_s, periods_s, rolls))
        shortest_s = max(shortest_s, fewest * mean.roll_period_s)
    early_s = max(0.0, shortest_s - 1e-3 - record.span_s)
    if mean:
        # A few seconds may show only a small part of one roll.
        least_deg = 2 * swing_deg if record.span_s < _SHORTEST_S / 2 else 0.0
        heel_deg, motion_deg = mean.heel_deg, max(mean.u95_deg, least_deg)
    else:
        heel_deg = float(record.heel_deg.mean())
        at_rest = not early_s and swing_deg <= step_deg and record.t_s.size >= _FEWEST_BINS
        motion_deg = swing_deg if at_rest else max(_UNKNOWN_DEG, 3 * swing_deg)
    u95_deg = float(np.hypot(motion_deg, floor_deg))

    remaining_s: float | None
    if not early_s and u95_deg <= tolerance_deg:
        sloping = mean and alone and _is_sloping(mean, tolerance_deg)
        wait, remaining_s = (Wait.MAY_DRIFT, None) if sloping else (None, 0.0)
    elif not early_s and floor_deg >= tolerance_deg:
        wait, remaining_s = Wait.COARSE_SENSOR, None
    elif mean is None:
        wait, remaining_s = Wait.JUST_STARTED if early_s else Wait.TOO_FEW_SAMPLES, None
    else:
        windy = mean.wind_share > 0.2 and (day.known or record.span_s > 3 * _SHORTEST_S)
        wait = Wait.JUST_STARTED if early_s else Wait.SLOW_WIND if windy else Wait.ROLLING
        remaining_s = _remaining_s(mean, tolerance_deg**2 - floor_deg**2, early_s)
    found = Estimate(heel_deg, u95_deg, False, "", remaining_s, swing_deg, record.wild, None)
    return _with_wait(found, wait)


def _is_sloping(mean: MeanEstimate, tolerance_deg: float) -> bool:
    """Whether a drift may have carried the heel out of the tolerance by the record's end."""
    rise_deg = abs(mean.rise_deg) if abs(mean.rise_deg) > _CLEAR_SLOPE * mean.rise_sd_deg else 0.0
    if mean.drift_odds > _MOST_DRIFT_ODDS:  # the swing is too large to rule one out
        rise_deg = max(rise_deg, DRIFT_DEG)
    return rise_deg / 2 + mean.u95_deg > tolerance_deg


def _remaining_s(mean: MeanEstimate, allowed: float, least_s: float) -> float | None:
    """Wind averages out slowly. The rest falls fast, as roll cancels and winds are ruled out."""
    span_s = mean.bins.span_s
    waits_s = np.append(0.0, np.geomspace(1, _LONGEST_WAIT_S, 120))
    wind = wander_variance((span_s + waits_s) / mean.gust_s)
    roll = (span_s / (span_s + waits_s)) ** 2.7
    share = mean.wind_share
    enough = mean.u95_deg**2 * (share * wind / wind[0] + (1 - share) * roll) <= allowed
    return max(least_s, float(waits_s[enough.argmax()])) if enough.any() else None


def _find_change(record: Record, mean: MeanEstimate | None, negligible_deg: float) -> Change | None:
    if mean is None or record.span_s < _SHORTEST_S - 1e-3:
        return None
    return find_change(mean, negligible_deg)


def _check_later_half(
    record: Record, whole: Estimate, tolerance_deg: float, day: DayEvidence
) -> Estimate:
    """Notice a disturbance of any shape that is over: the later half is far better than all."""
    if record.span_s < 5 * _SHORTEST_S or whole.u95_deg < 1.5 * tolerance_deg:
        return whole
    half = record.since(float(record.t_s[-1]) - record.span_s / 2)
    lately = _estimate_steady(half, _estimate_mean(half, day), tolerance_deg, day)
    if not lately.settled or lately.u95_deg > whole.u95_deg / 4:
        return whole
    u95_deg = max(whole.u95_deg, abs(whole.heel_deg - lately.heel_deg) + lately.u95_deg)
    found = replace(whole, u95_deg=u95_deg, remaining_s=0.0, steady_from_s=float(half.t_s[0]))
    return _with_wait(found, Wait.DISTURBED)


def _follow_drift(record: Record, whole: Estimate, change: Change) -> Estimate:
    """Where a drift will end cannot be told, so the interval reaches past where it is heading."""
    heel_deg = whole.heel_deg + change.past_mean_deg
    reach_deg = abs(change.past_mean_deg) + abs(change.to_come_deg)
    wait_s = change.over_at_s - float(record.t_s[-1]) + _SHORTEST_S
    found = replace(
        whole,
        heel_deg=heel_deg,
        u95_deg=whole.u95_deg + reach_deg,
        remaining_s=wait_s if wait_s < 3 * record.span_s else None,
    )
    return _with_wait(found, Wait.DRIFTING)
