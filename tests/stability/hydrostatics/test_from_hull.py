"""Hydrostatics from a hull, alone and beside a booklet, against closed forms."""

import math
from dataclasses import astuple

import numpy as np
import pytest
from pytest import approx

from analysis.errors import Impossible, Unknown
from stability.afloat.waterline import Waterline
from stability.hull.immersion import HullForm
from stability.hydrostatics.coarse_hull import fairing_error
from stability.hydrostatics.from_hull import hull_hydrostatics
from stability.hydrostatics.lookup import (
    has_hydrostatics,
    hydrostatic_basis,
    values_at_displacement,
    values_at_waterline,
)
from tests.stability.hull.shapes import ACROSS, ALONG, AREA, LCF, box, box_kn, plan_of, tapered

KEEL = {"ship": {"keel_m": 0.2}, "datum": "keel"}


def hull_of(slices, **more):
    return hull_hydrostatics(plan_of(slices, **more))


def booklet_row(draught, trim=0.0, heavier=0.0, higher=0.0, forward=0.0):
    """The tapered hull's own row, with these differences."""
    volume, slope = AREA * (draught + trim * (30 - LCF) / 60), trim / 60
    kb = volume / AREA / 2 + ALONG / volume * slope**2 / 2
    return {
        "draught_m": draught,
        "trim_m": trim,
        "displacement_t": 1.025 * volume + heavier,
        "km_m": kb + ACROSS / volume + higher,
        "lcb_m": LCF - ALONG / volume * slope + forward,
    }


BOOKLET = [booklet_row(2.0), booklet_row(4.0)]


def main_columns(row):
    return {key: getattr(row, key) for key in booklet_row(1.0)}


def test_a_row_is_at_the_tables_density_with_shell_and_from_their_datum():
    values = hull_of(tapered(), density_t_m3=1.01, shell_factor=1.006, **KEEL).at_waterline(2.7, 0)
    tonnes, km = 1.01 * 1.006, 1.25 + ACROSS / (2.5 * AREA)
    mct, tpc = tonnes * ALONG / (100 * 60), tonnes * AREA / 100
    assert astuple(values.row) == approx(
        (2.7, tonnes * 2.5 * AREA, 0, km, 1.25, LCF, LCF, mct, tpc, 9 * 2.5)
    )
    assert (values.booklet, values.interpolated, values.hull_row) == (None, False, values.row)


@pytest.mark.parametrize("trim", [0.9, -0.6])
@pytest.mark.parametrize("list_rad", [0.0, 0.1])
def test_a_trimmed_hull_has_her_own_row_when_brought_upright(trim, list_rad):
    values = hull_of(tapered()).at_waterline(3.0, trim, list_rad=list_rad)
    assert main_columns(values.row) == approx(
        booklet_row(3.0, trim), abs=5e-4 if list_rad else 1e-7
    )
    assert values.upright.surface.heel_rad == 0


def test_a_hull_takes_the_sag_as_read_and_a_table_takes_the_mean_draught():
    line = Waterline((), 60.0, 3.3, 3.06, 2.7, "parabola")
    values = values_at_waterline(plan_of(box()), line)
    assert (values.draught_m, values.trim_m) == approx((3.06, 0.6))
    assert values.row.displacement_t == approx(738 * (3 + 2 / 3 * 0.06))
    assert values.row.midship_area_m2 == approx(12 * 3.06)
    rows = [{"draught_m": t, "displacement_t": 738 * t, "lcf_m": 30.0} for t in (2.0, 4.0)]
    read = values_at_waterline(plan_of(rows=rows), line)
    assert read.row.displacement_t == approx(738 * (3.3 + 6 * 3.06 + 2.7) / 8)


@pytest.mark.parametrize("list_deg", [None, 3.0, -2.0])
def test_a_list_towards_her_wider_side_displaces_more(list_deg):
    line = Waterline((), 60.0, 3.0, 3.0, 3.0, "line")
    values = values_at_waterline(plan_of(box(port=-4.0, starboard=8.0)), line, list_deg)
    assert values.row.displacement_t == approx(
        738 * (3 + 2 * math.tan(math.radians(list_deg or 0)))
    )


@pytest.mark.parametrize("draught", [0.69, 7.21])
def test_a_draught_outside_the_hull_is_refused_with_her_range(draught):
    with pytest.raises(Impossible, match=rf"{draught}0 m is outside .* 0.700 m to 7.200 m"):
        hull_of(box(bottom=0.5), **KEEL).at_waterline(draught, 0.0)


@pytest.mark.parametrize(("x", "trim"), [(10.0, 0.9), (45.0, 0.9), (45.0, -0.6)])
def test_a_hole_is_refused_once_it_is_over_two_millimetres_under_water(x, trim):
    hull = hull_of(box(), hull={"openings": [[x, 6.0, 4.0]]})
    awash = 4.0 - trim * (30 - x) / 60
    assert hull.at_waterline(awash + 0.0019, trim).trim_m == approx(trim)
    with pytest.raises(Impossible, match=f"open below the waterline, {x:.2f} m forward"):
        hull.at_waterline(awash + 0.0021, trim)


@pytest.mark.parametrize("kg", [5.0, None])
@pytest.mark.parametrize("rows", [[], [2.0, 4.5]], ids=["alone", "with a booklet"])
def test_a_loading_floats_her_where_its_lcg_is_plumb_above_b(rows, kg):
    def stated(draught, trim=0.0):
        at_lcf = draught + trim * (30 - LCF) / 60
        return booklet_row(draught, trim, *((3 * at_lcf, 0.02, 0.1) if rows else ()))

    true = stated(3.0, 0.9)
    kb = booklet_row(3.0, 0.9)["km_m"] - ACROSS / (AREA * 3.05)
    lcg = true["lcb_m"] + ((kg or kb) - kb) * 0.9 / 60
    plan = plan_of(tapered(), rows=[stated(each) for each in rows])
    values = values_at_displacement(plan, true["displacement_t"], lcg, kg)
    assert main_columns(values.row) == approx(true, abs=1e-5 if kg else 2e-4)
    assert values.trim_m == values.row.trim_m


def test_without_an_lcg_she_is_held_at_the_trim_asked_for_or_her_trim_is_unknown():
    plan, true = plan_of(tapered()), booklet_row(3.0, -0.6)
    held = hull_hydrostatics(plan).at_displacement(true["displacement_t"], None, None, -0.6)
    assert main_columns(held.row) == approx(true)
    level = values_at_displacement(plan, 1.025 * AREA * 2.5, None, 4.0)
    assert (level.trim_m, level.draught_m) == (None, approx(2.5))


def test_tables_alone_float_a_loading_too():
    plan = plan_of(rows=BOOKLET)
    assert values_at_displacement(plan, 1.025 * AREA * 2.5, None, None).draught_m == approx(2.5)


@pytest.mark.parametrize(
    ("draught", "trim", "higher", "used"),
    [
        (2.0, 0.0, 0.02, [(0, 2)]),
        (2.5, 0.0, 0.025, [(0, 2), (0, 4)]),
        (5.0, 0.0, 0.04, [(0, 4)]),
        (2.5, -0.9, 0.0245, [(0, 2), (0, 4)]),
        (2.5, 1.8, 0.0255 + 0.009, [(0.9, 2), (0.9, 4)]),
        (2.5, 0.3, 0.025 + 0.003, [(0, 2), (0, 4), (0.9, 2), (0.9, 4)]),
    ],
)
def test_the_booklets_difference_from_the_hull_is_interpolated_and_added(
    draught, trim, higher, used
):
    """LCF is Lpp/18 aft of midships, so 0.9 m of trim off a table enters it 50 mm deeper."""

    def stated(draught, trim, higher):
        return booklet_row(draught, trim, 200 * higher, higher, -3 * higher)

    rows = [stated(t, trim, (t + trim) / 100) for trim in (0.9, 0.0) for t in (4.0, 2.0)]
    values = hull_of(tapered(), rows=rows).at_waterline(draught, trim)
    own = booklet_row(draught, trim)
    assert main_columns(values.row) == approx(stated(draught, trim, higher))
    assert main_columns(values.hull_row) == approx(own)
    share = 200 * higher / own["displacement_t"]
    assert astuple(values.booklet) == approx((share, higher, -3 * higher))
    assert [(row.trim_m, row.draught_m) for row in values.between] == used
    assert values.row.lcf_m == approx(LCF)


def test_a_booklets_row_for_no_displacement_is_passed_over():
    rows = [{"draught_m": 0.0, "displacement_t": 0.0}, {"draught_m": 0.001, "displacement_t": 0.6}]
    found = hull_of(tapered(), rows=rows).at_waterline(1.0, 0.0).row
    assert found.displacement_t == approx(1.025 * AREA * (1 - 0.001) + 0.6)


@pytest.mark.parametrize("higher", [0.0, 0.03])
def test_kn_is_corrected_to_the_booklets_km(higher):
    rows = [
        {"draught_m": t, "displacement_t": 738 * t, "km_m": t / 2 + 12 / t + higher}
        for t in ((2.0, 4.0) if higher else ())
    ]
    kn = hull_of(box(), rows=rows).at_waterline(3.0, 0.0).kn
    true = [box_kn(heel) + higher * math.sin(math.radians(heel)) for heel in (-3.1, 2.2, 20)]
    assert [*kn(np.radians([-3.1, 2.2])), kn.at_large_heel(20, 4.0)] == approx(true)


@pytest.mark.parametrize(
    ("slices", "keys", "km", "off_centre"),
    [
        (box(port=0.0), {"mirrored": True}, 1.5 + 4, 0.0),
        (box(port=-1.0, starboard=1.0), {"spacing_m": 8.0}, 1.5 + (4**2 + 2**2 / 12) / 3, 0.0),
        (box(port=-5.5, starboard=6.5), {}, 1.5 + 4, 0.5),
    ],
    ids=["half a hull", "catamaran", "lopsided"],
)
def test_kn_to_port_is_that_of_the_whole_ship(slices, keys, km, off_centre):
    heel = math.radians(-2)
    kn = hull_of(slices, hull=keys).at_waterline(3.0, 0.0).kn(np.array([heel]))
    wall_sided = math.sin(heel) * (km + (km - 1.5) * math.tan(heel) ** 2 / 2)
    assert kn == approx([wall_sided + off_centre * math.cos(heel)])


@pytest.fixture
def floated(monkeypatch):
    """The heel of each immersion, in degrees. The live screen waits for every one."""
    heels, immerse = [], HullForm.immerse

    def noted(hull, surface):
        heels.append(math.degrees(surface.heel_rad))
        return immerse(hull, surface)

    monkeypatch.setattr(HullForm, "immerse", noted)
    return heels


def test_half_a_hull_is_prepared_on_one_side_for_every_heel_up_to_five_degrees(floated):
    kn = hull_of(box(port=0.0, top=6.5), hull={"mirrored": True}).at_waterline(3.0, 0.0).kn
    kn.prepare()
    assert 0 <= min(floated) < max(floated) < 6
    floated.clear()
    heels = np.linspace(-5, 5, 47)
    assert kn(np.radians(heels)) == approx([box_kn(each) for each in heels])
    assert not floated


def test_a_hull_alone_is_sunk_once_starting_from_half_her_depth(floated):
    values = hull_of(box(bottom=-1.0)).at_displacement(738 * 4.0, None, None)
    assert (values.draught_m, len(floated)) == (approx(3), 1)


@pytest.mark.parametrize(
    ("slices", "rows", "basis"),
    [
        (None, [], None),
        (None, BOOKLET, "tables"),
        (box(), [], "hull"),
        (box(), BOOKLET, "tables and hull"),
    ],
)
def test_the_basis_is_named_by_what_the_plan_gives(slices, rows, basis):
    plan = plan_of(slices, rows=rows)
    assert (hydrostatic_basis(plan), has_hydrostatics(plan)) == (basis, bool(basis))


def test_without_lpp_nothing_is_floated():
    with pytest.raises(Unknown, match="between perpendiculars"):
        hull_of(box(), ship={"lpp_m": None})
    with pytest.raises(Unknown, match="between perpendiculars"):
        values_at_displacement(plan_of(ship={"lpp_m": None}), 2000.0, None, None)


COARSE = {"station_spacing_m": 6.0, "waterline_spacing_m": 0.8}


def test_the_fairing_error_grows_with_the_square_of_each_spacing():
    plan = plan_of(box(bottom=-0.5), hull=COARSE)
    share = math.hypot(0.4 * (6 / 60) ** 2, 0.1 * (0.8 / 3) ** 2)
    entry = hull_hydrostatics(plan).at_waterline(2.5, 0.0)
    assert fairing_error(plan, entry) == approx((share, share * 12**2 / (12 * 3)))


def test_there_is_no_fairing_error_beside_a_booklet_or_before_she_is_floated():
    plan = plan_of(tapered(), hull=COARSE, rows=BOOKLET)
    for entry in (hull_hydrostatics(plan).at_waterline(2.5, 0.0), None):
        assert fairing_error(plan, entry) == (0, 0)
