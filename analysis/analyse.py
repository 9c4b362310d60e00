"""From readings to GM, findings and a verdict."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from analysis.diagnosis.diagnose import Diagnosis, diagnose, remains_without_wind
from analysis.diagnosis.gauge import Gauge
from analysis.diagnosis.hull_notes import note_hull_form, note_tender_ship
from analysis.diagnosis.instrument_faults import find_instrument_faults
from analysis.fitting.hull_bend import Bend, HullFormError, estimate_hull_form_error, find_bend
from analysis.fitting.line import Fit, find_least_slope_u95, fit_line
from analysis.fitting.reading_table import Readings, usable
from analysis.rules.fit_rules import check_fit
from analysis.rules.heel_rules import check_heel_rules
from analysis.rules.inputs import RuleInputs, measure_rule_inputs
from analysis.rules.limits import Profile, findings_of
from analysis.trial import Check, Deviation, Finding, Trial
from analysis.weather.wind_heel import WindHeel, learn_wind_heel


@dataclass(frozen=True)
class Analysis:
    """GM, findings and a verdict for one trial."""

    trial: Trial
    fit: Fit | None
    station_fits: Mapping[str, Fit]
    gm_m: float | None
    """As inclined, before the free-surface correction."""
    gm_u95_m: float | None
    findings: tuple[Finding, ...]
    """Causes in the plot, likeliest first; then what the instruments show; then rules not met."""
    checks: tuple[Check, ...]
    acceptable: bool
    flagged: frozenset[tuple[int, str]]
    """The readings, as (shift, series), that the findings say are off the line."""
    measured: RuleInputs | None = None
    """What the rules were given."""
    good_fit: Fit | None = None
    """The line through the readings that no finding rejects."""
    hull_form_error: HullFormError = field(default_factory=HullFormError)
    upright_fit: Fit | None = None
    """The line once the hull's known curve is taken out of the readings. Its GM is that upright."""
    accepted_deviations: tuple[Deviation, ...] = ()
    wind: WindHeel | None = None
    """How she heels with the wind. None without a gauge, or if it explains nothing."""
    gm_wind_m: float | None = None
    """A second result: GM with the heel that the gauge explains taken out."""
    gm_wind_u95_m: float | None = None
    diagnosis: Diagnosis = field(default_factory=Diagnosis)

    @property
    def reliable(self) -> bool:
        """It is acceptable, or would be but for breaches of limits that a surveyor has accepted."""
        if self.acceptable or not self.accepted_deviations or self.gm_m is None:
            return self.acceptable
        waiting = any(c.verdict == "pending" and c.severity == "action" for c in self.checks)
        return not waiting and not any(finding.open for finding in self.findings)

    def as_json(self) -> dict[str, Any]:
        step = self.fit.step if self.fit else None
        return {
            "gm_m": self.gm_m,
            "gm_u95_m": self.gm_u95_m,
            "gm_upright_m": self.upright_fit.gm_m if self.upright_fit else None,
            "gm_wind_m": self.gm_wind_m,
            "gm_wind_u95_m": self.gm_wind_u95_m,
            "acceptable": self.acceptable,
            "accepted_deviations": [asdict(each) for each in self.accepted_deviations],
            "points": [
                {
                    "shift": point.shift,
                    "moment_tm": point.moment_tm,
                    "tangent": {name: tan for name, tan in point.tangent.items() if usable(tan)},
                }
                for point in self.trial.points
                if usable(point.moment_tm)
            ],
            "findings": [finding.as_json() for finding in self.findings],
            "checks": [asdict(check) for check in self.checks],
            "slope_tan_per_tm": self.fit.slope if self.fit else None,
            "step": {"shift": step[0], "tangent": step[1]} if step else None,
            "station_gm_m": {name: fit.gm_m for name, fit in self.station_fits.items()},
        }


def analyse(trial: Trial, profile: Profile) -> Analysis:
    """Fit, diagnose and check any trial, however few or odd its readings."""
    return _analyse(trial, profile, Gauge.UNKNOWN)


def _analyse(trial: Trial, profile: Profile, gauge: Gauge) -> Analysis:
    readings = Readings.of(trial)
    instruments = find_instrument_faults(readings, profile)
    sound = instruments.sound
    bend = find_bend(trial, sound)
    plot = diagnose(sound, trial, profile, bend, gauge)
    wind = learn_wind_heel(bend.subtract_from(sound), plot.flagged, plot.step_row)
    calm = judge = None
    if wind:
        # The same test without the wind's heel gives the second GM, and shows what was not wind.
        gauge = Gauge.RULES_OUT if wind.independent else Gauge.UNKNOWN
        calm = _analyse(wind.take_out(trial), profile, gauge)
    if calm and wind and wind.independent:
        judge = calm
        if remains_without_wind(plot, calm.diagnosis):
            plot = calm.diagnosis
        else:
            plot = diagnose(sound, trial, profile, bend, Gauge.CONFIRMS)
    if any(lines := [point.line for point in readings.points]):
        plot = replace(plot, step_row=lines.index(2) if 2 in lines[1:] else None)
    bend = find_bend(trial, sound, plot.step_row)

    fit = fit_line(readings, trial.displacement_t, plot.step_row)
    if fit and instruments.reversed_sign:
        fit = replace(fit, gm_m=None, gm_u95_m=None)
    form_error, upright_fit = HullFormError(), None
    if fit and fit.gm_m:
        form_error = estimate_hull_form_error(trial, readings, fit, plot.step_row)
        if bend.known:
            straightened = bend.straighten(readings, plot.step_row)
            upright_fit = fit_line(straightened, trial.displacement_t, plot.step_row)
        if fit.slope_u95:
            scatter = upright_fit or fit
            noise = max(scatter.slope_u95 or 0.0, find_least_slope_u95(readings)) / scatter.slope
            fit = _widen_interval(fit, math.hypot(noise, plot.slope_doubt), form_error)
    station_fits = {
        name: each
        for column, name in enumerate(readings.names)
        if (each := fit_line(readings.only([column]), trial.displacement_t, plot.step_row))
    }

    good = sound.without(plot.rejected)
    good_fit = fit_line(good, trial.displacement_t, plot.step_row)
    measured = _measure_for_rules(trial, good, bend, plot, instruments.odd_series)
    # The bend is no scatter, so it does not count against the precision of the slope.
    unbent_fit = fit_line(bend.straighten(good, plot.step_row), trial.displacement_t, plot.step_row)
    if judge and judge.measured:
        measured = measured.with_distances_from_line_of(judge.measured)
    calm_fit = (judge.upright_fit or judge.fit) if judge else None
    checks = (
        *check_heel_rules(measured, profile),
        *check_fit(trial, good, unbent_fit, profile, calm_fit),
    )
    findings = (*plot.findings, *instruments.findings, *findings_of(checks))
    if fit and fit.gm_m and fit.slope_u95:
        findings += (
            *note_hull_form(trial, fit.gm_m, form_error, bend.known, plot),
            *note_tender_ship(fit.gm_m, findings),
        )
    waiting = any(check.verdict == "pending" and check.severity == "action" for check in checks)
    acceptable = fit is not None and not waiting and all(f.severity == "note" for f in findings)
    gm_wind_m, gm_wind_u95_m = _measure_gm_wind(wind, calm, readings)
    return Analysis(
        trial,
        fit,
        station_fits,
        fit.gm_m if fit else None,
        fit.gm_u95_m if fit else None,
        findings,
        checks,
        acceptable,
        plot.flagged | instruments.flagged,
        measured,
        good_fit,
        form_error,
        upright_fit,
        wind=wind,
        gm_wind_m=gm_wind_m,
        gm_wind_u95_m=gm_wind_u95_m,
        diagnosis=plot,
    )


def _measure_gm_wind(
    wind: WindHeel | None, calm: Analysis | None, readings: Readings
) -> tuple[float | None, float | None]:
    if not (wind and calm and calm.fit and calm.gm_m and calm.gm_u95_m):
        return None, None
    doubt = wind.find_slope_u95(readings, calm.diagnosis.step_row) / calm.fit.slope
    return calm.gm_m, math.hypot(wind.widening * calm.gm_u95_m, doubt * calm.gm_m)


def _measure_for_rules(
    trial: Trial, good: Readings, bend: Bend, plot: Diagnosis, odd_series: frozenset[str]
) -> RuleInputs:
    """Heel is as it was read. How far a point is off the line is measured from a known curve."""
    straight = not plot.step_row and all(each.severity == "note" for each in plot.findings)
    if bend.known:
        good = bend.subtract_from(good)
    fit = fit_line(good, trial.displacement_t, plot.step_row)
    measured = measure_rule_inputs(trial, good, fit, odd_series | plot.odd_series, straight)
    if not bend.known:
        return measured
    points = tuple(
        replace(point, heel_tan=(point.heel_tan or 0.0) + float(added))
        for point, added in zip(measured.points, bend.tangent, strict=True)
    )
    return replace(measured, points=points)


def _widen_interval(fit: Fit, share: float, error: HullFormError) -> Fit:
    """GM's interval is to hold the upright GM. The slope is known to ± that share of itself."""
    # A known error that is left uncorrected widens the interval by its whole size.
    whole = abs(error.expected) + math.hypot(share, error.u95)
    return replace(fit, slope_u95=share * fit.slope, gm_u95_m=fit.gm_m and whole * fit.gm_m)
