"""Where a hull comes to rest, against closed forms."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from analysis.errors import Impossible
from stability.hull.equilibrium import KnCurve, balance, balancing_lcg_m, heel_to, sink
from stability.hull.immersion import HullForm, Surface
from tests.stability.hull.shapes import ALONG, AREA, LCF, body, box, box_kn, form, tapered


class Counted(HullForm):
    """The live screen waits for each immersion, so their number matters."""

    def __init__(self, slices):
        super().__init__(slices, 60.0)
        self.tried = []

    def immerse(self, surface):
        self.tried.append(surface)
        return super().immerse(surface)


@pytest.mark.parametrize("start", [-40.0, -2.0, 0.01, 3.0, 6.9, 50.0])
@pytest.mark.parametrize("depth", [0.05, 2.5, 7.9])
def test_a_vee_hull_sinks_to_her_volume_from_any_start(start, depth):
    vee = form(body(lambda x: [(0, -1), (4, 7), (-4, 7)]))
    assert sink(vee, 60 * depth**2 / 2, Surface(start)).surface.level_m == approx(depth - 1)


@pytest.mark.parametrize("start", [1.0, 2.5001, 6.0])
def test_a_wall_sided_hull_sinks_in_one_step(start):
    hull = Counted(tapered())
    sink(hull, 2.5 * AREA, Surface(start))
    assert [each.level_m for each in hull.tried] == approx([start, 2.5])


@pytest.mark.parametrize("start", [-9.0, 20.0])
def test_a_start_that_misses_the_hull_is_followed_by_one_at_half_her_depth(start):
    hull = Counted(box(bottom=1.0))
    sink(hull, 720 * 2.0, Surface(start))
    assert [each.level_m for each in hull.tried] == approx([start, 4, 3], abs=1e-4)


@pytest.mark.parametrize(("volume", "level"), [(720 * 1.5, 1.5), (720 * 2 + 120 * 0.5, 5.5)])
def test_she_sinks_past_a_height_at_which_she_has_no_waterplane(volume, level):
    hull = form(box(top=2.0) + box(port=-1, starboard=1, bottom=5.0))
    assert sink(hull, volume, Surface(3.0)).surface.level_m == approx(level)


def test_a_hull_that_narrows_to_a_ridge_is_refused_only_for_more_than_its_volume():
    ridge = form(body(lambda x: [(-4, 0), (4, 0), (0, 7)]))
    assert sink(ridge, 60 * 28 * 0.9999, Surface(9.0)).surface.level_m == approx(7 * 0.99)
    with pytest.raises(Impossible, match="too small"):
        sink(ridge, 60 * 28 * 1.0001, Surface(3.0))


def test_she_carries_her_whole_volume_and_no_more():
    hull = Counted(box())
    assert sink(hull, 720 * 7.0, Surface(-1.0)).surface.level_m == approx(7)
    with pytest.raises(Impossible, match=r"hydrostatics\.hull: the hull is too small"):
        sink(hull, 720 * 7.001, Surface(3.0))
    assert len(hull.tried) < 10


def tapered_lcg(slope, kg):
    """Plumb above B, at 3 m of draught at her centre of flotation."""
    bml = ALONG / (3 * AREA)
    return LCF + bml * slope - slope * (kg - 1.5 - bml * slope**2 / 2)


@pytest.mark.parametrize("slope", [-0.03, 0.0001, 0.02, 0.08])
def test_she_trims_about_her_centre_of_flotation_until_b_is_under_g(slope):
    hull, lcg = Counted(tapered()), tapered_lcg(slope, 5.0)
    found = balance(hull, 3 * AREA, lcg, 5.0, Surface(3.0))
    assert found.surface.slope == approx(slope, abs=1e-8)
    assert found.surface.level_m == approx(3 + slope * (30 - LCF))
    assert balancing_lcg_m(found, 5.0) == approx(lcg)
    assert len(hull.tried) <= 6


@pytest.mark.parametrize("start", [-0.6, 0.6])
@pytest.mark.parametrize("slope", [-0.03, 0.02])
def test_she_finds_her_trim_from_a_start_with_one_end_under_water(start, slope):
    found = balance(form(tapered()), 3 * AREA, tapered_lcg(slope, 5.0), 5.0, Surface(3.0, start))
    assert found.surface.slope == approx(slope, abs=1e-8)


@pytest.mark.parametrize("start", [0.02, 0.035])
def test_a_raft_that_a_small_trim_lifts_clear_is_not_rocked_to_and_fro(start):
    """Once she has been trimmed too far each way, the trim midway between them is tried."""
    hull, slope = Counted(box()), 0.0005
    lcg = 30 + slope * (60**2 / (12 * 0.03) * (1 + slope**2 / 2) + 0.015 - 2)
    assert balance(hull, 720 * 0.03, lcg, 2.0, Surface(0.03, start)).surface.slope == approx(slope)
    tried = list(dict.fromkeys(each.slope for each in hull.tried))
    assert tried[2] == approx((tried[0] + tried[1]) / 2)
    assert len(tried) < 12


@pytest.mark.parametrize("way", [1, -1])
def test_a_trim_steeper_than_45_degrees_is_refused(way):
    tower = form(box(top=200.0))

    def floated(slope):
        bml = 60**2 / (12 * 80)
        lcg = 30 + slope * (bml + 40 + bml * slope**2 / 2 - 35)
        return balance(tower, 720 * 80, lcg, 35.0, Surface(80.0)).surface.slope

    assert floated(0.9 * way) == approx(0.9 * way)
    with pytest.raises(Impossible, match="no trim to float at"):
        floated(1.1 * way)


def test_an_lcg_beyond_her_bow_is_refused():
    with pytest.raises(Impossible, match="Check the LCG"):
        balance(form(box()), 720 * 3, 70.0, 4.0, Surface(3.0))


@pytest.mark.parametrize("heel_deg", [15, -10])
def test_a_heeled_box_keeps_her_volume_and_her_lcg(heel_deg):
    hull, heel = form(box()), math.radians(heel_deg)
    cos, sin, tan = math.cos(heel), math.sin(heel), math.tan(heel)

    def lcg(slope, cos=1.0, sin=0.0, tan=0.0):
        """`slope` is along her centreline. BM is 4 m and BML is 100 m."""
        z, y = 1.5 + 50 * slope**2 + 2 * tan**2, 4 * tan
        return 30 + 100 * slope - slope * cos * ((5 - z) * cos + y * sin)

    slope = brentq(lambda each: lcg(each, cos, sin, tan) - lcg(-0.02), -0.1, 0.1)
    heeled = heel_to(hull, hull.immerse(Surface(3.0, -0.02)), heel, 5.0)
    assert (heeled.surface.level_m, heeled.surface.slope) == approx((3 * cos, slope * cos))
    assert heeled.kn_m == approx(box_kn(heel_deg) + 50 * slope**2 * sin)
    back = heel_to(hull, heeled, 0.0, 5.0).surface
    assert (back.level_m, back.slope) == approx((3, -0.02))


def test_a_trimmed_hull_is_first_heeled_about_her_own_waterline():
    hull = Counted(box())
    heel_to(hull, form(box()).immerse(Surface(3.0, -0.02)), 0.3, 4.0)
    first = hull.tried[0]
    assert (first.level_m, first.slope) == approx((3 * math.cos(0.3), -0.02 * math.cos(0.3)))


def test_a_wall_sided_hull_heels_from_one_angle_to_another_in_one_step():
    hull = Counted(box())
    listed = form(box()).immerse(Surface(3 * math.cos(0.2), heel_rad=0.2))
    assert heel_to(hull, listed, math.radians(-18), 4.0).kn_m == approx(box_kn(-18))
    assert len(hull.tried) == 1


def curve_of(hull, symmetric):
    return KnCurve(hull, hull.immerse(Surface(3.0)), 4.0, symmetric)


@pytest.mark.parametrize("symmetric", [True, False])
def test_kn_between_the_floated_heels_is_that_of_the_box(symmetric):
    heels_deg = [-7.3, -0.1, 0.0, 0.05, 0.6, 3.9, 21.17]
    found = curve_of(form(box()), symmetric)(np.radians(heels_deg))
    assert found == approx([box_kn(each) for each in heels_deg], abs=1e-9)


def test_kn_of_a_lopsided_hull_differs_from_side_to_side():
    heels_deg = np.array([-3.1, 0.0, 3.1])
    found = curve_of(form(box(port=-5.5, starboard=6.5)), False)(np.radians(heels_deg))
    assert found == approx(
        [box_kn(each) + 0.5 * math.cos(math.radians(each)) for each in heels_deg]
    )


def test_each_quarter_of_a_degree_is_floated_once_and_serves_both_sides():
    hull = Counted(box())
    curve = curve_of(hull, True)
    curve(np.radians([1.1, -1.1]))
    curve(np.radians([1.2]))
    assert sorted(math.degrees(each.heel_rad) for each in hull.tried) == approx(
        [0, 0.75, 1, 1.25, 1.5]
    )
