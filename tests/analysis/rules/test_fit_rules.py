"""Is the slope known to 2 %, and is its GM possible?"""

from dataclasses import replace

import pytest

from analysis.fitting.line import Fit
from analysis.fitting.reading_table import Readings
from analysis.rules.fit_rules import check_fit
from analysis.trial import Point, Trial
from tests.analysis.rules.runs import FWD, NORWAY

SLOPE = 0.0004
TRIAL = Trial(tuple(Point(n, 30 * n, {"fwd": 30 * n * SLOPE}) for n in range(3)), (FWD,), 2000.0)


def line(u95_percent=1.0, slope=SLOPE, gm_m=None):
    return Fit(slope, u95_percent and SLOPE * u95_percent / 100, gm_m, None, {})


def checks(fit, without_wind=None, rejected=(), **known):
    trial = replace(TRIAL, **known)
    return list(check_fit(trial, Readings.of(trial).without(rejected), fit, NORWAY, without_wind))


@pytest.mark.parametrize(
    ("fit", "found", "verdict"),
    [
        (line(2.04), "±2.0 %", "met"),
        (line(2.06), "±2.1 %", "not met"),
        (line(99), "±99.0 %", "not met"),
        (line(101), "not known", "not met"),
        (line(None), "not known", "not met"),
        (line(slope=-SLOPE), "not known", "not met"),
        (None, "not known", "not met"),
    ],
)
def test_the_slope_must_be_known_to_two_percent(fit, found, verdict):
    [check] = checks(fit)
    assert (check.measured, check.verdict, check.limit) == (found, verdict, "±2 % at most")


def test_a_slope_that_leaves_out_readings_says_so():
    [check] = checks(line(), rejected={(1, "fwd")})
    assert check.measured == "±1.0 % without the flagged readings"


@pytest.mark.parametrize(
    ("u95_percent", "calm", "found", "verdict"),
    [
        (5, line(1.24, SLOPE * 1.008), "±5.0 %, but within 2.0 % by the wind gauge", "met"),
        (5, line(0.5, SLOPE * 0.992), "±5.0 %, but within 1.3 % by the wind gauge", "met"),
        (5, line(1.26, SLOPE * 0.992), "±5.0 %", "not met"),
        (5, line(None), "±5.0 %", "not met"),
        (1, line(9), "±1.0 %", "met"),
    ],
)
def test_a_gauge_can_show_that_the_wind_has_not_moved_the_slope(u95_percent, calm, found, verdict):
    [check] = checks(line(u95_percent), calm)
    assert (check.measured, check.verdict) == (found, verdict)


@pytest.mark.parametrize(
    ("gm_m", "km_m", "causes"),
    [
        (999, None, []),
        (1001, None, ["gm_impossible"]),
        (1001, 5.5, ["gm_impossible"]),
        (5.49, 5.5, []),
        (5.51, 5.5, ["gm_above_km"]),
    ],
)
@pytest.mark.parametrize(("to_come", "verdict"), [(0, "not met"), (1, "pending")])
def test_gm_is_below_km_and_below_a_thousand_metres(gm_m, km_m, causes, to_come, verdict):
    fit = line(slope=1 / (2000 * gm_m), gm_m=gm_m)
    _, *found = checks(fit, km_m=km_m, shifts_to_come=to_come)
    assert [(each.cause, each.verdict) for each in found] == [(each, verdict) for each in causes]


def test_without_a_displacement_gm_is_not_judged():
    assert len(checks(line(), displacement_t=None, km_m=0.1)) == 1
