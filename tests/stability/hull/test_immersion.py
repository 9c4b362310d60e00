"""The part of a hull under a given surface, against closed forms."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from pytest import approx

from stability.hull.immersion import Surface
from tests.stability.hull.shapes import (
    ACROSS,
    ALONG,
    AREA,
    LCF,
    body,
    box,
    box_kn,
    form,
    rectangle,
    tapered,
)

VEE = body(lambda x: [(0, -1), (4, 7), (-4, 7)])


def test_a_tapered_hull_has_the_figures_of_her_trapezium():
    found = form(tapered()).immerse(Surface(2.5))
    assert astuple(found)[1:] == approx((2.5 * AREA, LCF, 0, 1.25, AREA, LCF, ACROSS, ALONG))


@pytest.mark.parametrize("depth", [0.3, 4.0])
def test_a_vee_section_has_its_centre_at_two_thirds_of_its_depth(depth):
    found = form(VEE).immerse(Surface(depth - 1))
    assert (found.volume_m3, found.kb_m) == approx((60 * depth**2 / 2, 2 * depth / 3 - 1))
    assert found.transverse_inertia_m4 == approx(60 * depth**3 / 12)


@pytest.mark.parametrize("slope", [0.02, -0.03])
def test_the_centre_of_buoyancy_moves_to_the_deeper_end_and_rises(slope):
    found = form(box()).immerse(Surface(3.0, slope))
    bml = 60**2 / (12 * 3)
    assert (found.volume_m3, found.lcb_m) == approx((720 * 3, 30 + bml * slope))
    assert found.kb_m == approx(1.5 + bml * slope**2 / 2)


@pytest.mark.parametrize("heel_deg", [20, -12])
def test_a_heeled_box_follows_the_wall_sided_formula(heel_deg):
    heel = math.radians(heel_deg)
    cos, sin, tan = math.cos(heel), math.sin(heel), math.tan(heel)
    found = form(box()).immerse(Surface(3 * cos, heel_rad=heel))
    assert (found.volume_m3, found.kn_m) == approx((720 * 3, box_kn(heel_deg)))
    assert found.kb_m == approx((1.5 + 2 * tan**2) * cos - 4 * tan * sin)
    assert found.waterplane_m2 == approx(720 / cos)
    assert found.transverse_inertia_m4 == approx(60 * (12 / cos) ** 3 / 12)


def test_the_inertia_of_a_hull_off_the_centreline_is_about_her_own_middle():
    found = form(box(port=1.0, starboard=6.0)).immerse(Surface(3.0))
    assert (found.kn_m, found.transverse_inertia_m4) == approx((3.5, 60 * 5**3 / 12))


@pytest.mark.parametrize(("sag", "heel"), [(0.09, 0.0), (-0.06, 0.3)])
def test_a_parabolic_sag_adds_two_thirds_of_itself_to_the_draught(sag, heel):
    found = form(box()).immerse(Surface(3 * math.cos(heel), 0.0, heel, sag))
    assert (found.volume_m3, found.lcb_m) == approx((720 * (3 + 2 / 3 * sag), 30))


def test_a_hull_clear_of_the_water_has_no_figures():
    assert astuple(form(box()).immerse(Surface(-0.1)))[1:] == (0,) * 8


def test_a_hull_under_water_has_a_volume_and_no_waterplane():
    found = form(box()).immerse(Surface(7.2))
    assert astuple(found)[1:] == approx((720 * 7, 30, 0, 3.5, 0, 0, 0, 0))


def test_a_deck_just_at_the_water_still_has_its_waterplane():
    assert form(box()).immerse(Surface(7.0)).waterplane_m2 == approx(720)


def test_she_is_just_dry_and_just_under_at_her_farthest_corners():
    hull, cos, sin = form(box(port=-4.0, bottom=-0.5)), math.cos(0.3), math.sin(0.3)
    assert (hull.bottom_m, hull.top_m) == (-0.5, 7.0)
    assert hull.level_range_m(Surface(2.0, 0.01, 0.3)) == approx(
        (-0.5 * cos - 6 * sin - 30 * 0.01, 7 * cos + 4 * sin + 30 * 0.01)
    )


def test_a_deducted_space_takes_away_its_volume_and_its_section():
    tunnel = [replace(each, length_m=-each.length_m) for each in box(port=-1, starboard=2, top=2)]
    hull = form(box() + tunnel)
    assert hull.immerse(Surface(3.0)).volume_m3 == approx(60 * (12 * 3 - 3 * 2))
    assert hull.section_area_m2(30.0, 3.0) == approx(12 * 3 - 3 * 2)


def test_a_body_that_displaces_nothing_adds_nothing_to_the_section():
    open_to_the_sea = [replace(each, length_m=0.0) for each in box(port=6.0, starboard=8.0)]
    assert form(box() + open_to_the_sea).section_area_m2(31.0, 3.0) == approx(12 * 3)


def test_the_area_of_a_section_lies_between_those_of_its_neighbours():
    assert form(tapered()).section_area_m2(20.0, 2.5) == approx(10 * 2.5)
    lopsided = form(body(lambda x: [(1, -1), (5, 7), (-1, 7)]))
    assert lopsided.section_area_m2(20.0, 4.0) == approx(6 * 8 / 2 * (5 / 8) ** 2)


@pytest.mark.parametrize(("aft", "added"), [(20.0, 2 * 0.5), (28.0, 2 * 0.5), (5.0, 0), (35.0, 0)])
def test_a_keel_with_sections_of_its_own_adds_to_the_section_only_where_it_is(aft, added):
    keel = body(lambda x: rectangle(-1, 1, -0.5, 0), aft, aft + 14, steps=2)
    assert form(box() + keel).section_area_m2(31.0, 3.0) == approx(12 * 3 + added)


def test_the_outlines_of_one_section_add_up():
    hulls = sorted(box(starboard=-4.0) + box(port=3.0), key=lambda each: each.x_m)
    assert form(hulls).section_area_m2(31.0, 2.5) == approx((2 + 3) * 2.5)


def test_a_repeated_point_changes_nothing():
    twice = form(body(lambda x: np.repeat(rectangle(), 2, axis=0)))
    assert twice.immerse(Surface(3.0)).volume_m3 == approx(720 * 3)
