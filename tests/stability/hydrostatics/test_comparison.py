"""How far booklet and hull may differ, by the limits in docs/hulls.md."""

import math

import pytest
from pytest import approx

from stability.hydrostatics.comparison import Difference, compare_booklet
from stability.hydrostatics.from_hull import hull_hydrostatics
from tests.stability.hull.shapes import box, box_kn, plan_of


def compared(draught=3.0, trim=0.0, half_breadth=6.0, **tables):
    plan = plan_of(box(port=-half_breadth, starboard=half_breadth), **tables)
    found = compare_booklet(plan, hull_hydrostatics(plan).at_waterline(draught, trim))
    return {name: (each.value, each.usual) for name, each in found.items()}


def curve(heels, higher, draught=3.0, trim=0.0):
    """The box's KN, for a KM that is higher by so much for each degree."""
    rise = trim**2 / (24 * draught)
    levers = [box_kn(h, draught) + (rise + higher * h) * math.sin(math.radians(h)) for h in heels]
    return {"displacement_t": 738 * draught, "trim_m": trim, "heel_deg": heels, "lever_m": levers}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("times", "matters", "gross"),
    [(0.99, False, False), (1.01, True, False), (5.99, True, False), (6.01, True, True)],
)
def test_a_difference_matters_over_its_limit_and_is_gross_at_six_times(sign, times, matters, gross):
    difference = Difference(sign * times * 0.015, 0.015)
    assert (difference.matters, difference.gross) == (matters, gross)


@pytest.mark.parametrize(("breadth", "limit"), [(12.0, 0.003 * 5.5), (6.0, 0.015)])
def test_each_column_is_compared_with_its_own_limit(breadth, limit):
    rows = [
        {"draught_m": t, "displacement_t": 1.004 * 1.025 * 60 * breadth * t, "lcb_m": 30.3}
        | {"km_m": t / 2 + breadth**2 / (12 * t) - 0.02}
        for t in (3.0, 4.0)
    ]
    assert compared(half_breadth=breadth / 2, rows=rows) == {
        "displacement": approx((0.004, 0.009)),
        "KM": approx((-0.02, limit)),
        "LCB": approx((0.3, 0.0025 * 60)),
    }


def test_a_hull_alone_has_nothing_to_be_compared_with():
    assert compared() == {}


@pytest.mark.parametrize(("heels", "at"), [([0, 2, 5, 10, 11], 10), ([0, 0.5, 20], 0.5)])
def test_kn_is_compared_as_a_change_of_kg_at_its_largest_heel_up_to_ten_degrees(heels, at):
    assert compared(kn=[curve(heels, 0.004)]) == {"KN": approx((0.004 * at, 2 * 0.003 * 5.5))}


def test_kn_without_a_small_heel_is_not_compared():
    assert compared(kn=[curve([0, 11, 20], 0.004)]) == {}


def test_the_curve_for_the_nearest_trim_and_then_displacement_is_compared():
    others = [curve([5], 0.02, *at) for at in ((3.0, 0.0), (2.5, 0.6), (3.5, 0.6), (3.0, -0.6))]
    found = compared(trim=0.5, kn=[*others, curve([5], -0.004, 3.2, 0.6)])
    assert found["KN"][0] == approx(-0.02, abs=1e-5)


@pytest.mark.parametrize(
    ("share", "used"), [(0.69, False), (0.71, True), (1.29, True), (1.31, False)]
)
def test_a_curve_over_30_percent_from_her_displacement_is_not_compared(share, used):
    assert ("KN" in compared(kn=[curve([5], 0.0, 3 * share)])) == used
