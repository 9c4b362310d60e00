"""Limits on tanks, on missing mass, on certificates and on the checklist."""

import pytest

from config.schema.plan import Plan
from config.schema.report_form import Checklist
from tests import barge
from tests.stability.forecast.cases import BALLAST, NORWAY, US, judged, outcome, rules

UNKNOWN = ("not recorded", "unknown")
BOX = {"length_m": 30.0, "breadth_m": 5.0, "height_m": 3.0, "density_t_m3": 1.025}
"""Full, it holds 461.25 t, which is 20.8 % of the barge."""


def with_tanks(*percents, profile=NORWAY, tank=None, measured=None, **sections):
    """A tank with None for its percent is not sounded."""
    tanks = [{"name": f"T{n}"} | BOX | (tank or {}) for n in range(len(percents))]
    soundings = [
        {"tank": f"T{n}", "percent": float(percent), "density_t_m3": measured}
        for n, percent in enumerate(percents)
        if percent is not None
    ]
    return judged(barge.plan(tanks=tanks, soundings=soundings, **sections), profile)


def test_the_density_of_the_water_is_the_mean_of_the_samples():
    samples = [{"name": "Upper", "density_t_m3": 1.012}, {"name": "Lower", "density_t_m3": 1.02}]
    assert outcome(judged(barge.plan(densities=samples))["water_density"]) == ("1.0160 t/m³", "met")
    assert outcome(judged(barge.plan(densities=[]))["water_density"]) == UNKNOWN


@pytest.mark.parametrize(
    ("percents", "more", "found"),
    [
        ((95.5,), {}, ("tanks hold 20 %", "met")),
        ((96.5, 0), {}, ("tanks hold 20 %; not measured in T0", "not met")),
        ((100, 100, 100), {"measured": 1.02}, ("tanks hold 62 %", "met")),
        (
            (None,),
            {"tank": {"expected_percent": 100.0}},
            ("tanks hold 21 %; not measured in T0", "unknown"),
        ),
        (
            (100, None),
            {"tank": {"expected_percent": 100.0}},
            ("tanks hold 42 %; not measured in T0, T1", "not met"),
        ),
        ((100, None), {}, UNKNOWN),
        ((100,), {"draughts": []}, UNKNOWN),
    ],
)
def test_densities_are_measured_if_the_tanks_hold_over_a_fifth_of_her(percents, more, found):
    assert outcome(with_tanks(*percents, **more)["tank_density"]) == found


@pytest.mark.parametrize(
    ("percents", "found"),
    [
        ((0, 100), ("none", "met")),
        ((30, 0, 70), ("2: T0, T2", "met")),
        ((30, None), ("1: T0", "unknown")),
        ((30, 40, 50, None), ("3: T0, T1, T2", "not met")),
        ((0, None), UNKNOWN),
        ((), UNKNOWN),
    ],
)
def test_two_tanks_may_be_slack(percents, found):
    assert outcome(with_tanks(*percents)["slack_tanks"]) == found


@pytest.mark.parametrize(
    ("kind", "percent", "cause", "wanted", "verdict"),
    [
        ("deep", 80, "tank_level", "20–80 % if slack", "met"),
        ("deep", 94.9, "tank_level", "20–80 % if slack", "not met"),
        ("deep", 95, "tank_not_full", "100 % to count as full", "not met"),
        ("double bottom", 60, "tank_level", "40–60 % if slack", "met"),
        ("double bottom", 61, "tank_level", "40–60 % if slack", "not met"),
    ],
)
def test_a_slack_tank_is_judged_by_its_kind_unless_it_is_nearly_full(
    kind, percent, cause, wanted, verdict
):
    check = with_tanks(percent, tank={"kind": kind})[cause]
    assert (check.limit, *outcome(check)) == (wanted, f"{percent:.1f} % full", verdict)


def test_a_tank_not_yet_sounded_is_judged_as_expected():
    check = with_tanks(None, tank={"expected_percent": 35.0})["tank_level"]
    assert outcome(check) == ("35.0 % full, as expected", "met")


@pytest.mark.parametrize(
    ("percents", "consent", "found"),
    [
        ((0, 0), "", ("all empty", "met")),
        ((0, 100, 30), "", ("liquid in T1, T2; consent: none", "not met")),
        ((30,), "Letter 7", ("liquid in T0; consent: Letter 7", "met")),
        ((0, None), "", UNKNOWN),
        ((), "", UNKNOWN),
    ],
)
def test_us_rules_want_empty_tanks_or_consent(percents, consent, found):
    checks = with_tanks(*percents, profile=US, general={"tank_consent": consent})
    assert outcome(checks["tanks_not_empty"]) == found


@pytest.mark.parametrize(
    ("added_t", "found"),
    [(34.7, ("2.0 % of the lightship", "met")), (36.0, ("2.1 % of the lightship", "not met"))],
)
def test_the_mass_to_add_is_a_share_of_the_finished_lightship(added_t, found):
    """Without tank, weight and staging she is 2214 − 461.25 − 12 − 74.75 = 1666 t."""
    items = [{"name": "Crane", "action": "add", "mass_t": added_t}]
    items += [{"name": "Staging", "mass_t": 74.75}]
    weights = [{"name": "A", "mass_t": 12.0, "y_m": -4.0}]
    checks = with_tanks(100, profile=US, items=items, weights=weights)
    assert outcome(checks["missing_mass"]) == found


def test_the_mass_to_add_can_be_most_of_a_small_craft():
    items = [{"name": "Engine", "action": "add", "mass_t": 0.5}]
    plan = barge.plan({"displacement_t": 0.3}, {"rows": []}, items=items)
    assert judged(plan, US)["missing_mass"].measured == "62.5 % of the lightship"


@pytest.mark.parametrize(
    "sections",
    [
        {"items": [{"name": "Crane", "action": "add"}]},
        {"items": [{"name": "Staging", "mass_t": 2300.0}]},
        {"draughts": []},
    ],
)
def test_the_share_to_add_is_unknown_without_its_mass_or_a_lightship(sections):
    assert outcome(judged(barge.plan(**sections), US)["missing_mass"]) == UNKNOWN


@pytest.mark.parametrize(
    ("second", "found"),
    [("C2", ("all recorded", "met")), (None, ("not recorded for B", "unknown"))],
)
def test_each_weight_needs_a_certificate(second, found):
    weights = [
        {"name": name, "mass_t": 9.0, "y_m": 4.0, "certificate": certificate}
        for name, certificate in (("A", "C1"), ("B", second))
    ]
    assert outcome(judged(barge.plan(weights=weights))["weight_certificate"]) == found


@pytest.mark.parametrize(
    ("calibration", "cause", "found"),
    [
        ({"certificate": "C1"}, "calibration_expired", ("C1", "met")),
        (
            {"certificate": "C1", "expires": "2027-03-01"},
            "calibration_expired",
            ("C1, until 2027-03-01", "met"),
        ),
        ({"expires": "2027-02-28"}, "calibration_expired", ("expired on 2027-02-28", "not met")),
        ({"expires": "2027-03-09"}, "calibration_missing", ("no certificate", "not met")),
    ],
)
def test_an_inclinometer_needs_a_certificate_even_if_read_by_eye(calibration, cause, found):
    station = {"name": "level", "instrument": "inclinometer", "calibration": calibration}
    assert outcome(judged(barge.plan(stations=[station]))[cause]) == found


def test_rules_that_hold_no_limits_leave_only_the_programs_own_advice():
    sections = barge.inclining() | {"draughts": []}
    assert set(with_tanks(10, 98, profile=rules(), **sections)) == {"checklist"}


@pytest.mark.parametrize(
    ("answer", "confirmed", "verdict"),
    [(True, 15, "met"), (None, 14, "unknown"), (False, 14, "not met")],
)
def test_the_checklist_is_met_only_when_every_point_is_confirmed(answer, confirmed, verdict):
    answers = dict.fromkeys(Checklist.model_fields, True) | {"bilges_dry": answer}
    check = judged(barge.plan(checklist=answers))["checklist"]
    assert outcome(check) == (f"{confirmed} of 15 confirmed", verdict)
    assert check.advice == ("Not so: The bilges are dry." if answer is False else "")


def test_a_pendulum_needs_a_certificate_only_if_a_sensor_reads_it():
    by_eye = {"name": "hold", "instrument": "pendulum", "length_m": 4.5}
    for station, needs in ((by_eye, False), (by_eye | {"driver": "any"}, True)):
        plan = Plan.model_validate({"ship": {"name": "A"}, "stations": [station]})
        assert ("calibration_missing" in judged(plan)) == needs


@pytest.mark.parametrize(
    ("approval", "found"), [("Letter 1", ("Letter 1", "met")), ("", ("none", "not met"))]
)
def test_ballast_as_test_weight_needs_approval(approval, found):
    plan = barge.plan(ballast=BALLAST | {"approval": approval})
    assert outcome(judged(plan)["ballast_approval"]) == found
