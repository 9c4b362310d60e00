"""Queries about figures that are unlikely for the box barge: 60 × 12 × 6 m and 2214 t."""

import pytest

from config.schema.plan import TableQuery
from stability.afloat.floating_condition import find_floating_condition
from stability.forecast.input_checks import (
    check_inputs,
    check_loading_inputs,
    is_displacement_in_doubt,
)
from tests import barge


def queries(plan):
    return list(check_inputs(plan, find_floating_condition(plan)))


def about_item(ship=None, **figures):
    item = {"name": "Winch", "action": "move", "mass_t": 2.0, "to_x_m": 20.0} | figures
    plan = barge.plan(ship, {"rows": []}, items=[item], draughts=[])
    return [check.measured for check in queries(plan)]


def test_an_item_of_over_15_percent_of_her_is_queried():
    def heavy(mass_t):
        return queries(barge.plan(items=[{"name": "Sand", "mass_t": mass_t}]))

    assert not heavy(0.149 * 2214)
    assert heavy(0.151 * 2214)
    (check,) = heavy(2000.0)
    assert (check.cause, check.verdict, check.severity) == ("unlikely_item", "not met", "action")
    assert '"Sand" is very heavy: its mass of 2000 t is 90 % of the ship\'s.' in check.measured


MIDSHIPS = {"x_origin": "midships"}
KEEL = {"keel_m": 0.3, "rake_m": -0.5}


@pytest.mark.parametrize(
    ("ship", "key", "edge_m", "centre"),
    [
        ({}, "x_m", -6.0, "an LCG"),
        ({}, "to_x_m", 66.0, "an LCG"),
        ({"loa_m": 63.0}, "x_m", -3 - 1.2, "an LCG"),
        ({"loa_m": 63.0}, "x_m", 63 + 1.2, "an LCG"),
        (MIDSHIPS, "x_m", -36.0, "an LCG"),
        (MIDSHIPS, "x_m", 36.0, "an LCG"),
        ({}, "y_m", -7.7, "a TCG"),
        ({}, "to_y_m", 7.7, "a TCG"),
        ({}, "vcg_m", -1.2, "a VCG"),
        (KEEL, "vcg_m", -1.2 - 0.3 - 0.5, "a VCG"),
        ({"depth_m": 5.0}, "to_vcg_m", 5 + 26.4, "a VCG"),
        ({"depth_m": None}, "vcg_m", 6 + 26.4, "a VCG"),
    ],
)
def test_an_item_well_outside_her_is_queried(ship, key, edge_m, centre):
    outwards_m = 0.05 if edge_m > 0 else -0.05
    assert not about_item(ship, **{key: edge_m - outwards_m})
    (found,) = about_item(ship, **{key: edge_m + outwards_m})
    place = f"{edge_m + outwards_m:.2f}".replace("-", "−")
    assert f"is outside the ship, at {centre} of {place} m" in found


def test_a_cargo_may_outweigh_the_ship_but_not_lie_outside_her():
    cargo = {"name": "Ore", "mass_t": 3000.0, "x_m": 30.0, "vcg_m": 3.0}
    plan = barge.plan(loading={"items": [cargo, cargo | {"name": "Coal", "x_m": 67.0}]})
    (check,) = check_loading_inputs(plan, 3.0)
    assert check.measured.startswith('"Coal" is outside the ship')


def about_displacement(displacement_t, ship=None, hydrostatics=None):
    ship = {"displacement_t": displacement_t} | (ship or {})
    return queries(barge.plan(ship, hydrostatics, draughts=[]))


@pytest.mark.parametrize(("edge_t", "step_t"), [(0.8 * 738 * 2.6, -1), (1.2 * 738 * 3.6, 1)])
def test_a_displacement_a_fifth_outside_her_table_is_queried(edge_t, step_t):
    assert not about_displacement(edge_t - step_t)
    (check,) = about_displacement(edge_t + step_t)
    assert (check.cause, check.severity) == ("unlikely_displacement", "action")
    assert "far outside her hydrostatic table, 1918.8 t to 2656.8 t" in check.measured


@pytest.mark.parametrize(("loa_m", "box_m3"), [(None, 60 * 12 * 6), (64.0, 64 * 12 * 6)])
def test_without_a_table_she_cannot_displace_much_more_than_her_box(loa_m, box_m3):
    ship, none = {"loa_m": loa_m}, {"rows": []}
    assert not about_displacement(1.09 * box_m3, ship, none)
    (check,) = about_displacement(1.11 * box_m3, ship, none)
    assert "more than a hull of her length, breadth and depth can carry" in check.measured


@pytest.mark.parametrize("lacking", ["lpp_m", "breadth_m", "depth_m"])
def test_no_box_is_guessed_for_a_ship_that_lacks_a_dimension(lacking):
    assert not about_displacement(9000.0, {lacking: None}, {"rows": []})


def test_an_estimate_that_the_draughts_have_replaced_is_not_queried():
    assert not queries(barge.plan({"displacement_t": 22140.0}))


def test_a_weighed_displacement_is_not_queried():
    assert not queries(
        barge.plan(draughts=[], lifts=[{"name": "Hook", "load_t": 9.0, "tare_t": 0.2}])
    )


@pytest.mark.parametrize(
    ("displacement_t", "checked", "doubted"),
    [(2214.0, [], False), (221.4, [], True), (221.4, ["displacement"], False)],
)
def test_a_displacement_is_in_doubt_if_it_is_unlikely_and_unchecked(
    displacement_t, checked, doubted
):
    plan = barge.plan({"displacement_t": displacement_t}, draughts=[], test={"checked": checked})
    assert is_displacement_in_doubt(plan, find_floating_condition(plan)) is doubted


def about_row(draught_m, checked=(), **query):
    query = TableQuery(name="line 14", text="KM jumps.", **query)
    plan = barge.plan(test={"checked": list(checked)}).model_copy(update={"queries": [query]})
    (check,) = check_loading_inputs(plan, draught_m)
    assert (check.cause, check.measured, check.verdict) == ("table_query", "KM jumps", "not met")
    return check


@pytest.mark.parametrize(
    ("draught_m", "severity"),
    [(1.89, "note"), (1.91, "action"), (4.19, "action"), (4.21, "note"), (None, "action")],
)
def test_a_doubtful_row_matters_within_5_percent_of_its_draughts(draught_m, severity):
    check = about_row(draught_m, lowest_m=2.0, highest_m=4.0)
    assert check.severity == severity
    assert ("floats far from that row" in check.advice) == (severity == "note")


def test_a_doubtful_row_is_set_against_the_draughts_that_were_read():
    far = TableQuery(name="line 2", text="KM jumps.", lowest_m=1.0, highest_m=2.0)
    (check,) = queries(barge.plan().model_copy(update={"queries": [far]}))
    assert check.severity == "note"


def test_a_query_says_how_to_clear_it_and_is_a_note_once_checked():
    open_query = about_row(3.0, ["Winch"], advice="unit = 'ft'")
    assert open_query.severity == "action"
    assert open_query.advice.startswith("Say how the file is to be read (unit = 'ft'). If all")
    assert 'checked = ["Winch", "line 14"]' in open_query.advice
    cleared = about_row(3.0, ["line 14"])
    assert (cleared.severity, "has checked this" in cleared.advice) == ("note", True)
