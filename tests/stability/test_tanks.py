from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analysis.errors import Impossible
from stability.tanks import TankContents, box, box_level_m, from_table, upright_level_m

ROWS = [
    TankContents(0.0, z_m=0.0, inertia_m4=0.0, sounding_m=0.0),
    TankContents(10.0, z_m=0.5, inertia_m4=8.0, sounding_m=1.0),
    TankContents(30.0, z_m=1.2, inertia_m4=20.0, sounding_m=2.0),
    TankContents(50.0, z_m=1.7, inertia_m4=0.0, sounding_m=3.0),
]


def test_liquid_in_a_trimmed_box_is_a_trapezium():
    level = box(10, 4, 3, 1.5, 0.02)
    assert level.volume_m3 == approx(60)
    assert level.x_m == approx(-(10**2) * 0.02 / (12 * 1.5))
    assert level.z_m == approx(0.75 + 10**2 * 0.02**2 / (24 * 1.5))
    assert level.inertia_m4 == approx(10 * 4**3 / 12)


def test_a_little_liquid_lies_as_a_wedge_at_the_low_end():
    level = box(10, 4, 3, 0.0, 0.02)
    assert level.volume_m3 == approx(4 * 5 * 0.1 / 2)
    assert level.x_m == approx(-5 + 5 / 3)
    assert level.inertia_m4 == approx(5 * 4**3 / 12)


@given(st.floats(0, 1), st.floats(-0.2, 0.2), st.floats(0.3, 5))
def test_a_box_filled_to_a_share_holds_that_share(share, slope, height_m):
    level = box(20, 4, height_m, box_level_m(20, height_m, share, slope), slope)
    assert level.volume_m3 == approx(share * 80 * height_m, abs=1e-6)


def test_a_table_is_interpolated():
    level = from_table(ROWS, "sounding_m", 1.25, 0, "tank")
    assert (level.volume_m3, level.inertia_m4, level.surface_m2) == approx((15, 11, 20))


def test_the_free_surface_does_not_fade_out_just_short_of_full():
    assert from_table(ROWS, "volume_m3", 49, 0, "tank").inertia_m4 == 20


def test_a_sounding_above_the_table_is_over_full():
    with pytest.raises(Impossible, match="over full"):
        from_table(ROWS, "sounding_m", 3.01, 0, "tank")


@pytest.mark.parametrize("printed", [0.0, None])
@pytest.mark.parametrize("bottom_m", [0.0, 5.0])
def test_an_empty_rows_zeros_are_no_centre(printed, bottom_m):
    rows = [
        TankContents(0.0, printed, printed, printed, sounding_m=0.0),
        TankContents(100.0, 50.0, 3.0, bottom_m + 0.5, sounding_m=1.0),
    ]
    level = from_table(rows, "sounding_m", 0.5, 0.0, "tank")
    assert (level.volume_m3, level.x_m, level.y_m, level.z_m) == (50, 50, 3, bottom_m + 0.25)


def test_a_nearly_full_box_has_a_wedge_of_air_at_its_high_end():
    level = box(10, 4, 3, 2.98, 0.02)  # The air is 6 m long and 0.12 m deep.
    air_m3 = 4 * 6 * 0.12 / 2
    assert level.volume_m3 == approx(120 - air_m3)
    assert level.x_m == approx(-air_m3 * (5 - 6 / 3) / (120 - air_m3))
    assert (level.y_m, level.surface_m2) == approx((0, 6 * 4))


def test_an_empty_box_has_no_surface():
    assert box(10, 4, 3, 0.0, 0.0) == TankContents(0, 0, 0, 0, 0)


@pytest.mark.parametrize("slope", [0.0, 0.02, -0.08, 0.12, -0.3])
@pytest.mark.parametrize("share", [0.02, 0.07, 0.15, 0.2, 0.3, 0.45, 0.6, 0.93])
def test_the_level_for_a_share_is_that_of_thin_slices(share, slope):
    xs_m = np.linspace(-10, 10, 2001)
    depths_m = np.clip(box_level_m(20, 1.8, share, slope) - slope * xs_m, 0, 1.8)
    assert (depths_m[1:] + depths_m[:-1]).mean() / 2 == approx(1.8 * share, abs=1e-5)


@pytest.mark.parametrize("list_tan", [0.05, -0.05])
@pytest.mark.parametrize(
    ("listed_m", "upright_m"),
    [(1.2, 1.2), (0.0, 2 * 0.1 / 2 / 4), (3.0, 3 - 2 * 0.1 / 2 / 4), (3.2, 3.0)],
)
def test_a_list_changes_the_level_only_if_it_meets_top_or_bottom(list_tan, listed_m, upright_m):
    assert upright_level_m((10, 4, 3), listed_m, 0.0, list_tan) == approx(upright_m)


@pytest.mark.parametrize(("sounding_m", "inertia_m4"), [(0.25, 8), (1.5, 14), (2.75, 20)])
def test_inertia_is_held_towards_an_end_row_without_it(sounding_m, inertia_m4):
    assert from_table(ROWS, "sounding_m", sounding_m, 0, "tank").inertia_m4 == approx(inertia_m4)


def test_inertia_that_an_end_row_does_print_is_interpolated():
    rows = [replace(ROWS[0], inertia_m4=2.0), *ROWS[1:3]]
    assert from_table(rows, "sounding_m", 0.5, 0, "tank").inertia_m4 == approx(5)


def test_an_ullage_table_gives_the_volume_for_each_metre():
    rows = [TankContents(10.0, ullage_m=2.1), TankContents(30.0, ullage_m=1.7)]
    level = from_table(rows, "ullage_m", 2.0, 0, "tank")
    assert (level.volume_m3, level.surface_m2, level.inertia_m4) == approx((15, 20 / 0.4, None))


def test_a_table_for_one_trim_serves_for_any_and_several_are_not_extrapolated():
    assert from_table(ROWS, "sounding_m", 1.25, 5.0, "tank").volume_m3 == approx(15)
    rows = ROWS + [replace(row, trim_m=2.0, volume_m3=0.8 * row.volume_m3) for row in ROWS]
    assert from_table(rows, "sounding_m", 1.25, 0.5, "tank").volume_m3 == approx(15 * 0.95)
    with pytest.raises(Impossible, match=r"a trim of 2\.100 m is outside"):
        from_table(rows, "sounding_m", 1.25, 2.1, "tank")


def test_a_table_is_read_up_to_its_top():
    rows = [TankContents(0.0, sounding_m=0.0), TankContents(6.0, sounding_m=0.6)]
    assert from_table(rows, "sounding_m", 0.6, 0, "tank").volume_m3 == 6
    with pytest.raises(Impossible, match=r"top is at 0\.6 m"):
        from_table(rows, "sounding_m", 0.61, 0, "tank")


@pytest.mark.parametrize(
    ("printed_m", "next_m", "bottom_m"),
    [(0.0, 0.3, 0.0), (0.0, 0.5, 0.3), (None, 0.3, 0.1), (4.9, 5.2, 4.9)],
)
def test_an_empty_rows_height_is_believed_if_it_can_be_true(printed_m, next_m, bottom_m):
    rows = [
        TankContents(0.0, 48.0, 2.0, printed_m, sounding_m=0.0),
        TankContents(10.0, 50.0, 3.0, next_m, sounding_m=0.4),
        TankContents(90.0, 60.0, 4.0, 9.0, sounding_m=3.0),
    ]
    level = from_table(rows, "sounding_m", 0.2, 0.0, "tank")
    assert (level.x_m, level.y_m, level.z_m) == approx((49, 2.5, (bottom_m + next_m) / 2))


def test_the_one_row_of_a_table_has_no_surface():
    assert from_table(ROWS[1:2], "sounding_m", 1.0, 0, "tank").surface_m2 == 0
