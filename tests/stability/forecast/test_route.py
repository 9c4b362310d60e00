"""The planned lifts against a search through every order of lifts."""

import math
import random

import pytest

from stability.forecast.marks import plan_route
from stability.forecast.route import Aim, Deck

HOME = {"1": -5.0, "2": -5.0, "3": 5.0, "4": 5.0}
REACH_TM = 150.0


def moment(masses, placement):
    return sum(masses[name] * (y_m - HOME[name]) for name, y_m in placement.items())


def meets_the_rules(moments):
    sides = [[side * each for each in moments] for side in (-1, 1)]
    return (
        len(moments) > 8
        and abs(moments[-1]) <= 0.1 * max(map(abs, moments))
        and all(
            max(each) >= REACH_TM and any(0.1 < m / max(each) < 0.9 for m in each) for each in sides
        )
    )


def fewest_lifts(masses, placement, taken):
    routes = {(tuple(placement.values()), frozenset(taken)): taken}
    for lifts in range(20):
        if any(map(meets_the_rules, routes.values())):
            return lifts
        routes = {
            (tuple(after.values()), frozenset(moments)): moments
            for (places, _), before in routes.items()
            for name, y_m in zip(HOME, places, strict=True)
            for after in [dict(zip(HOME, places, strict=True)) | {name: -y_m}]
            for moments in [[*before, round(moment(masses, after), 6)]]
        }
    raise AssertionError


def plan(masses, placement, taken, most_tm=math.inf):
    deck = Deck(placement, taken[-1], dict.fromkeys(HOME, (-5.0, 5.0)), masses, HOME)
    largest = [max(side * each for each in taken) for side in (-1, 1)]
    reach = tuple(0.0 if each >= REACH_TM else REACH_TM for each in largest)
    aim = Aim(taken, 9 - len(taken), reach, tuple(largest), most_tm, 1, closed=not taken[-1])
    return plan_route(deck, aim, one_lift_a_shift=True).positions


@pytest.mark.parametrize("seed", range(12))
def test_no_order_of_lifts_is_shorter(seed):
    draw, masses = random.Random(seed), {"1": 10.0, "2": 10.0, "3": 10.0, "4": 10.3}
    placement, taken = dict(HOME), [0.0]
    for name in draw.choices(list(HOME), k=draw.randint(1, 7)):
        placement[name] *= -1
        taken.append(round(moment(masses, placement), 6))
    route = plan(masses, placement, taken)
    assert meets_the_rules([*taken, *(moment(masses, each) for each in route)])
    assert len(route) == fewest_lifts(masses, placement, taken)


def test_shifts_are_made_shorter_where_the_marks_give_too_much_heel():
    masses = dict.fromkeys(HOME, 10.0)
    moments = [
        moment(masses, each) for each in plan(masses, HOME | {"1": 5.0}, [0.0, 100.0], 180.0)
    ]
    assert meets_the_rules([0.0, 100.0, *moments])
    assert max(map(abs, moments)) <= 180.0
