"""Rules of a test's own, and the checks of a plan by their cause."""

import datetime

from analysis.rules.limits import Limit, Profile
from config.profile import profile_from, read_profile
from stability.forecast.plan_checks import plan_checks
from tests.support import EXAMPLES

TODAY = datetime.date(2027, 3, 1)
NORWAY, IMO, US = (profile_from(read_profile(name, EXAMPLES)) for name in ("norway", "imo", "us"))
BALLAST = dict.fromkeys(("length_m", "breadth_m", "height_m", "distance_m", "bottom_m"), 4.0)
BALLAST |= {"port_sounding_m": 2.0, "starboard_sounding_m": 2.0, "density_t_m3": 1.0}


def rules(**bounds):
    """Only these limits, each as (min, max)."""
    return Profile("own", "Own rules", {key: Limit("1", *each) for key, each in bounds.items()})


def by_cause(checks):
    return {check.cause: check for check in checks}


def judged(plan, profile=NORWAY, loads=None):
    return by_cause(plan_checks(plan, profile, TODAY, loads))


def outcome(check):
    return check.measured, check.verdict
