"""The curve R(φ) that a sound plot follows, and its doubts, each at one standard deviation."""

import math

import numpy as np
import pytest
from pytest import approx

from stability.afloat.floating_condition import find_floating_condition
from stability.kg.expected_curve import find_hull_curve
from stability.uncertainty.tables import find_table_errors
from tests import barge
from tests.stability.afloat.inputs import BOX_HULL, kn_curve, only

MASSES_T = (2014.0, 2214.0, 2414.0)
STATED = {"displacement_t": 2214.0, "bm_m": 4.0, "trim_m": 0.0, "initial_list_deg": 0.0}
TAN = math.tan(math.radians(5))
RISE = 3 * TAN**2 * (1 + TAN**2)
"""The slope of tan³φ at 5°."""
REACH_M = 0.8 * 6
"""How far out from the centreline her waterline is taken to lie."""


def curve(ship=None, tables=None, limits=None, **sections):
    plan = barge.plan(ship, tables, uncertainty=only(**limits or {}), **sections)
    return find_hull_curve(plan, find_floating_condition(plan))


def stated(kn, ship=None, **more):
    return curve(STATED | (ship or {}), {"rows": [], "kn": kn}, draughts=[], **more)


def kn_table(**shape):
    return [kn_curve(mass_t, **shape) for mass_t in MASSES_T]


def lever(found, heel_deg):
    return np.interp(heel_deg, found.heel_deg, found.lever_m)


def doubt(found, heel_deg=5):
    return math.hypot(*(np.interp(heel_deg, found.heel_deg, each) for each in found.doubts_m))


@pytest.mark.parametrize(
    ("tables", "estimated"), [({"hull": BOX_HULL}, False), ({"kn": kn_table()}, False), ({}, True)]
)
def test_a_box_has_the_wall_sided_curve_beyond_doubt(tables, estimated):
    found = curve({}, tables)
    assert found.heel_deg == approx(np.linspace(-7, 7, 57))
    assert found.lever_m == approx(4 / 2 * np.tan(np.radians(found.heel_deg)) ** 3, abs=2e-6)
    assert (found.estimated, doubt(found)) == (estimated, approx(0, abs=1e-7))


@pytest.mark.parametrize(
    ("angles", "reach_deg"), [((1, 2, 3), 3), ((1, 2, 3, 5, 10), 5), (range(1, 13), 7)]
)
def test_the_curve_reaches_as_far_as_kn_is_in_fine_steps(angles, reach_deg):
    found = stated(kn_table(cubic_m=5.0, angles=angles))
    assert (found.heel_deg[0], found.heel_deg[-1]) == approx((-reach_deg, reach_deg))
    assert lever(found, -3) == approx(-5 * math.tan(math.radians(3)) ** 3)


@pytest.mark.parametrize(
    "kn",
    [kn_table(angles=(1, 2, 2.9)), kn_table(angles=(10, 20)), [kn_curve(1000.0), kn_curve(2000.0)]],
)
def test_kn_that_is_too_short_too_coarse_or_for_another_ship_gives_way_to_the_table(kn):
    assert curve({}, {"kn": kn}).estimated


@pytest.mark.parametrize(
    ("ship", "rows"),
    [
        ({"bm_m": 4.0, "displacement_t": 2214.0}, []),
        ({}, [barge.row(2.9), barge.row(3.1)]),
        ({}, [row | {"kb_m": None} for row in barge.table()]),
        ({"bm_m": 4.0}, [row | {"km_m": None} for row in barge.table()]),
    ],
)
def test_no_curve_is_inferred_without_three_rows_km_and_bm(ship, rows):
    assert curve(ship, {"rows": rows}) is None
    assert curve({}, {"rows": [barge.row(each) for each in (2.9, 3.0, 3.1)]}).estimated


def test_no_curve_is_found_before_her_displacement_is_known():
    assert curve({}, {"kn": kn_table()}, draughts=[]) is None


def test_a_doubtful_list_moves_her_along_the_curve():
    found = stated(kn_table(), limits={"list_deg": 0.3})
    assert doubt(found) == approx(2 * RISE * math.radians(0.3) / 1.96, rel=0.002)


def test_what_differs_from_vertical_sides_is_doubted_by_eight_per_cent():
    assert doubt(stated(kn_table(cubic_m=5.0))) == approx(0.08 * (5 - 2) * TAN**3)


@pytest.mark.parametrize(
    ("limits", "trim_m", "deeper_m"), [({"marks_m": 0.2}, 0.1, 0.2 / 1.96), ({}, 0.7, 0.6 / 4)]
)
def test_a_doubtful_draught_or_another_trim_changes_the_heel_at_which_her_form_tells(
    limits, trim_m, deeper_m
):
    kn = kn_table(cubic_m=5.0, trim_m=0.1) + kn_table(cubic_m=5.0, trim_m=-0.5)
    found = stated(kn, {"trim_m": trim_m}, limits=limits)
    expected = 3 * math.hypot(0.08 * TAN**3, RISE * deeper_m / REACH_M)
    assert (doubt(found), doubt(found, -5)) == approx((expected, expected), rel=0.002)


def test_an_unknown_trim_is_taken_as_level():
    found = stated(kn_table(cubic_m=5.0), {"trim_m": None})
    assert doubt(found) == approx(0.08 * 3 * TAN**3)


def test_the_hull_is_at_her_own_trim_so_that_adds_no_doubt():
    """With a booklet BM of 4.5 m, her curve differs from vertical sides by 0.25·tan³φ."""
    rows = [row | {"kb_m": row["kb_m"] - 0.5} for row in barge.table()]
    found = curve({}, {"rows": rows, "hull": BOX_HULL})
    assert doubt(found) == approx(0.08 * 0.25 * TAN**3, rel=0.01)


def test_before_draughts_are_read_her_form_is_doubted_more():
    found = curve(STATED, {"kn": kn_table(cubic_m=5.0)}, draughts=[])
    assert doubt(found) == approx(3 * math.hypot(0.35 * TAN**3, 0.015 * RISE), rel=0.002)


def test_without_her_breadth_that_of_a_box_with_her_bm_serves():
    marks, tables = barge.marks(breadth_m=12.0), {"kn": kn_table(cubic_m=5.0)}
    found = curve({"breadth_m": None}, tables, {"marks_m": 0.2}, draughts=marks)
    assert doubt(found) == approx(3 * math.hypot(0.08 * TAN**3, RISE * 0.2 / 1.96 / REACH_M), 0.002)


def test_without_bm_the_whole_curve_is_doubted_as_for_a_small_ship():
    """She is taken as a box with a draught of 2 m and a BM of 3 m."""
    found = stated(kn_table(), {"breadth_m": None, "bm_m": None}, limits={"marks_m": 0.2})
    reach_m = 0.8 * math.sqrt(12 * 2 * 3) / 2
    assert doubt(found) == approx(2 * math.hypot(0.08 * TAN**3, RISE * 0.2 / 1.96 / reach_m), 0.002)


def test_the_doubt_of_rounded_kn_is_the_scatter_that_rounding_causes():
    heel = np.radians(range(1, 8))
    errors = np.random.default_rng(1).uniform(-0.0005, 0.0005, (7, 20000))
    shapes = np.column_stack([np.sin(heel), np.sin(heel) * np.tan(heel) ** 2])
    km_errors = np.linalg.lstsq(shapes, errors, rcond=None)[0][0]
    scatter_m = np.std(errors[4] / np.cos(heel[4]) - km_errors * TAN)
    kn = [each | {"lever_m": [round(m, 3) for m in each["lever_m"]]} for each in kn_table()]
    assert doubt(stated(kn)) == approx(scatter_m, rel=0.02)


def test_with_a_chine_km_upright_is_as_doubtful_as_the_first_two_points_differ():
    kn = kn_table()
    for each in kn:
        each["lever_m"][4:] = [lever_m - 0.01 for lever_m in each["lever_m"][4:]]
    first, second = np.tan(np.radians([1, 2]))
    assert doubt(stated(kn), 1) == approx(2 * (second**2 - first**2) / 1.96 * first)


@pytest.mark.parametrize(
    ("last_deg", "away"), [(7, (1.25, 0.25, 0.75, 1.75)), (5, (1.25, 0.25, 0.75))]
)
def test_between_rows_each_curve_nearby_adds_a_share_of_its_difference(last_deg, away):
    """She lies a quarter of the way from row 1 to row 2. Row 3 may end early."""
    kn = [
        kn_curve(
            2214 + 200 * (row - 1.25),
            cubic_m=2 + per_row * (row - 1.25),
            angles=range(1, 1 + (last_deg if row == 3 else 7)),
            trim_m=trim_m,
        )
        for trim_m, per_row in ((-0.5, 0.1), (0.5, 0.8))
        for row in (2, -1, 4, 0, 3, 1)
    ]
    expected = 0.25 * 0.75 * 0.8 * math.hypot(*away) * TAN**3
    assert doubt(stated(kn, {"trim_m": 0.5})) == approx(expected, rel=0.002)


def test_the_doubt_of_km_between_two_rows_fades_after_two_degrees():
    tables = {"kn": [kn_curve(2000.0), kn_curve(2400.0)]}
    plan = barge.plan({}, tables)
    km_m = find_table_errors(plan, find_floating_condition(plan), np.radians([-1, 1])).coarse.km_m
    most_m, found = 0.7 * km_m.u95 * math.radians(2), curve({}, tables)
    assert most_m > 0
    assert (doubt(found, 1), doubt(found, 5)) == approx(most_m * np.tanh([1 / 2, 5 / 2]))


def flared(lowest_m, highest_m, flare, bend):
    """At d above 3 m, she takes 738 + flare·d t/m, and BM·Δ is 8856 + 900·d + bend·d²."""
    rows = []
    for d in np.arange(lowest_m - 3, highest_m - 2.999, 0.02).round(2).tolist():
        mass_t = 2214 + 738 * d + flare * d**2 / 2
        kb_m = (2214 * 1.5 + 3 * (mass_t - 2214) + 738 * d**2 / 2 + flare * d**3 / 3) / mass_t
        km_m = kb_m + (8856 + 900 * d + bend * d**2) / mass_t
        rows.append({"draught_m": 3 + d, "displacement_t": mass_t, "kb_m": kb_m, "km_m": km_m})
    return curve({}, {"rows": rows})


@pytest.mark.parametrize(("flare", "bend"), [(0, 2000), (0, -1500), (150, 0)])
def test_the_inferred_curve_has_her_low_side_deeper_and_her_high_side_shallower(flare, bend):
    """Each side moves by reach·φ. The waterplane's inertia loses its area times its shift²."""
    found = flared(2.4, 3.6, flare, bend)
    km_per_rad2 = (bend * REACH_M**2 - (flare * REACH_M**2) ** 2 / 738) / 2214
    form_m = km_per_rad2 * math.radians(5) ** 3 / 3
    assert lever(found, 5) - 2 * TAN**3 == approx(form_m, rel=0.01)
    assert lever(found, -5) == approx(-lever(found, 5))
    assert doubt(found) == approx(0.35 * abs(form_m), rel=0.01)


@pytest.mark.parametrize(("lowest_m", "highest_m"), [(2.8, 3.6), (2.4, 3.2)])
def test_beyond_the_nearer_end_of_the_table_her_km_is_taken_to_change_no_more(lowest_m, highest_m):
    found = flared(lowest_m, highest_m, 0, 2000)
    form_m = 2000 * 0.2**2 / 2214 * (math.radians(5) - 2 / 3 * 0.2 / REACH_M)
    assert lever(found, 5) - 2 * TAN**3 == approx(form_m, rel=0.01)
