"""Loads that come or go after the draughts were read."""

from dataclasses import replace

import pytest
from pytest import approx

from config.profile import profile_from
from stability.afloat.floating_condition import find_floating_condition
from stability.load_changes import LoadEffect, Stretch, find_load_effect, refer_moment_tm
from stability.printed.load_changes import check_load_changes, load_changes_section
from stability.weight_list import Centre, WeightItem
from tests import barge
from tests.stability.sheets import small_plan, without

CRATE = WeightItem("Crate", "", 100.0, Centre(20.0, 1.0, 8.0))
ON_DECK = LoadEffect(mass_t=100.0, vertical_moment_tm=800.0, buoyancy_tm=500.0, basis="same KM")


def effect(plan, *loads):
    return find_load_effect(plan, find_floating_condition(plan), loads)


def test_a_weight_put_on_deck_lowers_gm():
    """100 t at 8 m on 2000 t with KG 4 m, while KM stays 5 m."""
    assert ON_DECK.gm_m(2000.0, 1.0) == approx(5 - (2000 * 4 + 100 * 8) / 2100)


def test_gm_needs_the_loads_height_and_a_ship_that_is_left():
    assert replace(ON_DECK, vertical_moment_tm=None).gm_m(2000.0, 1.0) is None
    ashore = LoadEffect(-0.2, -0.1, -0.2, "same KM")
    assert ashore.gm_m(0.2, 1.0) is None
    assert ashore.gm_m(0.7, 0.6) == approx((0.7 * 0.6 - 0.2 + 0.1) / 0.5)


@pytest.mark.parametrize("density", [1.025, 1.0])
@pytest.mark.parametrize("sinkage_m", [0.2, -0.1])
def test_the_barge_gains_or_loses_a_layer_of_buoyancy(density, sinkage_m):
    plan = barge.plan(densities=[{"name": "Sample", "density_t_m3": density}])
    mass_t = 720 * density * sinkage_m
    found = effect(plan, WeightItem("Crate", "", mass_t, Centre(None, 0.0, 8.0)))
    assert (found.basis, found.doubt_tm) == ("hydrostatics", 0)
    assert (found.mass_t, found.sinkage_m, found.trim_m) == approx((mass_t, sinkage_m, 0))
    assert found.stiffness_tm == approx(mass_t * (3 + sinkage_m / 2 - 8))


@pytest.mark.parametrize("x_m", [20.0, 45.0])
def test_a_load_off_midships_adds_to_her_trim(x_m):
    """MCT is the same at every draught here, so that the moment alone changes the trim."""
    rows = [row | {"mct_tm_cm": 36.0} for row in barge.table()]
    plan = barge.plan({}, {"rows": rows}, draughts=barge.marks(3.15, 2.85))
    found = effect(plan, WeightItem("Crate", "", 73.8, Centre(x_m, 0.0, 8.0)))
    trim_m = 73.8 * (30 - x_m) / 3600
    assert found.trim_m == approx(trim_m)
    sunk_m = [found.sinkage_at_m(at_m, 60.0) for at_m in (0.0, 45.0)]
    assert sunk_m == approx([0.1 + trim_m / 2, 0.1 - trim_m / 4])


def test_a_table_without_lcb_and_kb_gives_sinkage_and_no_trim():
    plan = barge.plan({}, {"rows": [without(row, "lcb_m", "kb_m") for row in barge.table()]})
    found = effect(plan, CRATE, WeightItem("Tools", "", None, Centre(10.0)))
    assert (found.mass_t, found.sinkage_m, found.trim_m) == approx((100, 100 / 738, 0))
    assert found.stiffness_tm is None


def test_a_load_without_a_mass_does_not_trim_her():
    assert effect(barge.plan(), WeightItem("Tools", "", None, Centre(10.0))).trim_m == 0


STATED = {"displacement_t": 2214.0, "km_m": 5.5}
NO_KM = {"rows": [without(row, "km_m") for row in barge.table()]}


@pytest.mark.parametrize(
    "plan",
    [
        small_plan(STATED | {"bm_m": 4.0}),
        barge.plan(STATED, {"rows": []}),
        barge.plan(STATED, NO_KM),
        barge.plan({}, {"rows": [NO_KM["rows"][0], barge.row(3.0), NO_KM["rows"][-1]]}),
        barge.plan({}, {"rows": [barge.row(2.95), barge.row(3.0), barge.row(3.05)]}),
    ],
)
@pytest.mark.parametrize("mass_t", [100.0, -100.0])
def test_without_a_table_for_it_the_new_buoyancy_lies_at_her_waterline(plan, mass_t):
    found = effect(plan, replace(CRATE, mass_t=mass_t))
    assert (found.basis, found.sinkage_at_m(10.0, 60.0)) == ("vertical sides", 0)
    assert (found.buoyancy_tm, found.doubt_tm) == approx((mass_t * 3, 100 * (5.5 - 3)))


def test_with_km_alone_it_is_taken_as_unchanged():
    found = effect(small_plan(STATED), replace(CRATE, mass_t=-100.0))
    assert (found.basis, found.buoyancy_tm, found.doubt_tm) == ("same KM", -550, 550 / 2)
    assert effect(small_plan({"displacement_t": 2214.0}), CRATE).stiffness_tm is None


@pytest.mark.parametrize("change_tm", [400.0, -2500.0])
def test_the_plotted_moment_heels_her_as_far_with_the_loading_of_the_draughts(change_tm):
    """She lists 0.004 with a stiffness of 3000 t·m, and is then heeled by 120 t·m."""
    tangent = (3000 * 0.004 + 120) / (3000 + change_tm)
    assert refer_moment_tm(120.0, change_tm, 1 / 3000, 0.004) == approx(3000 * (tangent - 0.004))


def test_a_load_that_takes_all_her_stiffness_still_gives_a_moment_to_the_same_side():
    assert 120 < refer_moment_tm(120.0, -4000.0, 1 / 3000, 0.0) < 10_000


def checks(*loads, doubt=0.0, displacement_t=2000.0, gm_m=1.0):
    earlier = Stretch(1, 2, (CRATE,), replace(ON_DECK, mass_t=7.0))
    stretches = [earlier, earlier, Stretch(3, None, loads, ON_DECK)]
    found = check_load_changes(stretches, displacement_t, gm_m, doubt, profile_from(None))
    return {each.cause: each for each in found}


def test_no_load_needs_no_check():
    assert not list(check_load_changes([], 2000.0, 1.0, 0.5, profile_from(None)))


def test_the_latest_loading_is_noted_with_its_effect():
    (note,) = checks(CRATE, replace(CRATE, name="Kari", mass_t=-0.07)).values()
    assert (note.cause, note.verdict, note.severity) == ("loading_changed", "not met", "note")
    assert note.measured == "Crate aboard, Kari ashore, from shift 3"
    assert f"displacement +100.00 t, GM −{1 - 1700 / 2100:.3f} m." in note.advice
    assert "displacement +100.00 t. " in checks(CRATE, gm_m=None)["loading_changed"].advice


@pytest.mark.parametrize(
    ("mass_t", "centre", "displacement_t", "severity"),
    [
        (0.39, Centre(20.0, None, 8.0), 2000.0, "note"),
        (-0.41, Centre(20.0, 1.0, None), 2000.0, "action"),
        (None, CRATE.centre, 2000.0, "action"),
        (0.0001, Centre(), None, "action"),
    ],
)
def test_a_load_that_is_not_placed_must_be_unless_it_is_tiny(
    mass_t, centre, displacement_t, severity
):
    found = checks(WeightItem("Tools", "", mass_t, centre), displacement_t=displacement_t)
    check = found["load_not_placed"]
    assert (check.verdict, check.severity) == ("not met", severity)
    assert check.measured == "not known for Tools"
    assert found["loading_changed"].measured.startswith(
        "Tools ashore" if mass_t == -0.41 else "Tools aboard"
    )


def test_a_tiny_load_does_not_excuse_a_larger_one_that_is_not_placed():
    loads = WeightItem("Tools", "", 0.01, Centre()), WeightItem("Skip", "", 3.0, Centre())
    assert checks(*loads)["load_not_placed"].severity == "action"


def test_a_correction_in_doubt_by_over_2_percent_of_gm_must_be_dealt_with():
    assert "load_correction_uncertain" not in checks(CRATE, doubt=0.0199)
    check = checks(CRATE, doubt=0.0201)["load_correction_uncertain"]
    assert (check.verdict, check.severity) == ("not met", "action")
    assert (check.measured, check.limit) == ("±2.0 %", "within 2 % of GM")


def test_each_loading_has_a_row_and_each_basis_one_note():
    sides = replace(ON_DECK, basis="vertical sides")
    spans = [(1, 1, ON_DECK), (2, 4, ON_DECK), (5, None, sides)]
    step = load_changes_section([Stretch(a, b, (CRATE,), each) for a, b, each in spans], 2000.0)
    assert [row[0] for row in step.rows] == ["At shift 1", "Shifts 2 to 4", "From shift 5"]
    assert step.headings[2:] == ("Mass (t)", "δ(Δ·KM) (t·m)", "Σ m·z (t·m)", "δS (t·m)")
    assert step.rows[0][1:] == ("Crate aboard", "100.00", "500.00", "800.00", "−300.00")
    _, same, vertical = step.notes
    assert "KM is taken as unchanged" in same
    assert "vertical sides" in vertical
