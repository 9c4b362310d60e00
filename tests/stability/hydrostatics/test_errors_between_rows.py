"""What is lost by reading a table along straight lines between its rows."""

from dataclasses import astuple, replace

import pytest
from pytest import approx

from stability.hydrostatics.table import Row
from stability.hydrostatics.table_errors import (
    Error,
    TableError,
    error_between_rows,
    interpolation_error,
    km_at_displacement,
    nearest_table,
    transverse_inertia,
)

KEYS = [1.0, 1.5, 2.5, 3.0, 4.2, 5.0, 5.5]


def error_of(function, keys, at):
    return astuple(interpolation_error(keys, [function(key) for key in keys], at))


def box_table(draughts, trim=0.0):
    """The box of 60 × 12 m."""
    return [
        Row(t, 738 * t, trim, t / 2 + (12 + trim**2 / 24) / t, lcb_m=30 - 5 * trim / t)
        for t in draughts
    ]


def test_errors_add_with_their_signs_and_their_doubts_without():
    total = Error(0.3, 0.1) * -2 + Error(0.1, 0.05)
    assert (total.expected, total.u95, total.largest) == approx((-0.5, 0.25, 0.75))
    assert Error().largest == 0


@pytest.mark.parametrize(
    ("at", "low", "high"),
    [(0.8, 1, 1.5), (1.2, 1, 1.5), (2.2, 1.5, 2.5), (3.4, 3, 4.2), (5.1, 5, 5.5), (5.7, 5, 5.5)],
)
def test_the_error_in_a_parabola_is_known_exactly(at, low, high):
    line = 3 * low**2 + (at - low) * (3 * high**2 - 3 * low**2) / (high - low)
    assert error_of(lambda x: 3 * x**2, KEYS, at) == approx((3 * at**2 - line, 0))


def test_three_rows_leave_the_whole_error_in_doubt_and_two_show_none():
    assert error_of(lambda x: x**2, [1, 2, 4], 3.0) == approx((9 - 10, 1))
    assert error_of(lambda x: x**2, [2, 4], 3.0) == (0, 0)


def test_a_cubic_is_in_doubt_by_half_the_spread_of_its_two_parabolas():
    """At 2.5, the parabola through 1, 2 and 3 gives 16, and that through 2, 3 and 4 gives 15.25."""
    assert error_of(lambda x: x**3, range(6), 2.5) == approx((2.5**3 - 17.5, (16 - 15.25) / 2))


def test_the_doubt_just_covers_a_kink_midway_between_two_rows():
    expected, doubt = error_of(lambda x: 0.8 * max(x - 2.5, 0), range(6), 2.5)
    assert expected < 0
    assert expected - doubt == approx(0 - 0.4 / 2)


@pytest.mark.parametrize("trim", [0.0, 0.9])
def test_the_errors_in_the_centres_of_a_box_are_found_exactly(trim):
    rows = [*box_table((5, 0.001, 1, 2, 3, 4), trim), Row(0.0, 0.0, trim)]
    below, true, above = box_table((2, 2.25, 3), trim)
    found = error_between_rows(rows, 2.25, trim)
    assert astuple(found.displacement_t) == approx((0, 0), abs=1e-9)
    for key in ("km_m", "lcb_m"):
        read = 0.75 * getattr(below, key) + 0.25 * getattr(above, key)
        assert astuple(getattr(found, key)) == approx((getattr(true, key) - read, 0), abs=1e-9)


def test_three_rows_are_enough_to_find_the_error_in_km():
    found = error_between_rows(box_table((2, 3, 4)), 2.5, 0.0).km_m
    assert found.expected == approx(12 / 2.5 - (12 / 2 + 12 / 3) / 2)


def test_with_two_rows_km_is_in_doubt_by_their_distance_from_her():
    found = error_between_rows(box_table((2, 4), 0.9), 2.5, 0.9)
    assert astuple(found.lcb_m) == approx((-4.5 / 2.5 + 0.75 * 4.5 / 2 + 0.25 * 4.5 / 4, 0))
    found = error_between_rows(box_table((2, 4)), 2.5, 0.0).km_m
    assert found.u95 == approx((0.5 / 2.5) * (1.5 / 2.5) * (7 + 5) / 2 / 2)
    assert abs(1.25 + 12 / 2.5 - 6.5 - found.expected) < found.u95


@pytest.mark.parametrize(("trim", "factor"), [(-2.0, 50), (0.25, 125), (1.0, 200), (3.0, 200)])
def test_the_tables_next_to_her_trim_share_the_error(trim, factor):
    factors = {-1.0: 50, 0.0: 100, 1.0: 200}
    rows = [Row(t, each * t**2, at) for at, each in factors.items() for t in range(1, 7)]
    found = error_between_rows(rows, 3.5, trim)
    assert found.displacement_t.expected == approx(factor * (3.5**2 - (9 + 16) / 2))
    assert found.km_m == found.lcb_m == Error()


def test_one_row_shows_no_error():
    assert error_between_rows(box_table([3.0]), 3.0, 0.0) == TableError()


def test_the_inertia_of_a_box_is_the_same_at_every_row():
    inertia = transverse_inertia(box_table((2, 2.5, 4)))
    assert inertia == approx([1.025 * 60 * 12**3 / 12 + 738 * 2 * 1] * 3)
    assert transverse_inertia([Row(2.0, 1476.0), *box_table([3])]) is None


def test_the_nearest_table_rises_and_has_no_empty_row():
    rows = box_table((3, 2), 0.5) + box_table((2, 3), -0.5) + [Row(0.0, 0.0, 0.5)]
    assert nearest_table(rows, 0.1) == box_table((2, 3), 0.5)
    assert nearest_table([Row(0.1, 0.4)], 0.0) == [Row(0.1, 0.4)]


@pytest.mark.parametrize(
    ("mass", "trim", "km"),
    [
        (1000.0, 0.25, 6.1),
        (1250.0, 2.0, 5.9),
        (2000.0, -1.0, 4.0),
        (999.9, 0.0, None),
        (2000.1, 0.0, None),
    ],
)
def test_km_is_read_by_displacement_within_the_rows_and_at_the_nearest_trim(mass, trim, km):
    level = [Row(2.0, 1000.0, km_m=6.0), Row(3.0, 1500.0, km_m=5.0), Row(4.0, 2000.0, km_m=4.0)]
    rows = level + [replace(row, trim_m=1.0, km_m=row.km_m + 0.4) for row in level]
    assert km_at_displacement([*rows, Row(3.0, 1500.0, 1.5)], mass, trim) == approx(km)
