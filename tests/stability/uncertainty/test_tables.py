"""The errors of tables for another trim, or with rows far apart, against the box's closed forms.

Trimmed by t, a box's KM rises by t²/24T.
"""

import numpy as np
import pytest
from pytest import approx

from stability.afloat.floating_condition import find_floating_condition
from stability.hydrostatics.table_errors import TableError
from stability.uncertainty.tables import find_table_errors
from tests import barge
from tests.stability.afloat.inputs import BOX_HULL, HOOKS, kn_curve, water

HEELS = np.radians([-3.0, 0.0, 3.0])
TRIMMED = barge.marks(3.3, 2.7)
FAR_APART = (2.0, 2.5, 3.0, 3.5, 4.0, 4.5)


def errors(ship=None, tables=None, heel_rad=None, **sections):
    plan = barge.plan(ship, tables, **sections)
    return find_table_errors(plan, find_floating_condition(plan), heel_rad)


def km_m(draught_m, trim_m=0.0):
    return barge.row(draught_m, trim_m)["km_m"]


def box_rows(*trims_m):
    """MCT is from the waterplane's inertia alone."""
    return [row | {"mct_tm_cm": 738 * 300 / 6000} for row in barge.table(*trims_m)]


def box_kn(*trims_m, draughts=(2.6, 2.8, 3.0, 3.2, 3.4)):
    return [kn_curve(738 * d, km_m(d, t), 0.0, trim_m=t) for t in trims_m for d in draughts]


def size(error):
    return error.expected, error.u95


@pytest.mark.parametrize(
    ("ship", "draughts"), [({}, TRIMMED), ({"displacement_t": 2214.0, "trim_m": -0.6}, [])]
)
def test_a_level_table_misses_the_rise_of_km_as_read_or_as_expected(ship, draughts):
    found = errors(ship, {"rows": box_rows()}, draughts=draughts)
    assert size(found.off_trim.km_m) == approx((0.6**2 / 72, 0), abs=1e-7)


@pytest.mark.parametrize(
    ("ship", "tables", "sections"),
    [
        ({}, {"hull": BOX_HULL}, {"draughts": TRIMMED}),
        ({"trim_m": 0.6}, {}, {"draughts": []}),
        ({"trim_m": 0.6}, {}, {"draughts": [], "lifts": HOOKS}),
        ({"trim_m": 0.6, "displacement_t": 5000.0}, {}, {"draughts": []}),
        ({"trim_m": 0.6, "displacement_t": 2214.0, "lpp_m": None}, {}, {"draughts": []}),
        ({"trim_m": 0.6, "displacement_t": 2214.0}, {"rows": []}, {}),
        ({"displacement_t": 2214.0}, {"rows": []}, {"lifts": [{"name": "Not weighed yet"}]}),
    ],
)
def test_a_table_that_is_not_read_or_that_a_hull_corrects_has_no_error(ship, tables, sections):
    found = errors(ship, tables, HEELS, **sections)
    assert (found.off_trim, found.coarse) == (TableError(), TableError())


@pytest.mark.parametrize("heel_rad", [None, HEELS])
def test_until_her_trim_is_known_she_is_taken_to_suit_the_most_level_table(heel_rad):
    fine = [barge.row(d) for d in (2.99, 3.0, 3.01)]
    tables = {"rows": fine + [barge.row(d, 0.9) for d in (2.2, 3.3, 4.4)], "kn": box_kn(0.3)}
    found = errors({"displacement_t": 2214.0}, tables, heel_rad, draughts=[])
    assert (found.off_trim.km_m.largest, found.coarse.km_m.largest) == approx((0, 0), abs=1e-9)


@pytest.mark.parametrize(
    ("tables", "heel_rad"),
    [
        ({"rows": [barge.row(each) for each in FAR_APART]}, None),
        ({"kn": box_kn(0.0, draughts=FAR_APART)}, HEELS),
        ({"kn": [*box_kn(0.0, draughts=FAR_APART), kn_curve(3500.0, angles=(1, 2))]}, HEELS),
    ],
)
def test_km_sags_below_the_straight_line_between_two_rows(tables, heel_rad):
    found = errors({}, tables, heel_rad, draughts=barge.marks(3.2, 3.2), densities=water(1.0))
    read_m = 0.6 * km_m(3.0) + 0.4 * km_m(3.5)
    assert size(found.coarse.km_m) == approx((km_m(3.2) - read_m, 0), abs=1e-7)


def test_a_long_kn_table_is_judged_by_the_rows_near_her():
    kn = box_kn(0.0, draughts=(0.5, 0.6, 0.7, 0.8, 0.9, 1.0, *FAR_APART))
    found = errors({}, {"kn": kn}, HEELS, draughts=barge.marks(3.2, 3.2))
    assert found.coarse.km_m.expected == approx(km_m(3.2) - 0.6 * km_m(3.0) - 0.4 * km_m(3.5))


def falling_kn(trim_m, masses_t=(1000, 1500, 2000, 2100, 2200, 2300, 2400)):
    """KM falls by 1 mm for each tonne, but for the lightest curve, which is far from her."""
    return [
        kn_curve(float(each), 20.0 if each == 1000 else 7.7 - each / 1000, 0.0, trim_m=trim_m)
        for each in masses_t
    ]


@pytest.mark.parametrize(
    ("kn", "km_error_m"),
    [
        (falling_kn(0.0, (1000, 2100, 2200, 2300, 2400)), 0.0025),
        (falling_kn(0.0, (2245, 2400)), 0.0025),
        (falling_kn(0.0, (2245,)), 0.0),
    ],
)
def test_a_displacement_read_between_rows_enters_kn_at_the_wrong_place(kn, km_error_m):
    """With 40·T² in it, the straight line is 40 × 0.25² t too high midway between two rows."""
    rows = [{"draught_m": d, "displacement_t": 560 * d + 40 * d**2} for d in FAR_APART]
    marks = barge.marks(3.25, 3.25)
    found = errors({}, {"rows": rows, "kn": kn}, HEELS, draughts=marks).coarse
    assert (found.displacement_t.expected, found.km_m.expected) == approx((-2.5, km_error_m))


def test_a_displacement_read_off_trim_enters_kn_at_the_wrong_place():
    """Trim adds ½·(t/L)² times the growth of the waterplane's inertia, which is 100·L·MCT."""
    rows = [row | {"mct_tm_cm": 12 * row["draught_m"]} for row in barge.table()]
    found = errors({}, {"rows": rows, "kn": falling_kn(0.6)}, HEELS, draughts=TRIMMED).off_trim
    added_t = 0.01**2 / 2 * 6000 * 12
    assert (found.displacement_t.expected, found.km_m.expected) == approx(
        (added_t, -added_t / 1000)
    )


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("hers_m", "kn_m"), [(0.6, 0.2), (0.2, 0.6)])
def test_hydrostatics_for_her_trim_show_what_kn_misses_to_within_a_half(sign, hers_m, kn_m):
    tables = {"rows": box_rows(0.0, 0.2 * sign, 0.6 * sign), "kn": box_kn(kn_m * sign)}
    marks = barge.marks(3 + hers_m / 2 * sign, 3 - hers_m / 2 * sign)
    found = errors({}, tables, HEELS, draughts=marks)
    rise_m = (hers_m**2 - kn_m**2) / 72
    assert size(found.off_trim.km_m) == approx((rise_m, abs(rise_m) / 2))


def test_beyond_the_hydrostatics_too_their_own_error_is_added():
    tables = {"rows": box_rows(0.0, 0.4), "kn": box_kn(0.0)}
    found = errors({}, tables, HEELS, draughts=TRIMMED).off_trim.km_m
    assert found.expected == approx(0.4**2 / 72 * 0.6 / 0.4)


@pytest.mark.parametrize(
    ("row_trims", "kn_trims", "expected_m"),
    [
        ((0.0,), (0.0,), 0.6**2 / 72),
        ((0.4, 0.6), (0.0,), 0.6**2 / 72),
        ((0.0, 0.6), (0.9,), (0.6**2 - 0.9**2) / 72),
        ((0.0, 1.0), (0.0, 1.0), (0.6**2 - 0.6 * 1.0**2) / 72),
    ],
)
def test_otherwise_the_effect_of_trim_on_kn_is_estimated(row_trims, kn_trims, expected_m):
    tables = {"rows": box_rows(*row_trims), "kn": box_kn(*kn_trims)}
    found = errors({}, tables, HEELS, draughts=TRIMMED)
    assert found.off_trim.km_m.expected == approx(expected_m, rel=0.01)


@pytest.mark.parametrize(
    "rows",
    [
        [],
        [row | {"km_m": None} for row in box_rows(0.0, 0.6)],
        [row | {"km_m": None} if row["draught_m"] > 2.9 else row for row in box_rows(0.0, 0.6)],
    ],
)
def test_without_km_in_a_table_a_usual_waterplane_is_assumed(rows):
    """It fills 0.8 of length times breadth, and its inertia is its area times L²/14."""
    ship = {"displacement_t": 2214.0, "breadth_m": 12 / 0.8}
    found = errors(ship, {"rows": rows, "kn": box_kn(0.0)}, HEELS, draughts=TRIMMED)
    bml_m = 60**2 / 14 / 3
    assert size(found.off_trim.km_m) == approx((bml_m / 2 * 0.01**2, 0), abs=1e-7)


@pytest.mark.parametrize(
    ("ship", "draughts"), [({"breadth_m": None}, (3.0, 3.2)), ({}, (3.0,))], ids=["breadth", "rows"]
)
def test_with_less_to_go_by_km_may_move_two_per_cent_for_a_trim_of_one(ship, draughts):
    tables = {"rows": [], "kn": box_kn(0.0, draughts=draughts)}
    found = errors(ship | {"displacement_t": 2214.0}, tables, HEELS, draughts=TRIMMED)
    assert size(found.off_trim.km_m) == approx((0, 0.02 * 5.5))


@pytest.mark.parametrize(("trim_m", "nearer_m", "farther_m"), [(0.6, 0.4, 0.0), (0.0, 0.2, 0.6)])
def test_beyond_two_trims_of_kn_their_slope_goes_on(trim_m, nearer_m, farther_m):
    """Half of that is in doubt, beside the 2 % of the nearer curve's KM for each 1 % of trim."""
    ship = {"displacement_t": 2214.0, "trim_m": trim_m}
    kn = [kn_curve(2214.0, 5.5, 0.0, trim_m=nearer_m), kn_curve(2214.0, 5.4, 0.0, trim_m=farther_m)]
    found = errors(ship, {"rows": [], "kn": kn}, HEELS, draughts=[])
    assert size(found.off_trim.km_m) == approx((0.05, np.hypot(0.025, 2 * 0.2 / 60 * 5.5)))


def test_until_her_trim_is_known_a_single_curve_of_kn_is_taken_to_be_hers():
    tables = {"rows": [], "kn": [kn_curve(2214.0, trim_m=0.5)]}
    assert errors({"displacement_t": 2214.0}, tables, HEELS, draughts=[]).off_trim == TableError()
