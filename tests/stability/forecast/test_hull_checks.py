"""Findings on the hull of the box barge, which floats at 3 m."""

import math

import pytest

from stability.afloat.floating_condition import find_floating_condition
from stability.forecast.hull_checks import check_hull, describe_hull_doubts, list_hull_doubts
from stability.hydrostatics.table import Row
from tests import barge
from tests.hulls.plans import plan_with
from tests.stability.forecast.cases import by_cause, judged, outcome

DRAUGHTS = {"draughts": barge.marks(), "densities": [{"name": "Sea", "density_t_m3": 1.025}]}


@pytest.fixture
def box(tmp_path):
    def plan(top_m=6.0, ship=None, tables=None, **filled_in):
        sections = f"x,y,z\n0,6,0\n0,6,{top_m}\n60,6,0\n60,6,{top_m}\n"
        plan = plan_with(tmp_path, "box.csv", sections, ship, tables, DRAUGHTS)
        hull = plan.hydrostatics.hull.model_copy(update=filled_in)
        hydrostatics = plan.hydrostatics.model_copy(update={"hull": hull})
        return plan.model_copy(update={"hydrostatics": hydrostatics})

    return plan


def findings(plan):
    return by_cause(check_hull(plan, find_floating_condition(plan).entry))


def booklet(share=0.0, km_m=0.0, lcb_m=0.0):
    return {
        "rows": [
            row
            | {"displacement_t": row["displacement_t"] * (1 + share), "km_m": row["km_m"] + km_m}
            | {"lcb_m": 30 + lcb_m}
            for row in map(barge.row, (2.9, 3.0, 3.1))
        ]
    }


def test_a_good_hull_has_no_findings_and_no_limit_on_trim(box):
    assert not findings(box())
    assert judged(box())["trim"].verdict == "met"


def test_a_booklet_that_agrees_raises_no_doubt(box):
    plan = box(tables=booklet(0.008, 0.016, 0.14))
    assert outcome(findings(plan)["hull_disagrees"]) == ("they agree", "met")
    assert not list(describe_hull_doubts(plan, find_floating_condition(plan).entry))
    assert not list(list_hull_doubts(plan, Row(3.0, 2214.0)))


@pytest.mark.parametrize(
    ("differences", "found", "severity"),
    [
        ({"share": 0.02}, "displacement is 2.0 % more", "note"),
        ({"share": -0.07}, "displacement is 7.0 % less", "action"),
        ({"km_m": 0.8}, "KM is 800 mm higher", "action"),
        (
            {"km_m": -0.04, "lcb_m": 0.3},
            "KM is 40 mm lower and LCB is 0.30 m further forward",
            "note",
        ),
        ({"lcb_m": -0.3}, "LCB is 0.30 m further aft", "note"),
    ],
)
def test_a_booklet_that_differs_is_described_from_its_own_side(box, differences, found, severity):
    check = findings(box(tables=booklet(**differences)))["hull_disagrees"]
    assert (*outcome(check), check.severity) == (found, "not met", severity)
    assert f"in the booklet, {found}. The booklet's figures are used." in check.advice


def test_cross_curves_that_differ_are_described_by_what_they_do_to_kg(box):
    curve = barge.kn(3.0, (0.0, 5.0))
    curve["lever_m"][1] += 0.07 * math.sin(math.radians(5))
    check = findings(box(tables={"kn": [curve]}))["hull_disagrees"]
    assert check.measured == "KN puts KG 70 mm higher"
    assert "The hull's figures are used." in check.advice


def test_doubts_about_the_file_and_the_booklet_stand_beside_a_result(box):
    plan = box(tables=booklet(km_m=0.04), queries=["She seems to lie stern first."])
    check = findings(plan)["hull_query"]
    assert (check.verdict, check.severity) == ("not met", "action")
    for doubts in (
        describe_hull_doubts(plan, find_floating_condition(plan).entry),
        list_hull_doubts(plan, Row(3.0, 2214.0)),
    ):
        of_file, of_booklet = doubts
        assert of_file == "She seems to lie stern first."
        assert "KM is 40 mm higher" in of_booklet
    assert not list(list_hull_doubts(barge.plan(), Row(3.0, 2214.0)))


def top_wet_at(heel_deg):
    return 3 + 6 * math.tan(math.radians(heel_deg))


def test_the_top_of_the_hull_must_stay_dry_to_four_and_a_half_degrees(box):
    assert not findings(box(top_wet_at(4.6)))
    for heel_deg in (4.4, 0.6):
        check = findings(box(top_wet_at(heel_deg)))["hull_too_low"]
        assert outcome(check) == (f"under water at a heel of {heel_deg}°", "not met")
        assert check.severity == "action"


@pytest.mark.parametrize(
    ("depth_m", "severity", "advice"),
    [(3.35, "note", "her deck stays dry"), (3.45, "action", "extend the hull upwards")],
)
def test_a_low_top_is_only_a_note_if_it_is_her_deck(box, depth_m, severity, advice):
    check = findings(box(3.3, {"depth_m": depth_m}))["hull_too_low"]
    assert check.severity == severity
    assert "The hull ends 3.30 m above the baseline" in check.advice
    assert advice in check.advice


def test_stations_far_apart_are_noted_from_half_a_percent_of_displacement(box):
    """The share is 0.4·(spacing/Lpp)², of displacement and of her BM of 4 m."""
    assert not findings(box(station_spacing_m=6.6))
    assert findings(box(station_spacing_m=6.8))
    check = findings(box(station_spacing_m=15.0))["coarse_hull"]
    assert outcome(check) == ("displacement may be 2.5 % wrong, and KM 100 mm", "not met")
    assert check.severity == "note"
