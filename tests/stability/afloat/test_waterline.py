"""From draughts along a ship of 60 m to her waterline and her list."""

import math

import pytest
from pytest import approx

from analysis.errors import Unknown
from stability.afloat.waterline import DraughtReading, list_deg, suspects, waterline


def place(x_m, mean_m):
    return DraughtReading(f"x{x_m:g}", x_m, mean_m - 0.02, mean_m + 0.02)


def along(xs, sag_m=0.0, misread=None):
    """She floats at 3.4 m aft and 2.8 m forward. The mark at `misread` is read 0.1 m too deep."""
    places = [
        place(x, 3.4 - x / 100 + sag_m * (1 - (x / 30 - 1) ** 2) + 0.1 * (x == misread)) for x in xs
    ]
    return waterline(places, 60.0)


def ends_and_middle(line):
    return line.aft_m, line.mid_m, line.fore_m


@pytest.mark.parametrize("aft", [[3.5], [3.47, 3.53]])
def test_three_places_are_each_moved_along_the_apparent_trim(aft):
    line = waterline([place(55, 2.98), *(place(3, each) for each in aft), place(34, 3.25)], 60.0)
    fall = (3.5 - 2.98) / 52
    assert line.shape == "three places"
    assert ends_and_middle(line) == approx((3.5 + 3 * fall, 3.25 + 4 * fall, 2.98 - 5 * fall))


@pytest.mark.parametrize("sag_m", [0.08, -0.05])
def test_a_parabola_gives_trim_sag_and_the_mean_of_means(sag_m):
    line = along((57, 4, 20, 41), sag_m)
    assert ends_and_middle(line) == approx((3.4, 3.1 + sag_m, 2.8))
    assert (line.trim_m, line.sag_m, line.mean_m) == approx((0.6, sag_m, 3.1 + 0.75 * sag_m))
    assert line.draught_m(15) == approx(3.25 + 0.75 * sag_m)


def test_places_only_near_the_ends_give_a_straight_line():
    line = waterline([place(5, 3.37), place(5, 3.33), place(55, 2.85)], 60.0)
    assert ends_and_middle(line) == approx((3.4, 3.1, 2.8))
    assert line.residuals_m == approx((0.02, -0.02, 0))


def test_the_apparent_slope_is_between_the_outermost_places():
    assert along((4, 20, 41, 56), 0.08).apparent_slope == approx(-0.01)


def test_places_must_span_three_tenths_of_her_length():
    assert along((10, 28.1)).trim_m == approx(0.6)
    for xs in [(10, 27.9), (10,), ()]:
        with pytest.raises(Unknown, match="forward and aft"):
            along(xs)


@pytest.mark.parametrize(
    ("xs", "shape"),
    [
        ((2, 10.9, 57), "line"),
        ((2, 11.1, 57), "parabola"),
        ((2, 23.9, 57), "parabola"),
        ((2, 24.1, 57), "three places"),
        ((2, 35.9, 57), "three places"),
        ((2, 36.1, 57), "parabola"),
        ((2, 47.9, 57), "parabola"),
        ((2, 48.1, 57), "line"),
        ((2, 30, 36), "line"),
        ((2, 30, 45, 57), "parabola"),
    ],
)
def test_the_shape_follows_from_where_she_was_read(xs, shape):
    assert along(xs).shape == shape


@pytest.mark.parametrize("side", [1, -1])
def test_a_wide_place_counts_most_for_the_list(side):
    places = [
        DraughtReading("Mid", 30, 3.0, 3.0 + side * 0.24, 12.0),
        DraughtReading("Aft", 2, 3.1, 3.1 + side * 0.04, 4.0),
        DraughtReading("Stem", 60, 2.0, 2.9),
    ]
    tangent = (144 * 0.02 + 16 * 0.01) / 160
    assert list_deg(places) == approx(side * math.degrees(math.atan(tangent)))
    assert list_deg(places[2:]) is None


@pytest.mark.parametrize("xs", [(2, 58), (2, 15, 58), (2, 30, 58)])
def test_without_a_place_to_spare_none_is_suspected(xs):
    assert suspects(along(xs, misread=2)) == ()


def test_with_one_place_to_spare_any_may_be_misread():
    assert suspects(along((0, 22, 38, 60), misread=22)) == ("x0", "x22", "x38", "x60")


def test_a_place_that_the_line_must_pass_through_is_not_suspected():
    assert suspects(along((0, 5, 60), misread=5)) == ("x0", "x5")


@pytest.mark.parametrize("misread", [0, 20, 50])
def test_seven_places_show_which_is_misread(misread):
    assert suspects(along(range(0, 61, 10), 0.05, misread)) == (f"x{misread}",)
