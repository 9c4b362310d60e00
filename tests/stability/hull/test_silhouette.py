"""The outlines from which the report draws profile and body plan."""

import numpy as np
import pytest

from config.hulls.outline import Slice
from stability.hull.silhouette import profile_bands, split_at_centreline
from tests.stability.hull.shapes import form, rectangle


def section(x, *heights):
    return [Slice(x, 0.5, np.array(rectangle(bottom=low, top=high))) for low, high in heights]


def bands_of(slices):
    return [[tuple(point) for point in band.tolist()] for band in profile_bands(form(slices))]


def test_the_profile_runs_forward_along_the_keel_and_back_along_the_deck():
    slices = section(60, (1, 8)) + section(0, (2, 7)) + section(30, (0, 6))
    assert bands_of(slices) == [[(0, 2), (30, 0), (60, 1), (60, 8), (30, 6), (0, 7)]]


@pytest.mark.parametrize(
    "heights", [[(1, 4), (4, 7)], [(3, 7), (1, 5)], [(1, 7), (2, 3), (5, 6)]], ids=str
)
def test_bodies_that_touch_or_overlap_make_one_band(heights):
    assert bands_of(section(0, *heights) + section(9, (0, 2))) == [[(0, 1), (9, 0), (9, 2), (0, 7)]]


def test_bulb_and_stem_both_join_the_section_from_which_they_fork():
    slices = section(50, (1, 6)) + section(55, (0, 7))
    slices += section(58, (0, 2), (4, 8)) + section(60, (1, 2), (6, 9))
    assert bands_of(slices) == [
        [(50, 1), (55, 0), (58, 0), (60, 1), (60, 2), (58, 2), (55, 7), (50, 6)],
        [(55, 0), (58, 4), (60, 6), (60, 9), (58, 8), (55, 7)],
    ]


def test_skeg_and_counter_both_join_the_section_in_which_they_meet():
    assert bands_of(section(0, (0, 1), (4, 7)) + section(5, (0, 8))) == [
        [(0, 0), (5, 0), (5, 8), (0, 1)],
        [(0, 4), (5, 0), (5, 8), (0, 7)],
    ]


def test_bodies_apart_have_bands_of_their_own():
    slices = section(0, (0, 1)) + section(5, (0, 2), (4, 7)) + section(9, (5, 8))
    assert bands_of(slices) == [[(0, 0), (5, 0), (5, 2), (0, 1)], [(5, 4), (9, 5), (9, 8), (5, 7)]]


def test_a_stem_without_breadth_is_drawn_but_not_a_line_over_a_bulb():
    stem = Slice(60, 0.5, np.array([(0.0, 1.0), (0.0, 8.0), (0.0, 5.0)]))
    bulb = Slice(60, 0.5, np.array([(0, 1), (0.1, 2), (0, 3), (1e-4, 8), (0, 3), (-0.1, 2)]))
    assert bands_of([*section(50, (0, 7)), stem]) == [[(50, 0), (60, 1), (60, 8), (50, 7)]]
    assert bands_of([*section(50, (0, 7)), bulb]) == [[(50, 0), (60, 1), (60, 3), (50, 7)]]


def test_a_plate_two_millimetres_thick_is_drawn():
    plate = Slice(9, 0.5, np.array(rectangle(-0.001, 0.001, 1, 6)))
    assert bands_of([*section(0, (0, 7)), plate]) == [[(0, 0), (9, 1), (9, 6), (0, 7)]]


def test_deducted_spaces_and_level_plates_are_not_drawn():
    slices = [*section(0, (0, 7)), Slice(5, -0.5, np.array(rectangle())), *section(7, (3, 3))]
    assert bands_of(slices + section(9, (1, 6))) == [[(0, 0), (9, 1), (9, 6), (0, 7)]]


def runs_of(line, side):
    """For a line that is given as seen on that side."""
    runs = split_at_centreline(np.array(line, float) * (side, 1), side)
    return [[tuple(point) for point in (run * (side, 1)).tolist()] for run in runs]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("line", "runs"),
    [
        ([(-3, 0), (-1, 1), (3, 5), (2, 6), (-6, 10)], [[(0, 2), (3, 5), (2, 6), (0, 7)]]),
        ([(0.5, 0), (-0.5, 2), (0.5, 4)], [[(0.5, 0), (0, 1)], [(0, 3), (0.5, 4)]]),
        ([(0, 0), (0, 1), (0.5, 2), (0.5, 3), (0, 4)], [[(0, 1), (0.5, 2), (0.5, 3), (0, 4)]]),
        (
            [(1, 0), (2, 1), (np.nan, np.nan), (3, 2), (4, 3), (5, 5)],
            [[(1, 0), (2, 1)], [(3, 2), (4, 3), (5, 5)]],
        ),
        ([(-1, 0), (-2, 1), (0, 3)], []),
    ],
    ids=["across and back", "twice", "along the centreline", "broken", "on the other side"],
)
def test_a_line_is_cut_off_at_the_centreline(line, runs, side):
    assert runs_of(line, side) == runs
