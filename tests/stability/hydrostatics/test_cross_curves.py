"""Reading a table of KN."""

import math

import numpy as np
import pytest
from pytest import approx

from analysis.errors import Impossible, Unknown
from stability.hydrostatics.cross_curves import (
    Curve,
    curve_at,
    fine_part,
    kn_m,
    rounding_m,
    upright_km_weights,
)
from tests.stability.hull.shapes import box_kn


def curve(heels, lever=box_kn, mass=2214.0, trim=0.0):
    return Curve(mass, trim, tuple(heels), tuple(lever(heel) for heel in heels))


def plane(mass, trim, heels=(1, 2)):
    return curve(heels, lambda heel: heel * (0.2 - mass / 20_000 + trim / 50), mass, trim)


TABLE = [plane(mass, trim) for trim in (1.5, -0.5, 0.5) for mass in (2600, 1800, 2000)]


@pytest.mark.parametrize(("trim", "used"), [(0.8, 0.8), (-0.2, -0.2), (2.0, 1.5), (-0.9, -0.5)])
def test_kn_is_read_between_displacements_and_trims_or_at_the_nearest_trim(trim, used):
    found = curve_at(TABLE, 2150.0, trim, "kn")
    assert (found.displacement_t, found.trim_m) == approx((2150, used))
    assert found.lever_m == approx(plane(2150, used).lever_m)


def test_a_displacement_outside_the_curves_is_refused():
    with pytest.raises(Impossible, match="kn: a displacement of 2601"):
        curve_at(TABLE, 2601.0, 0.0, "kn")


def test_only_the_heels_that_both_curves_have_are_kept():
    found = curve_at([plane(2000, 0, (1, 2, 4)), plane(2400, 0, (2, 3, 4))], 2100.0, 0.0, "kn")
    assert (found.heel_deg, found.lever_m) == ((2, 4), approx(plane(2100, 0, (2, 4)).lever_m))


@pytest.mark.parametrize("heels", [(0, 1, 2, 3, 4, 5, 10), (2, 4, 5)])
def test_kn_between_the_tabled_heels_is_that_of_the_box_to_either_side(heels):
    at = [-5.0, -2.6, 0.0, 0.3, 4.4]
    assert kn_m(curve(heels), np.radians(at)) == approx([box_kn(each) for each in at], abs=2e-6)


@pytest.mark.parametrize(("heels", "at"), [((2.1, 4), 1.0), ((1, 2, 4.1), 3.0), ((1, 2, 3), -3.1)])
def test_steps_over_two_degrees_or_a_curve_that_ends_too_soon_are_refused(heels, at):
    with pytest.raises(Unknown, match=f"at most 2°, up to {abs(at)}°"):
        kn_m(curve(heels), np.radians([0.5, at]))


def test_the_fine_part_ends_at_the_first_coarse_step_or_at_the_reach():
    whole = curve((0, 0.5, 2, 4, 7, 8))
    assert fine_part(whole) == curve((0.5, 2, 4))
    assert fine_part(whole, 2.0) == curve((0.5, 2))


@pytest.mark.parametrize("unit", [1.0, 0.3048])
@pytest.mark.parametrize("places", [1, 2, 3, 4, 5])
def test_the_last_printed_digit_is_found_in_metres_or_feet(unit, places):
    printed = curve(range(1, 9), lambda heel: unit * round(box_kn(heel) / unit, places))
    assert rounding_m([curve((0,)), printed]) == approx(unit / 10**places)


@pytest.mark.parametrize("places", [6, 15])
def test_levers_with_six_decimals_or_more_count_as_exact(places):
    assert rounding_m([curve(range(1, 9), lambda heel: round(box_kn(heel), places))]) == 0


def upright_km(fine, last_digit=0.0):
    weights, doubt = upright_km_weights(fine, last_digit)
    return weights @ fine.lever_m, doubt


@pytest.mark.parametrize(("heels", "fourth"), [((1, 2, 3), 0), ((2, 4, 6, 8), 90)])
def test_a_smooth_curve_gives_km_upright_without_doubt(heels, fourth):
    def lever(heel):
        angle = math.radians(heel)
        return box_kn(heel) + fourth * math.sin(angle) * math.tan(angle) ** 4

    assert upright_km(curve(heels, lever)) == approx((1.5 + 4, 0))


def test_rounding_is_averaged_out_over_all_the_levers():
    rounded = curve(range(1, 9), lambda heel: round(box_kn(heel), 3))
    heels = np.radians(rounded.heel_deg)
    sines = np.sin(heels)
    _, km = np.polyfit(np.tan(heels) ** 2, rounded.lever_m / sines, 1, w=sines)
    assert upright_km(rounded, 0.001) == approx((km, 0))
    assert km == approx(5.5, abs=0.003)


@pytest.mark.parametrize("heels", [(1, 2), (1, 2, 3), (1, 2, 3, 4, 5, 6)])
def test_with_a_chine_only_the_first_two_levers_count_and_their_difference_is_the_doubt(heels):
    chined = curve(heels, lambda heel: box_kn(heel) - 0.01 * max(heel - 2, 0))
    apart = 4 / 2 * (math.tan(math.radians(2)) ** 2 - math.tan(math.radians(1)) ** 2)
    assert upright_km(chined, 0.0001) == approx((5.5, apart))


@pytest.mark.parametrize(
    ("last_digit", "off", "smooth"),
    [(0.001, 0.0006, True), (0.001, 0.0012, False), (0.0, 0.00004, True), (0.0, 0.00008, False)],
)
def test_a_lever_that_is_off_by_more_than_its_rounding_is_not_smoothed(last_digit, off, smooth):
    bumped = curve(range(1, 11), lambda heel: box_kn(heel) + off * (heel == 3))
    assert (upright_km(bumped, last_digit)[1] == 0) == smooth
