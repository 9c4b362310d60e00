"""Why the plot is not straight, and whether that matters. docs/diagnosis.md gives the method."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analysis.diagnosis.advice import (
    Fault,
    advise,
    advise_early_scatter,
    advise_rival,
    advise_scatter,
    advise_too_early,
)
from analysis.diagnosis.gauge import NOT_WIND, Gauge
from analysis.diagnosis.model_comparison import Candidate, ModelComparison, Ranking
from analysis.diagnosis.patterns import Pattern, build_families
from analysis.fitting.hull_bend import Bend, estimate_hull_form_error
from analysis.fitting.line import Fit, fit_line, residuals
from analysis.fitting.reading_table import (
    CLEAR_HEEL_TAN,
    NEAR_ZERO,
    Array,
    ReadingKey,
    Readings,
)
from analysis.rules.limits import Profile
from analysis.trial import Finding, Trial

_WORTH_A_NOTE = 0.01
_UPRIGHT_DEG = 0.1
_HIDDEN_LIQUID = 2.0
"""Loose liquid tilts the line as well as bending it, and the plot shows only the bend."""
_MOST_FAULTS = 3
_MOST_READINGS = 1000
"""A longer table is judged by its scatter alone, to bound time and memory."""
_FURTHER_FAULT = math.log(5)
_RIVAL = 0.12
"""A second cause is named when it is at least this likely against the first."""
_EXPLAINED = 1.5
"""Scatter that the wind gauge explains may be this much larger before it asks for action."""
_SOUND_RESIDUAL = 0.7
"""Sound tests show residuals up to this part of the deviation that asks for action."""


@dataclass(frozen=True)
class Diagnosis:
    """What the plot shows, and what follows from it for the fit and the rules."""

    findings: tuple[Finding, ...] = ()
    flagged: frozenset[ReadingKey] = frozenset()
    rejected: frozenset[ReadingKey] = frozenset()
    """The flagged readings that must be dealt with."""
    odd_series: frozenset[str] = frozenset()
    """Series that do not count as agreeing with the rest."""
    step_row: int | None = None
    """Where steady wind's second line starts."""
    slope_doubt: float = 0.0
    """The share by which the slope would change if the faults, or a rival, were taken out."""
    like_hull_form: bool = False
    """Whether a curve that is not known could have given the first fault."""
    ship_fault: float = 0.0
    """The largest fault that moves all stations alike, as a share of the largest heel."""


@dataclass(frozen=True)
class _Plot:
    readings: Readings
    trial: Trial
    profile: Profile
    largest_tan: float
    bend: Bend
    gauge: Gauge

    def deviations(self, pattern: Pattern) -> Array:
        """How far a pattern moves each reading, as a share of the largest tangent."""
        columns = np.arange(len(self.readings.series))
        return np.outer(pattern.deviation, np.isin(columns, pattern.family.columns or columns))

    def take_out(self, patterns: list[Pattern]) -> Readings:
        """The readings with these patterns taken out, except a step that the fit allows for."""
        moved = sum(self.deviations(each) for each in patterns if each.cause != "steady_wind")
        return replace(self.readings, tangent=self.readings.tangent - moved * self.largest_tan)

    def fit_without(
        self, patterns: list[Pattern], step_row: int | None, straightened: bool = False
    ) -> tuple[Fit | None, float]:
        """The line once these patterns are taken out, and its largest residual.

        A known bend is always taken out too, and an assumed one if `straightened`.
        """
        rest = self.take_out(patterns)
        if self.bend.known or straightened:
            rest = self.bend.straighten(rest, step_row)
        fit = fit_line(rest, self.trial.displacement_t, step_row)
        worst = float(np.nanmax(np.abs(residuals(rest, fit)))) if fit else 0.0
        return fit, worst / self.largest_tan

    def limit(self, key: str) -> float:
        return self.profile.threshold(key) / 100


def diagnose(
    readings: Readings, trial: Trial, profile: Profile, bend: Bend, gauge: Gauge = Gauge.UNKNOWN
) -> Diagnosis:
    """Name the causes of what is off the line, the likeliest first."""
    largest_tan = readings.robust_ship_slope() * float(np.abs(readings.moment_tm).max(initial=0))
    freedom = readings.read.sum() - readings.read.any(axis=0).sum() - 1
    if largest_tan < CLEAR_HEEL_TAN or freedom < 1 or fit_line(readings, None) is None:
        return Diagnosis()
    plot = _Plot(readings, trial, profile, largest_tan, bend, gauge)
    shapes = build_families(readings) if readings.read.sum() <= _MOST_READINGS else []
    if gauge is Gauge.CONFIRMS:
        shapes = [family for family in shapes if family.cause not in NOT_WIND]
    heel = bend.subtract_from(readings).tangent / largest_tan
    doubts, weather = bend.main_doubts / largest_tan, readings.usual_u95_tan / 2 / largest_tan
    rankings, rough = _explain(ModelComparison(readings, shapes, heel, doubts, weather))
    rankings = [each for each in rankings if _size(each.candidates[0].pattern) >= _WORTH_A_NOTE]
    if not rankings:
        return Diagnosis(_judge_scatter(plot, [], None) if rough else ())
    first = rankings[0]
    # Parallel lines have three unknowns, so four points all but fit them by chance.
    fewest = 5 if first.candidates[0].pattern.cause == "steady_wind" else 4
    causes = [each.pattern.cause for each in _find_contenders(first)]
    # From one side alone, a tight mooring and a slack tank look the same.
    one_sided = "restraint" in causes and _is_one_sided(readings) and trial.shifts_to_come > 0
    if one_sided and "free_surface" not in causes:
        causes.insert(1, "free_surface")
    unclear = trial.shifts_to_come > 0 and _probability_of_first(first) < 0.55
    if len(readings.points) < fewest or unclear or one_sided:
        fault = _locate_fault(plot, first.candidates[0], [], None)
        if one_sided:  # Its size would rest on a slope that is not known.
            fault = replace(fault, size=plot.fit_without([], None)[1])
        finding = advise_too_early(fault, causes, readings, profile)
        return Diagnosis((finding,), ship_fault=fault.ship_size)
    return _report(plot, rankings, rough)


def _is_one_sided(readings: Readings) -> bool:
    lesser, greater = sorted((readings.moment_tm.max(), -readings.moment_tm.min()))
    return bool(lesser <= NEAR_ZERO * greater)


def _explain(comparison: ModelComparison) -> tuple[list[Ranking], bool]:
    """A ranking of causes for each fault found, and whether what they leave is rough.

    Two faults together look like scatter to a comparison of one at a time, so the best few are
    each tried as the start of a chain.
    """
    alone = comparison.rank()
    if not alone.candidates or (alone.candidates[0].log_odds < 0 and alone.rough < 0.5):
        return [], alone.rough > 0.5
    best_odds, best, rough = 0.0, [], alone.rough
    for start in alone.candidates[:3]:
        odds, chain = start.log_odds, [start.pattern]
        while True:
            rest = comparison.rank(chain)
            further = rest.candidates[0]
            if further.log_odds < _FURTHER_FAULT or len(chain) == _MOST_FAULTS:
                break
            odds += further.log_odds - _FURTHER_FAULT
            chain.append(further.pattern)
        if odds > best_odds:
            best_odds, best, rough = odds, chain, rest.rough
        if best and rough < 0.5 and len(best) == 1:
            break
    if len(best) < 2:
        return ([alone] if best else []), rough > 0.5

    # Each fault was chosen while later ones still blurred it, so choose again given the others.
    rankings = []
    for pattern in list(best):
        best = [each for each in best if each is not pattern]
        ranking = comparison.rank(best)
        if ranking.candidates[0].log_odds > 0:
            best.append(ranking.candidates[0].pattern)
            rankings.append(ranking)
    return sorted(rankings, key=lambda each: -each.candidates[0].log_odds), rough > 0.5


def _size(pattern: Pattern) -> float:
    return float(np.abs(pattern.deviation).max())


def _probability_of_first(ranking: Ranking) -> float:
    """The probability of the likeliest cause."""
    odds = np.array([0.0, *(each.log_odds for each in ranking.candidates)])
    return float(np.exp(odds[1] - np.logaddexp.reduce(odds)))


def _find_contenders(ranking: Ranking) -> list[Candidate]:
    least = ranking.candidates[0].log_odds + math.log(_RIVAL)
    return [each for each in ranking.candidates if each.log_odds >= least]


def _locate_fault(
    plot: _Plot, candidate: Candidate, others: list[Pattern], step_row: int | None
) -> Fault:
    """Where a pattern lies, and whether it is large enough to act on."""
    pattern = candidate.pattern
    moved = np.abs(plot.deviations(pattern)) * plot.readings.read
    size = _size(pattern)
    off = moved > (min(0.005, size / 2) if pattern.cause == "restraint" else 0)
    if pattern.family.kind == "bend":
        off = moved > size / 4
    elif pattern.family.kind == "slope":
        off = plot.readings.read & moved.any(axis=0)

    # With two stations, or several slopes, there is no majority to say which station is wrong.
    placed = pattern.cause != "stations_disagree" or (
        len(plot.readings.stations) > 2
        and candidate.certainty > 0.7
        and all(each.cause != pattern.cause for each in others)
    )
    matters = _matters(plot, pattern, placed, others, step_row)
    return Fault(pattern, off, size, matters, placed, _is_like_hull_form(plot, pattern), plot.gauge)


def _is_like_hull_form(plot: _Plot, pattern: Pattern) -> bool:
    """Hull form bends both sides alike. With a list, it may bend the end of one side alone."""
    if plot.bend.known or pattern.family.kind == "bend":
        return not plot.bend.known
    moment_tm, off = plot.readings.moment_tm, pattern.deviation != 0
    at_ends = pattern.cause == "gust" and set(moment_tm[off]) <= {moment_tm.min(), moment_tm.max()}
    if abs(plot.trial.initial_list_deg or 0.0) > _UPRIGHT_DEG:
        return at_ends or pattern.cause == "restraint"
    return at_ends and bool(pattern.deviation.min() < 0 < pattern.deviation.max())


def _matters(
    plot: _Plot, pattern: Pattern, placed: bool, others: list[Pattern], step_row: int | None
) -> bool:
    """Whether a fault is large in the plot, or could put GM too far off."""
    faulty, worst = plot.fit_without(others, step_row)
    allowed = plot.limit("deviation_percent")
    # A step leaves small residuals, but one that is not wind means that something has moved.
    clear = plot.gauge is Gauge.RULES_OUT and pattern.cause == "steady_wind"
    if _size(pattern) > allowed * (1 if clear or worst > _SOUND_RESIDUAL * allowed else 1.5):
        return True
    corrected, _ = plot.fit_without([*others, pattern], step_row)
    if (
        not (faulty and corrected)
        or min(faulty.slope, corrected.slope) <= 0
        or plot.trial.shifts_to_come
    ):
        return False
    error = corrected.slope / faulty.slope - 1
    # Hull form raises GM too. Loose liquid also tilts the line by an amount that no plot shows.
    bend = 0.0
    if not plot.bend.known:
        rest = plot.take_out([*others, pattern])
        bend = max(estimate_hull_form_error(plot.trial, rest, corrected).expected, 0.0)
    doubt = (corrected.slope_u95 or 0) / corrected.slope
    if pattern.cause == "free_surface":
        doubt = abs(error) / 2 + doubt
    total = abs((error if placed else abs(error)) + bend)
    return max(total, abs(error)) + min(doubt, abs(error) / 2) > max(
        plot.limit("gm_error_percent"), 1.5 * bend
    )


def _report(plot: _Plot, rankings: list[Ranking], rough: bool) -> Diagnosis:
    readings = plot.readings
    patterns = [ranking.candidates[0].pattern for ranking in rankings]
    step_row = _step_row(patterns)
    faults = [
        _locate_fault(
            plot, ranking.candidates[0], patterns[:index] + patterns[index + 1 :], step_row
        )
        for index, ranking in enumerate(rankings)
    ]
    flagged = frozenset().union(*(readings.places(each.off) for each in faults if each.local))
    rest = fit_line(readings.without(flagged), plot.trial.displacement_t, step_row)

    findings: list[Finding] = []
    liquid = [each for each in faults if each.pattern.cause == "free_surface" and each.matters]
    rivals = _find_contenders(rankings[0])[1:2] if len(faults) == 1 else []
    rival = _locate_fault(plot, rivals[0], [], None) if rivals else None
    for fault in faults:
        if liquid and fault is not liquid[0] and not fault.pattern.family.columns:
            continue  # Liquid takes many shapes, and every shift is to be repeated anyway.
        alone = flagged == readings.places(fault.off)
        finding = advise(fault, rival, readings, rest, plot.profile, alone)
        if fault.placed or all(each.cause != finding.cause for each in findings):
            findings.append(finding)
        if rival and (fault.matters or rival.matters):
            doubtful = _rival_changes_gm(plot, fault, rival, step_row)
            findings.append(advise_rival(rival, doubtful, readings, plot.profile))
    if rough and not liquid:
        findings += [f for f in _judge_scatter(plot, patterns, step_row) if f.severity == "action"]

    serious = [each for each in faults if each.matters]
    odd = frozenset(
        name
        for each in serious
        if each.pattern.cause in ("stations_disagree", "instrument_slip")
        for name in each.series(readings)
    )
    rejected = frozenset().union(*(readings.places(each.off) for each in serious if each.local))
    bent = [readings.places(each.off) for each in faults if each.pattern.family.kind == "bend"]
    doubt = _slope_doubt(plot, patterns, rival)
    return Diagnosis(
        tuple(findings),
        flagged.union(*bent),
        rejected,
        odd,
        step_row,
        doubt,
        faults[0].like_hull_form,
        max(each.ship_size for each in faults),
    )


def _slope_doubt(plot: _Plot, patterns: list[Pattern], rival: Fault | None) -> float:
    # Stations that disagree widen the fit's interval by themselves.
    accounts = [[each for each in patterns if each.family.kind != "slope"]]
    if rival and rival.pattern.family.kind != "slope":
        accounts.append([rival.pattern])
    ours = plot.fit_without([], _step_row(patterns))[0]
    corrected = [plot.fit_without(account, _step_row(account))[0] for account in accounts]
    doubts = [
        abs(each.slope / ours.slope - 1) for each in corrected if each and ours and ours.slope
    ]
    if any(each.cause == "free_surface" for each in patterns):
        doubts = [_HIDDEN_LIQUID * each for each in doubts]
    # If the station that is right lies at the very edge of that interval, half the tests miss it.
    doubts += [_size(each) / 3 for each in patterns if each.family.kind == "slope"]
    return max(doubts, default=0.0)


def _step_row(patterns: list[Pattern]) -> int | None:
    steps = [each.deviation for each in patterns if each.cause == "steady_wind"]
    return int(np.flatnonzero(steps[0])[0]) if steps else None


def _rival_changes_gm(plot: _Plot, fault: Fault, rival: Fault, step_row: int | None) -> bool:
    """Whether a step taken for steady wind has another explanation with a very different GM."""
    if plot.trial.shifts_to_come > 0 or fault.pattern.cause != "steady_wind" or not fault.matters:
        return False
    ours, theirs = plot.fit_without([], step_row)[0], plot.fit_without([rival.pattern], None)[0]
    if not (ours and theirs):
        return False
    return abs(ours.slope - theirs.slope) > plot.limit("gm_error_percent") * abs(theirs.slope)


def _judge_scatter(
    plot: _Plot, patterns: list[Pattern], step_row: int | None
) -> tuple[Finding, ...]:
    fit, worst = plot.fit_without(patterns, step_row, straightened=True)
    if fit is None or worst < _WORTH_A_NOTE:
        return ()
    if len(plot.readings.points) < 4:
        return (advise_early_scatter(worst, plot.readings, plot.profile),)
    doubt = fit.slope_u95 / fit.slope if fit.slope_u95 and fit.slope > 0 else math.inf
    aim = plot.limit("gm_error_percent")
    # Added shifts do not make the deviations smaller, but they do make the trend clear.
    clear = len(plot.readings.points) > 12 and doubt < aim / 2
    ended = plot.trial.shifts_to_come <= 0
    if plot.gauge is Gauge.CONFIRMS:  # The check of the slope says whether GM has suffered.
        matters = worst > _EXPLAINED * plot.limit("deviation_percent") and not clear
    else:
        matters = (worst > plot.limit("deviation_percent") and not clear) or (doubt > aim and ended)
    return (advise_scatter(worst, matters, plot.readings, plot.profile, ended, plot.gauge),)


def remains_without_wind(plain: Diagnosis, without_wind: Diagnosis) -> bool:
    """Whether something other than wind has moved the ship."""
    shared = (*NOT_WIND, "gust", "scatter")
    urgent = any(f.severity == "action" and f.cause in shared for f in without_wind.findings)
    return urgent or without_wind.ship_fault > plain.ship_fault / 2
