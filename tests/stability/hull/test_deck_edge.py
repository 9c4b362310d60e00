"""The heel at which the deck's edge goes under."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from stability.hull.deck_edge import deck_edge_heel
from stability.hull.immersion import Surface
from tests.stability.hull.shapes import body, box, form, rectangle


def edge_of(slices, slope=0.0):
    return deck_edge_heel(form(slices), Surface(3.0, slope))


def wetted(height, half_breadth=6.0, water=3.0):
    return approx((math.degrees(math.atan((height - water) / half_breadth)), height))


@pytest.mark.parametrize(("slope", "x"), [(0.02, 45), (-0.04, 15)])
def test_the_edge_goes_under_first_where_sheer_and_trim_leave_least_freeboard(slope, x):
    sheered = body(lambda x: rectangle(top=6 + x / 100))
    assert edge_of(sheered, slope) == wetted(6 + x / 100, water=3 + slope * (x - 30))


@pytest.mark.parametrize(("rise", "edge"), [(0.28, (6.0, 6.0)), (0.32, (6 + 0.32 * 4, 2.0))])
def test_a_gentle_slope_is_camber_and_a_steeper_one_is_her_side(rise, edge):
    crown = 6 + rise * 4
    outline = [(-6, 0), (6, 0), (6, 6), (2, crown), (-2, crown), (-6, 6)]
    assert edge_of(body(lambda x: outline)) == wetted(*edge)


def test_the_wider_side_counts():
    assert edge_of(box(port=-8.0)) == wetted(7.0, 8.0)


@pytest.mark.parametrize(("aft", "height"), [(1.0, 7.0), (2.5, 4.0), (53.5, 4.0), (54.5, 7.0)])
def test_the_last_tenth_at_each_end_is_left_out(aft, height):
    low = body(lambda x: rectangle(top=4.0), aft, aft + 4, steps=2)
    assert edge_of(box() + low) == wetted(height)


def test_a_skeg_with_sections_of_its_own_is_no_deck():
    skeg = body(lambda x: rectangle(-0.2, 0.2, -1.0, 2.0), 2, 10, steps=2)
    assert edge_of(box() + skeg) == wetted(7.0)


def test_a_deducted_space_is_no_deck():
    well = body(lambda x: rectangle(top=5.0), 20, 24, steps=2)
    assert edge_of(box() + [replace(each, length_m=-each.length_m) for each in well]) == wetted(7.0)


def test_sections_close_together_all_count():
    assert edge_of(box() + body(lambda x: rectangle(top=5.0), 20, 21, steps=2)) == wetted(5.0)
