"""What is lost by reading tables for another trim, by the rules in docs/lightship.md."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from pytest import approx

from stability.hydrostatics.table import Row
from stability.hydrostatics.table_errors import (
    Error,
    TableError,
    error_of_trim,
    estimate_trim_effect,
)

DRAUGHTS = (1.8, 2.4, 3.0, 3.6, 4.2)


def flared_row(draught, trim, flare):
    """A pontoon 60 m long. `flare` is her gain in breadth per metre of height, aft and fore."""
    nodes, weights = np.polynomial.legendre.leggauss(4)
    x, tonnes = 30 + 30 * nodes, 1.025 * 30 * weights
    depth, gain = draught + trim * (30 - x) / 60, np.interp(x, (0, 60), flare)
    breadth, area = 10 + gain * depth, 10 * depth + gain * depth**2 / 2
    mass, lcf = tonnes @ area, tonnes @ (breadth * x) / (tonnes @ breadth)
    km = tonnes @ (5 * depth**2 + gain * depth**3 / 3 + breadth**3 / 12) / mass
    mct, tpc = tonnes @ (breadth * (x - lcf) ** 2) / 6000, tonnes @ breadth / 100
    return Row(draught, mass, trim, km, None, tonnes @ (area * x) / mass, lcf, mct, tpc)


@pytest.mark.parametrize("flare", [(0.8, 0.0), (0.1, 0.6)], ids=["flared aft", "flared forward"])
@pytest.mark.parametrize("trim", [1.2, -0.6])
def test_the_estimate_holds_what_trim_does_to_a_flared_pontoon(flare, trim):
    table, level = [flared_row(t, 0.0, flare) for t in DRAUGHTS], flared_row(3.0, 0.0, flare)
    true = flared_row(3.0 - trim * (30 - level.lcf_m) / 60, trim, flare)
    found = estimate_trim_effect(table, 3.0, trim, 60.0)
    added = true.displacement_t - level.displacement_t
    assert astuple(found.displacement_t) == approx((added, added / 2), rel=0.01)
    assert abs(true.km_m - level.km_m - found.km_m.expected) < found.km_m.u95
    by_hand = level.lcb_m - 100 * level.mct_tm_cm * trim / level.displacement_t
    assert abs(true.lcb_m - by_hand - found.lcb_m.expected) < found.lcb_m.u95


@pytest.mark.parametrize(("of_table", "hers"), [(-0.3, -1.8), (0.9, 0.0), (0.6, -0.6)])
def test_kb_rises_with_her_whole_trim_when_the_table_is_trimmed_itself(of_table, hers):
    table = [flared_row(t, of_table, (0.0, 0.0)) for t in DRAUGHTS]
    found = estimate_trim_effect(table, 3.0, hers - of_table, 60.0).km_m
    assert found.expected == approx((hers**2 - of_table**2) / (24 * 3.0), abs=2e-4)


def growing(aft_of_lcf=12.0, **changes):
    """2214 t at 3 m, with a waterplane that grows about a place so far aft of LCF.

    Inertia times density is 1080 t·m more across at 3.6 m than at 3 m, and 720 less at 2.4 m.
    Along, it is 220 000 t·m and changes by 18 000.
    """
    rows = []
    for t in DRAUGHTS:
        deeper = t - 3
        km = t / 2 + (9000 + 1500 * deeper + 500 * deeper**2) / (738 * t)
        lcf, tpc = 28 - aft_of_lcf * 0.5 * deeper / 7.38, 7.38 + 0.5 * deeper
        mct = (220_000 + 30_000 * deeper) / (100 * 60)
        rows.append(replace(Row(t, 738 * t, 0.0, km, None, 29.0, lcf, mct, tpc), **changes))
    return rows


KB_RISE = 220_000 / 2214 * (1.2 / 60) ** 2 / 2
CURVED = 500 * 0.6**2 / 3
"""The mean of the square term over her length, where sections sink from −0.6 to 0.6 m."""


@pytest.mark.parametrize(
    ("table", "trim", "gain", "doubt"),
    [
        (growing(12.0), 1.2, 900 * 12 / 30, 0.35 * 1080),
        (growing(12.0), -1.2, -900 * 12 / 30, 0.35 * 1080),
        (growing(-12.0), 1.2, -900 * 12 / 30, 0.35 * 1080),
        (growing(24.0), 1.2, 900 * 24 / 30, 1080 - 720 - CURVED),
        (growing(45.0), 1.2, 900, 0.2 * 1080),
        (growing(45.0), -1.2, -900, 1080 - 900 + CURVED),
        (growing(tpc_t_cm=7.38), 1.2, 0, 0.35 * 1080),
        (growing(tpc_t_cm=None), 1.2, 0, 0.8 * 1080),
        (growing(lcf_m=None), 1.2, 0, 0.8 * 1080),
    ],
)
def test_km_gains_the_part_of_the_bound_that_the_movement_of_lcf_shows(table, trim, gain, doubt):
    found = estimate_trim_effect(table, 3.0, trim, 60.0).km_m
    assert astuple(found) == approx(((gain + CURVED) / 2214 + KB_RISE, doubt / 2214))


@pytest.mark.parametrize("trim", [1.2, -1.2])
def test_a_waterplane_that_grows_aft_puts_lcb_farther_aft_with_either_trim(trim):
    found = estimate_trim_effect(growing(km_m=None), 3.0, trim, 60.0)
    bound = 18_000 / 2214 * 1.2 / 60
    assert astuple(found.lcb_m) == approx((-bound * 12 / 30 / 2, 0.35 * bound))
    assert found.km_m == Error()


def test_without_mct_the_waterplane_is_taken_as_somewhat_finer_than_a_rectangle():
    table = [Row(t, 738 * t, km_m=t / 2 + 12 / t) for t in DRAUGHTS]
    found = estimate_trim_effect(table, 3.0, 1.2, 60.0).km_m
    assert found.expected == approx(60**2 / (14 * 3) * (1.2 / 60) ** 2 / 2)


@pytest.mark.parametrize("way", [1, -1])
def test_a_waterplane_that_shrinks_is_as_doubtful_as_one_that_grows(way):
    """Inertia times density across is 1080 t·m less at 0.6 m one way, and 720 more the other."""
    table = []
    for t in DRAUGHTS:
        km = t / 2 + (9000 - way * 1500 * (t - 3) - 500 * (t - 3) ** 2) / (738 * t)
        table.append(Row(t, 738 * t, km_m=km, mct_tm_cm=(220_000 - 30_000 * (t - 3)) / 6000))
    found, lost = estimate_trim_effect(table, 3.0, 1.2, 60.0), 30_000 * (1.2 / 60) ** 2 / 2
    assert found.km_m.u95 == approx(0.8 * 1080 / 2214)
    assert astuple(found.displacement_t) == approx((-lost, lost / 2))


def test_two_rows_show_the_bound():
    found = estimate_trim_effect(growing()[2:4], 3.0, 1.2, 60.0)
    assert found.km_m.u95 == approx(0.35 * 1080 / 2214)


@pytest.mark.parametrize(
    ("table", "trim", "doubt"),
    [
        ([Row(3.0, 2214.0, km_m=5.5)], -0.6, 0.02 * 5.5),
        ([Row(3.0, 2214.0)], 0.6, 0),
        ([], 0.6, 0),
        (growing(), 0.0, 0),
    ],
    ids=["2 % for 1 % of Lpp", "no KM", "no row", "no trim"],
)
def test_with_one_row_or_no_trim_nothing_is_expected(table, trim, doubt):
    assert estimate_trim_effect(table, 3.0, trim, 60.0) == TableError(km_m=Error(0, approx(doubt)))


def effect(trim):
    return TableError(
        Error(5 * trim**2, 2 * trim**2),
        Error(0.03 * trim + 0.01 * trim**2, 0.02 * abs(trim)),
        Error(-0.04 * trim**2, 0.01 * abs(trim)),
    )


def tables(km_by_trim):
    return [
        Row(t, 700 * t + 8 * trim**2, trim, km and km - t / 4, lcb_m=29 - trim**2 / 10)
        for trim, km in km_by_trim.items()
        for t in (2.0, 4.0)
    ]


@pytest.mark.parametrize("km_by_trim", [{0.5: 6.0}, {0.5: 6.0, -1.0: None}, {0.5: None, 0.0: 6.0}])
def test_off_the_only_trim_that_gives_km_the_estimate_serves(km_by_trim):
    assert error_of_trim(tables(km_by_trim), 3.0, 1.25, effect) == effect(0.75)


@pytest.mark.parametrize(("trim", "extra", "slope"), [(1.4, 0.4, 0.2), (-1.3, -0.3, 0.05)])
def test_beyond_several_trims_km_follows_the_slope_of_the_last_two(trim, extra, slope):
    """KM is compared at one displacement, which each table reaches at a draught of its own."""
    rows = [
        Row(t, 700 * t + 70 * at, at, km - (t + at / 10) / 4)
        for at, km in {-1.0: 5.925, 0.5: 6.0, 1.0: 6.1}.items()
        for t in (2.0, 4.0)
    ]
    found, estimate = error_of_trim(rows, 3.0, trim, effect), effect(extra)
    doubt = math.hypot(estimate.km_m.u95, (slope * extra - estimate.km_m.expected) / 2)
    assert astuple(found.km_m) == approx((slope * extra, doubt))
    assert found.lcb_m.expected == approx(estimate.lcb_m.expected)
    assert found.displacement_t.expected == approx(estimate.displacement_t.expected)


def test_two_trims_give_a_slope_too():
    rows = [Row(t, 700 * t, at, 6 + at / 5) for at in (0.0, 0.5) for t in (2.0, 4.0)]
    assert error_of_trim(rows, 3.0, 0.9, effect).km_m.expected == approx(0.4 / 5)


@pytest.mark.parametrize("change", [0.16, -0.16, None])
def test_between_two_trims_only_what_is_the_same_by_stern_and_bow_is_missed(change):
    """Midway between trims 1.6 m apart, a straight line is too high by the square term at 0.8 m."""
    rows = [
        Row(t, 700 * t, at, change and 6 + change * (at > 0))
        for at in (-0.4, 1.2)
        for t in (2.0, 4.0)
    ]
    found = error_of_trim(rows, 3.0, 0.4, effect)
    assert astuple(found.displacement_t) == approx((-5 * 0.8**2, 2 * 0.8**2 / 4))
    assert astuple(found.lcb_m) == approx((0.04 * 0.8**2, 0.01 * 0.8 / 4))
    doubt = math.hypot((change or 0) / 8, 0.02 * 0.8 / 4)
    assert astuple(found.km_m) == approx((-0.01 * 0.8**2, doubt))


def test_farther_tables_without_km_do_not_change_its_error():
    near = {-0.4: 6.0, 1.2: 6.16}
    found = error_of_trim(tables({-2.0: None, 3.0: None} | near), 3.0, 0.4, effect)
    assert found.km_m == error_of_trim(tables(near), 3.0, 0.4, effect).km_m


def test_three_trims_show_their_own_curve():
    rows = tables({trim: 6 + 0.05 * trim**2 for trim in (-1.0, 0.0, 2.0)})
    found, missed = error_of_trim(rows, 3.0, 0.5, effect), 0.5**2 - 2.0**2 / 4
    assert [each[0] for each in astuple(found)] == approx([8 * missed, 0.05 * missed, -missed / 10])
