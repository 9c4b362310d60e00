"""Runs of shifts as the rules see them, built without any fitting."""

import math
from dataclasses import replace

from analysis.rules.heel_rules import check_heel_rules
from analysis.rules.inputs import RuleInputs, RulePoint
from analysis.trial import Series
from config.profile import profile_from, read_profile
from tests.support import ROOT

NORWAY, IMO, US = (profile_from(read_profile(name, ROOT)) for name in ("norway", "imo", "us"))
EIGHT_SHIFTS = (0, 30, 60, 30, 0, -30, -60, -30, 0)
FWD = Series("fwd", "fwd", "pendulum", 4.0)
AFT = Series("aft", "aft", "pendulum", 5.0)
TUBE = Series("tube", "tube", "u-tube", 9.0)
SENSOR = Series("sensor", "sensor", "inclinometer")


def tan(degrees):
    return math.tan(math.radians(degrees))


def measured(moments_tm=EIGHT_SHIFTS, port=0.05, starboard=0.05, series=(FWD, AFT), **known):
    """A straight plot. `port` and `starboard` are the tangents at 60 t·m."""
    lengths_m = {each.station: each.length_m for each in series if each.length_m}
    points = tuple(
        RulePoint(shift, tm, tm / 60 * (starboard if tm > 0 else port), lengths_m, 0.0)
        for shift, tm in enumerate(moments_tm)
    )
    return RuleInputs(points, **{"rigged": series, "in_use": series, "straight": True} | known)


def predicted(*args, **known):
    return with_points(measured(*args, straight=None, **known), off_line_tan=None)


def with_points(run, *shifts, **values):
    """These points changed, or all if none is named."""
    points = (replace(p, **values) if p.shift in shifts or not shifts else p for p in run.points)
    return replace(run, points=tuple(points))


def judged(cause, run, profile=NORWAY):
    return next((each for each in check_heel_rules(run, profile) if each.cause == cause), None)
