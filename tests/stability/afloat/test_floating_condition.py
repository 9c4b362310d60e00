"""Where her displacement, KM, trim and list come from, and what is asked for meanwhile."""

import math

import pytest
from pytest import approx

from stability.afloat.floating_condition import find_floating_condition, weighed
from tests import barge
from tests.stability.afloat.inputs import BOX_HULL, HOOKS, water

HULL = {"rows": [], "hull": BOX_HULL}
STATED = {"displacement_t": 2100.0, "km_m": 5.8, "bm_m": 4.3, "trim_m": 0.2}


def floating(ship=None, tables=None, **sections):
    return find_floating_condition(barge.plan(ship, tables, **sections))


def test_what_is_read_comes_before_what_is_stated():
    marks = barge.marks(3.3, 2.7, tangent=-0.01)
    afloat = floating(STATED | {"initial_list_deg": 0.3}, draughts=marks, densities=water(1.005))
    assert (afloat.source, afloat.missing) == ("draughts", ())
    assert (afloat.displacement_t, afloat.km_m, afloat.bm_m) == approx((2160 * 1.005, 5.5, 4))
    assert (afloat.trim_m, afloat.initial_list_deg) == approx((0.6, -math.degrees(math.atan(0.01))))


def test_without_a_table_her_figures_are_as_stated():
    afloat = floating(STATED | {"initial_list_deg": 0.3}, {"rows": []}, draughts=[], densities=[])
    assert (afloat.displacement_t, afloat.km_m, afloat.bm_m) == (2100, 5.8, 4.3)
    assert (afloat.trim_m, afloat.initial_list_deg) == (0.2, 0.3)
    assert (afloat.source, afloat.missing) == ("stated", ())


@pytest.mark.parametrize(("column", "km_m"), [("km_m", 5.8), ("kb_m", 5.5)])
def test_the_plan_fills_in_a_column_that_the_table_lacks(column, km_m):
    afloat = floating(STATED, {"rows": [row | {column: None} for row in barge.table()]})
    assert (afloat.km_m, afloat.bm_m) == approx((km_m, 4.3))


def test_with_nothing_to_go_by_her_displacement_is_asked_for():
    afloat = floating({}, {"rows": []})
    assert (afloat.displacement_t, afloat.source) == (None, None)
    assert "ship.displacement_t" in afloat.missing[0]


def test_the_list_is_known_from_midships_before_the_ends_are_read():
    before = barge.marks(xs=[30.0], tangent=0.01)
    afloat = floating(draughts=before + barge.marks(xs=[30.0], tangent=0.03, when="after"))
    assert afloat.waterline is None
    assert afloat.initial_list_deg == approx(math.degrees(math.atan(0.01)))


def test_draughts_after_the_shifts_serve_only_if_none_were_read_before():
    after = barge.marks(3.2, 3.2, when="after")
    assert floating(draughts=after).displacement_t == approx(738 * 3.2)
    assert floating(draughts=barge.marks() + after).displacement_t == approx(738 * 3.0)


def test_draughts_at_which_she_displaces_nothing_are_impossible():
    rows = [{"draught_m": 0.0, "displacement_t": 0.0}, {"draught_m": 1.0, "displacement_t": 5.0}]
    assert floating({}, {"rows": rows}, draughts=barge.marks(0.1, 0.1)).displacement_t == approx(
        0.5
    )
    (problem,) = floating({}, {"rows": rows}, draughts=barge.marks(0.0, 0.0)).problems
    assert "displaces nothing" in problem


def test_a_crane_weighs_her_without_its_slings_and_needs_no_draughts():
    plan = barge.plan(STATED, lifts=HOOKS, draughts=[])
    afloat = find_floating_condition(plan)
    assert (afloat.displacement_t, afloat.source, afloat.missing) == (1200 + 800, "crane", ())
    assert weighed(plan).centre.x_m == approx((1200 * 11 + 800 * 56) / 2000)


@pytest.mark.parametrize("key", ["load_t", "tare_t"])
def test_a_weighing_waits_for_every_hook(key):
    afloat = floating(STATED, lifts=[HOOKS[0], HOOKS[1] | {key: None}])
    assert (afloat.displacement_t, afloat.source) == (2100, "expected")
    assert "every hook" in afloat.missing[0]


def test_the_hull_is_floated_at_a_stated_displacement_in_her_own_water():
    afloat = floating(STATED | {"lcg_m": 25.0}, HULL, draughts=[], densities=water(1.005))
    draught_m = 2100 / 1.005 / 720
    assert (afloat.source, afloat.missing, afloat.trim_m) == ("stated", (), 0.2)
    assert (afloat.entry.draught_m, afloat.entry.trim_m) == approx((draught_m, 0.2))
    assert afloat.km_m == approx(barge.row(draught_m, 0.2)["km_m"], abs=1e-4)


@pytest.mark.parametrize(
    ("ship", "lifts"), [({"displacement_t": 2000.0, "lcg_m": 29.0}, []), ({}, HOOKS)]
)
def test_without_a_trim_the_hull_trims_to_her_lcg(ship, lifts):
    """A box's centre of buoyancy moves aft by L·t/12T."""
    afloat = floating(ship, HULL, draughts=[], lifts=lifts)
    assert afloat.trim_m == approx(12 * (2000 / 738) / 60, rel=0.01)


@pytest.mark.parametrize(
    ("ship", "densities", "words"),
    [({"trim_m": 0.2}, [], "density of the water"), ({}, water(1.0), "ship.trim_m")],
)
def test_the_hull_waits_for_what_it_needs_to_float(ship, densities, words):
    afloat = floating({"displacement_t": 2100.0} | ship, HULL, draughts=[], densities=densities)
    assert afloat.km_m is None
    assert words in afloat.missing[0]


def test_while_draughts_are_awaited_the_hull_floats_level_at_the_expected_displacement():
    planned = [{"name": "Aft", "x_m": 2.0}]
    afloat = floating({"displacement_t": 2214.0}, HULL, draughts=planned, densities=[])
    assert (afloat.source, afloat.trim_m) == ("expected", None)
    assert (afloat.entry.trim_m, afloat.km_m) == approx((0, 5.5))


def test_a_hull_beside_a_booklet_shows_how_they_differ():
    rows = [row | {"km_m": row["km_m"] + 0.03} for row in barge.table()]
    assert floating({}, {"rows": rows, "hull": BOX_HULL}).booklet.km_m == approx(0.03)
    assert (floating().booklet, floating().hull_kn) == (None, None)


def test_once_draughts_are_read_the_hull_floats_at_them_and_not_at_the_expected_displacement():
    afloat = floating({"displacement_t": 1800.0}, HULL, densities=[])
    assert (afloat.source, afloat.km_m) == ("expected", approx(5.5))
