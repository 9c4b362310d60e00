"""One row or a whole table, from the hull or the booklet."""

import math

import numpy as np
import pytest
from pytest import approx

from analysis.errors import Impossible, Unknown
from analysis.quantities import units_in_use
from stability.hydrostatics.booklet import curves, hydrostatic_rows, trim_beyond_m
from stability.hydrostatics.table import Row
from stability.hydrostatics.whole_tables import (
    KN_HEELS_DEG,
    as_the_plan_counts,
    find_row,
    list_cross_curves,
    list_rows,
)
from tests.stability.hull.shapes import box, box_kn, plan_of

OTHER_WAY = {"x_origin": "midships", "x_positive": "aft", "trim_positive": "bow"}


def booklet(draughts=(2.0, 2.3, 3.0), **columns):
    columns = {"lcb_m": 29.0, "lcf_m": 24.0, "mct_tm_cm": 40.0} | columns
    return [{"draught_m": t, "displacement_t": 700 * t} | columns for t in draughts]


def draughts(plan, trim=None, step=None):
    return [row.draught_m for row in list_rows(plan, trim, step)]


def test_tables_that_count_the_other_way_are_turned_and_turned_back():
    kn = [{"displacement_t": 1400.0, "trim_m": 0.4, "heel_deg": [1.0], "lever_m": [0.1]}]
    plan = plan_of(rows=booklet(trim_m=0.4, lcb_m=1.5, lcf_m=None), kn=kn, **OTHER_WAY)
    row = hydrostatic_rows(plan)[0]
    assert (row.trim_m, row.lcb_m, row.lcf_m) == (-0.4, 28.5, None)
    assert curves(plan, plan.hydrostatics.kn)[0].trim_m == -0.4
    assert vars(as_the_plan_counts(plan, row)) == vars(plan.hydrostatics.rows[0])


@pytest.mark.parametrize(("trim", "beyond"), [(-1.0, 0.2), (-0.5, 0.0), (0.5, 0.2)])
def test_a_trim_is_measured_from_the_outermost_table(trim, beyond):
    plan = plan_of(rows=booklet(trim_m=0.8) + booklet(trim_m=-0.3), trim_positive="bow")
    assert trim_beyond_m(plan, trim) == approx(beyond)


def test_without_tables_a_trim_is_measured_from_level_or_from_the_one_given():
    assert (trim_beyond_m(plan_of(), -0.3), trim_beyond_m(plan_of(), -0.3, 0.5)) == approx(
        (0.3, 0.8)
    )


def test_a_booklets_row_at_another_trim_is_corrected_with_lcf_and_mct():
    row, mass = find_row(plan_of(rows=booklet()), 2.5, 0.8), 700 * (2.5 + 0.8 * 6 / 60)
    assert (row.draught_m, row.trim_m, row.displacement_t) == approx((2.5, 0.8, mass))
    assert row.lcb_m == approx(29 - 100 * 40 * 0.8 / mass)


@pytest.mark.parametrize("lacking", ["lcb_m", "mct_tm_cm"])
def test_lcb_at_another_trim_is_unknown_without_lcb_and_mct(lacking):
    assert find_row(plan_of(rows=booklet(**{lacking: None})), 2.5, 0.8).lcb_m is None


@pytest.mark.parametrize(("trim", "lcb"), [(0.0, 29.0), (0.5, None)])
def test_a_row_without_displacement_has_no_lcb_at_another_trim(trim, lcb):
    assert find_row(plan_of(rows=booklet((0.0, 2.0), lcf_m=30.0)), 0.0, trim).lcb_m == lcb


def test_level_trim_is_never_minus_zero():
    plan = plan_of(box(), trim_positive="bow")
    row = find_row(plan, 3.0, -1e-12)
    assert (str(row.trim_m), str(as_the_plan_counts(plan, row).trim_m)) == ("0.0", "0.0")


def test_without_lpp_a_booklet_serves_only_at_its_own_trim():
    plan = plan_of(ship={"lpp_m": None}, rows=booklet())
    assert find_row(plan, 2.5, 0.0).displacement_t == approx(1750)
    with pytest.raises(Unknown, match="between perpendiculars"):
        find_row(plan, 2.5, 0.1)


def test_a_plan_without_hydrostatics_is_told_what_to_give():
    with pytest.raises(Unknown, match=r"A hull .* or a hydrostatic table"):
        find_row(plan_of(), 2.5, 0.0)
    with pytest.raises(Unknown, match=r"A hull .* or a hydrostatic table"):
        list_rows(plan_of(), None, None)
    with pytest.raises(Unknown, match="to give KN"):
        list_cross_curves(plan_of(rows=booklet()), [])


def test_a_booklet_is_listed_as_it_was_read_unless_a_trim_or_step_is_asked():
    plan = plan_of(rows=booklet((0.0, 0.001, 2.0, 2.3, 3.0), trim_m=0.5))
    assert list_rows(plan, None, None) == hydrostatic_rows(plan)
    assert draughts(plan, trim=0.5) == [0.001, 2.0, 2.3, 3.0]


def test_a_step_gives_level_rows_from_the_first_of_the_booklet_to_its_last():
    rows = list_rows(plan_of(rows=booklet((2.0, 2.1, 2.3))), None, 0.1)
    assert [(row.draught_m, row.trim_m) for row in rows] == [(2, 0), (2.1, 0), (2.2, 0), (2.3, 0)]


def test_rows_that_trim_puts_outside_the_booklet_are_left_out():
    plan = plan_of(rows=booklet())
    assert (draughts(plan, 0.5), draughts(plan, -0.5)) == ([2.0, 2.3], [2.3, 3.0])
    with pytest.raises(Impossible, match="outside the table"):
        draughts(plan, 11.0)


def test_a_hull_beside_a_booklet_is_listed_at_the_booklets_draughts():
    assert draughts(plan_of(box(), rows=booklet())) == [2.0, 2.3, 3.0]


@pytest.mark.parametrize(
    ("bottom", "ship", "datum", "first", "last"),
    [
        (0.0, {}, "baseline", 0.5, 7.0),
        (-1.2, {"depth_m": 5.2}, "baseline", 0.5, 5.0),
        (0.4, {"depth_m": 5.2, "keel_m": 0.3}, "keel", 1.0, 5.5),
    ],
)
def test_a_hull_is_listed_from_her_bottom_to_her_deck(bottom, ship, datum, first, last):
    found = draughts(plan_of(box(bottom=bottom), ship, datum=datum), 0.6, 0.5)
    assert found == list(np.arange(first, last + 0.1, 0.5))


@pytest.mark.parametrize(
    ("depth", "units", "step"),
    [
        (0.7, "metric", 0.01),
        (1.4, "metric", 0.02),
        (3.5, "metric", 0.05),
        (3.6, "metric", 0.1),
        (7.1, "metric", 0.1),
        (7.2, "metric", 0.2),
        (7.0, "us", 0.5 * 0.3048),
    ],
)
def test_the_default_step_is_the_finest_round_one_that_gives_up_to_71_rows(depth, units, step):
    with units_in_use(units):
        found = draughts(plan_of(box(bottom=2.0, top=2 + depth)))
    assert np.diff(found) == approx(step)
    assert found[0] / step == approx(round(found[0] / step))


def test_a_step_must_give_between_one_and_2000_rows():
    def listed(last, step):
        return draughts(plan_of(rows=booklet((2.001, last))), step=step)

    assert (listed(4.0, 3.0), len(listed(4.0, 0.001))) == ([3.0], 2000)
    for last, step in ((4.0, 5.0), (4.001, 0.001)):
        with pytest.raises(Impossible, match="--step: it must give between 1 and 2000 rows"):
            listed(last, step)


def test_cross_curves_are_fine_enough_for_a_test_and_reach_60_degrees():
    [(_, levers)] = list_cross_curves(plan_of(box(top=6.0)), [Row(3.0, 2214.0)])

    def past_the_deck_edge(heel):
        """Half immersed, she is then a wall-sided box on her side."""
        return math.cos(heel) * (3 - 0.5 - 0.25 / math.tan(heel) ** 2) + 3 * math.sin(heel)

    small, large = (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 25), (30, 40, 50, 60)
    true = {h: box_kn(h) for h in small} | {h: past_the_deck_edge(math.radians(h)) for h in large}
    assert dict(zip(KN_HEELS_DEG, levers, strict=True)) == approx(true)
