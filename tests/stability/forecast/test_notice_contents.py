"""What an advance notice still lacks, the draught that it expects, and whether it is in time."""

import datetime

import pytest
from pytest import approx

from stability.afloat.floating_condition import find_floating_condition
from stability.forecast.notice_contents import (
    check_notice_period,
    expected_draught_m,
    find_gaps_in_notice,
    find_gaps_in_procedure,
)
from tests import barge
from tests.stability.forecast.cases import NORWAY, TODAY, US, outcome

GENERAL = dict.fromkeys(("place", "responsible", "software", "weight_handling", "schedule"), "Said")
GENERAL |= {"date": "2027-03-20", "start_time": "08:30"}
WEIGHT = {"name": "A", "mass_t": 12.0, "y_m": -4.0}
PENDULUM = {"name": "hold", "instrument": "pendulum", "length_m": 4.5}
WHOLE = {
    "general": GENERAL,
    "weights": [WEIGHT | {"certificate": "C1"}],
    "stations": [PENDULUM | {"location": "Frame 40"}],
    "tanks": [{"name": "Fuel", "expected_percent": 0.0}, {"name": "Water"}],
    "soundings": [{"tank": "Water", "percent": 0.0}],
    "items": [{"name": "Staging", "mass_t": 2.0, "x_m": 0.0, "vcg_m": 7.0}],
}


def afloat(ship=None, hydrostatics=None, **sections):
    plan = barge.plan(ship, hydrostatics, **sections)
    return plan, find_floating_condition(plan)


def lacking(*found):
    return {point: gaps for point, gaps in find_gaps_in_procedure(*found).items() if gaps}


@pytest.mark.parametrize(
    ("ship", "sections", "draught_m"),
    [
        ({"expected_draught_m": 2.7}, {"draughts": barge.marks(3.3, 2.9)}, 3.1),
        ({"expected_draught_m": 2.7, "displacement_t": 2214.0}, {}, 2.7),
        ({"displacement_t": 738 * 3.2}, {"densities": []}, 3.2),
        (
            {"displacement_t": 2214.0},
            {"densities": [{"name": "River", "density_t_m3": 1.002}]},
            2214 / (60 * 12 * 1.002),
        ),
        ({"displacement_t": 738 * 4.0}, {}, None),
        ({"displacement_t": 2214.0}, {"hydrostatics": {"rows": []}}, None),
        ({}, {}, None),
    ],
)
def test_the_draught_is_as_read_or_as_stated_or_from_her_table(ship, sections, draught_m):
    assert expected_draught_m(*afloat(ship, **{"draughts": []} | sections)) == approx(draught_m)


@pytest.mark.parametrize("identity", ["call_sign", "yard_number"])
def test_a_whole_plan_lacks_nothing(identity):
    found = afloat({identity: "LA 12"}, **WHOLE)
    assert not find_gaps_in_notice(*found, True)
    assert not lacking(*found, True)


def test_a_notice_of_an_inclining_wants_more_than_that_of_a_survey():
    general = GENERAL | {"place": "", "weight_handling": ""}
    found = afloat(general=general, weights=[WEIGHT], stations=[PENDULUM], draughts=[])
    survey = ["call sign or yard number", "place (general.place)"]
    assert find_gaps_in_notice(*found, False) == survey
    assert find_gaps_in_notice(*found, True) == [
        *survey,
        "weight handling (general.weight_handling)",
        "location of station hold",
        "trim",
        "certificate of weight A",
    ]


def test_a_procedure_names_what_each_of_its_points_lacks():
    survey = {
        "The vessel": ["call sign or yard number"],
        "Date and place": ["date", "place"],
        "Draught and trim": ["expected draught", "trim"],
        "The condition of each tank": ["tanks"],
        "The schedule": ["schedule"],
        "Who is responsible": ["person in charge"],
    }
    inclining = {"The test weights": ["test weights"], "Pendulum places and lengths": ["stations"]}
    assert lacking(*afloat(draughts=[]), False) == survey
    assert lacking(*afloat(draughts=[]), True) == survey | inclining


def test_a_procedure_wants_each_tanks_level_and_each_items_mass_and_place():
    items = [
        {"name": "Boat", "x_m": 9.0, "vcg_m": 7.0},
        {"name": "Rope", "mass_t": 1.0, "x_m": 4.0},
    ]
    sections = WHOLE | {"soundings": [], "items": items}
    assert lacking(*afloat({"call_sign": "LA 12"}, **sections), True) == {
        "The condition of each tank": ["level of tank Water"],
        "Items to add, remove or move": ["mass of Boat", "place of Rope"],
    }


@pytest.mark.parametrize(
    ("profile", "days", "found"),
    [
        (US, 14, [("14", "met")]),
        (US, 13, [("13", "not met")]),
        (US, 0, [("0", "not met")]),
        (US, -1, []),
        (US, None, []),
        (NORWAY, 3, []),
    ],
)
def test_us_rules_want_14_days_of_notice(profile, days, found):
    day = None if days is None else TODAY + datetime.timedelta(days)
    checks = check_notice_period(barge.plan(general={"date": day}), profile, TODAY)
    assert list(map(outcome, checks)) == found
