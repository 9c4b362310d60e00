import datetime
from itertools import pairwise

import pytest
from pytest import approx

from config.loading import load_plan
from config.profile import profile_from, read_profile
from stability.forecast.heel import forecast_heel
from tests import barge
from tests.stability.forecast.cases import BALLAST
from tests.support import EXAMPLES


def foreseen(plan, rules="norway"):
    profile = profile_from(read_profile(rules, EXAMPLES))
    return forecast_heel(plan, profile, datetime.date(2027, 3, 1))


def broken(found):
    return {check.cause for check in found.checks if check.verdict == "not met"}


def test_the_textbook_test_is_predicted_and_its_faults_named():
    found = foreseen(load_plan(EXAMPLES / "textbook.toml"))
    deflections = [shift.deflection_mm["pendulum"] for shift in found.shifts]
    assert deflections == approx([125 * k for k in barge.STANDARD])
    assert broken(found) == {"too_few_stations", "small_heel"}
    assert not found.ready
    assert "of 6.00 m" in found.needs[-1]


def test_it_says_how_far_to_move_a_weight():
    ship = {"displacement_t": 4515.0, "estimated_gm_m": 0.4}
    weights = [{"name": "1", "mass_t": 15.0, "y_m": 0.0, "across_m": 3.0}]
    found = foreseen(barge.plan(ship, {"rows": []}, weights=weights))
    assert "the 15 t moved 4.20 m" in found.needs[0]
    assert {"too_few_shifts", "spread", "no_pendulum"} <= broken(found)


@pytest.mark.parametrize(
    ("gm_m", "causes"),
    [(1.5, set()), (1.2, {"heel_range"}), (7.0, {"heel_range", "deflection"})],
)
def test_heel_and_deflection_are_held_to_the_limits(gm_m, causes):
    assert broken(foreseen(barge.plan({"estimated_gm_m": gm_m}, **barge.inclining()))) == causes


def test_without_an_estimate_of_gm_nothing_is_predicted():
    found = foreseen(barge.plan(**barge.inclining()))
    assert {shift.heel_deg for shift in found.shifts} == {None}
    assert "ship.estimated_gm_m" in found.missing[0]


def test_a_list_and_a_ballast_tank_pumped_dry_are_pointed_out():
    plan = barge.plan(
        {"estimated_gm_m": 1.5},
        draughts=barge.marks(tangent=0.01),
        ballast=BALLAST,
        test={"sequence": [{"weight": "ballast", "to_m": 3.95}]},
    )
    assert {"ballast_surface", "initial_list", "return_to_zero"} <= broken(foreseen(plan))


def test_six_shifts_under_the_imo_code_are_a_note_before_the_day():
    sections = barge.inclining()
    whole = barge.plan(**sections).placements()
    moved = [[w for w in now if now[w] != before[w]] for before, now in pairwise(whole[:7])]
    stations = [station | {"readings": []} for station in sections["stations"]]
    sections |= {"test": {"sequence": moved}, "stations": stations}
    plan = barge.plan({"estimated_gm_m": 1.5}, **sections)
    found = foreseen(plan, "imo")
    notes = {c.cause: c.advice for c in found.checks if c.verdict == "not met"}
    assert found.ready
    assert "enough if the plot is straight" in notes["too_few_shifts"]
    assert not any("KS-0179" in check.clause for check in found.checks)
    assert not foreseen(plan).ready
