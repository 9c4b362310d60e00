"""Small plans, and ways to read a printed calculation."""

import math
import re

from pytest import approx

from config.loading import checked_plan

SIGNS = {"−": "-", "×": "*", "²": "**2", "³": "**3", "°": "*pi/180", "atan": "180/pi*atan"}


def small_plan(ship=None, **sections):
    """A plan with nothing but what is given."""
    return checked_plan({"ship": {"name": "A"} | (ship or {})} | sections, "plan")


def without(entry, *keys):
    return {key: value for key, value in entry.items() if key not in keys}


def titles(found):
    return [each.title for each in found.steps]


def section(found, title):
    (step,) = [each for each in found.steps if each.title == title]
    return step


def lines(step):
    return [str(line) for line in step.lines]


def assert_follows(line):
    """On a calculator, the numbers of an equation give the size of its result."""
    formula = re.sub("|".join(SIGNS), lambda found: SIGNS[found[0]], line.numbers)
    shown = re.match(r"[\d.]+", line.result.lstrip("−"))[0]
    last_digit = 10.0 ** -len(shown.partition(".")[2])
    assert abs(eval(formula, vars(math))) == approx(float(shown), abs=2 * last_digit), line
