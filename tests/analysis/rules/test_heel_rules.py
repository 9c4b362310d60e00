"""Heel, deflection, list and the stations, just inside and outside the limits of docs/rules.md."""

from dataclasses import replace

import pytest
from pytest import approx

from analysis.rules.limits import Limit, Profile
from analysis.trial import Series
from tests.analysis.rules.runs import (
    AFT,
    FWD,
    IMO,
    NORWAY,
    SENSOR,
    TUBE,
    US,
    judged,
    measured,
    predicted,
    tan,
    with_points,
)

UNNAMED = Series("a", "a")


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("heel_deg", "shown", "breach", "advice"),
    [
        (0.94, 0.9, 0.1 / 1, "Shift more"),
        (0.96, 1.0, 0, ""),
        (4.04, 4.0, 0, ""),
        (4.06, 4.1, 0.1 / 4, "repeat them with less moment"),
    ],
)
def test_heel_is_one_to_four_degrees_each_way_to_a_tenth(side, heel_deg, shown, breach, advice):
    port, starboard = (tan(2.5), tan(heel_deg))[::side]
    check = judged("heel_range", measured(port=port, starboard=starboard))
    assert check.measured == "{}° to port, {}° to starboard".format(*(2.5, shown)[::side])
    assert (check.verdict, check.breach) == ("not met" if breach else "met", approx(breach))
    assert advice in check.advice


@pytest.mark.parametrize(("heel_deg", "advice"), [(0.5, "Shift more"), (5, "Shift less")])
def test_a_plan_is_told_which_way_to_change_its_heel(heel_deg, advice):
    assert judged("heel_range", predicted(port=tan(heel_deg))).advice.startswith(advice)


@pytest.mark.parametrize(("bound", "verdict"), [({"min": 1}, "met"), ({"max": 4}, "not met")])
def test_a_limit_on_heel_may_have_only_one_bound(bound, verdict):
    profile = Profile("", "", {"heel_deg": Limit("", **bound)})
    assert judged("heel_range", measured(port=tan(5)), profile).verdict == verdict


@pytest.mark.parametrize(
    ("cause", "heel_deg"), [("heel_range", 0.5), ("small_heel", 1.5), ("deflection", 1.5)]
)
def test_too_little_heel_waits_for_the_last_shift(cause, heel_deg):
    runs = [measured(port=tan(heel_deg), shifts_to_come=count) for count in (1, 0)]
    assert [judged(cause, run).verdict for run in runs] == ["pending", "not met"]


@pytest.mark.parametrize("cause", ["heel_range", "small_heel", "deflection"])
def test_heel_that_cannot_be_predicted_is_unknown(cause):
    check = judged(cause, with_points(predicted(), heel_tan=None))
    assert (check.measured, check.verdict) == ("not predicted", "unknown")


@pytest.mark.parametrize(
    ("heel_deg", "verdict"), [(0.9, None), (1.0, "not met"), (1.9, "not met"), (2.0, "met")]
)
def test_the_usual_heel_is_not_asked_for_where_the_least_is_missed(heel_deg, verdict):
    check = judged("small_heel", measured(starboard=tan(heel_deg)))
    assert (check and check.verdict) == verdict


@pytest.mark.parametrize("outer", [{}, {"heel_deg": Limit("Yard 1", max=4)}])
def test_rules_without_a_least_heel_still_ask_for_the_usual_one(outer):
    profile = Profile("yard", "Yard", {"normal_heel_deg": Limit("Yard 2", min=2)} | outer)
    check = judged("small_heel", measured(port=tan(0.5)), profile)
    assert (check.verdict, check.breach) == ("not met", 1.5 / 2)


@pytest.mark.parametrize(
    ("profile", "mm", "verdict"),
    [
        (NORWAY, 149.6, "met"),
        (NORWAY, 149.4, "not met"),
        (US, 5.996 * 25.4, "met"),
        (US, 5.994 * 25.4, "not met"),
        (Profile("", "", {"deflection_mm": Limit("", min=12.01 * 25.4)}), 12 * 25.4, "not met"),
    ],
)
def test_deflection_is_judged_as_printed_in_millimetres_or_inches(profile, mm, verdict):
    assert judged("deflection", measured(port=mm / 4000, starboard=0.1), profile).verdict == verdict


def test_the_station_with_the_least_deflection_is_named():
    check = judged("deflection", measured(port=0.045, starboard=0.03, series=(AFT, FWD, TUBE)))
    assert check.measured == "180 mm to port, 120 mm to starboard at fwd"
    assert (check.limit, check.breach) == ("150 mm or more each way", approx(30 / 150))


@pytest.mark.parametrize(("shifts", "side"), [((1, 2, 3), "starboard"), ((5, 6, 7), "port")])
def test_a_pendulum_that_was_too_short_on_either_side_breaks_the_limit(shifts, side):
    check = judged("deflection", with_points(measured(), *shifts, lengths_m={"fwd": 4, "aft": 2}))
    assert f"100 mm to {side}" in check.measured and check.measured.endswith("at aft")
    assert check.verdict == "not met"


def test_deflection_is_not_asked_of_inclinometers_and_is_unknown_without_a_length():
    assert judged("deflection", measured(series=(SENSOR,))) is None
    check = judged("deflection", measured(series=(SENSOR, UNNAMED)))
    assert (check.measured, check.verdict) == ("no lengths given", "unknown")


@pytest.mark.parametrize(
    ("series", "odd", "found", "verdict", "advice"),
    [
        ((FWD, AFT), (), "2", "met", ""),
        ((FWD, AFT, TUBE), ("aft",), "2 of 3", "met", ""),
        ((FWD, AFT), ("aft",), "1 of 2", "not met", "Find why"),
        ((FWD, AFT), ("fwd", "aft"), "1 of 2", "not met", "Find why"),
        ((FWD,), (), "1", "not met", "Read another"),
        ((), (), "0", "not met", "Read another"),
    ],
)
def test_two_stations_must_agree(series, odd, found, verdict, advice):
    check = judged("too_few_stations", measured(series=series, odd_stations=frozenset(odd)))
    assert (check.subject, check.measured, check.verdict) == ("Agreeing stations", found, verdict)
    assert advice in check.advice


@pytest.mark.parametrize("cause", ["too_few_stations", "no_pendulum"])
@pytest.mark.parametrize(
    ("rigged", "to_come", "verdict"),
    [
        ((TUBE, FWD), 1, "pending"),
        ((TUBE, FWD), 0, "not met"),
        ((TUBE, replace(TUBE, name="tube (2)")), 1, "not met"),
    ],
)
def test_only_a_station_that_is_rigged_is_waited_for(cause, rigged, to_come, verdict):
    run = measured(series=(TUBE,), rigged=rigged, shifts_to_come=to_come)
    assert judged(cause, run).verdict == verdict


@pytest.mark.parametrize(
    ("run", "profile", "found", "verdict"),
    [
        (measured(series=(FWD, TUBE)), NORWAY, "1", "met"),
        (measured(series=(FWD, UNNAMED)), NORWAY, "1", "met"),
        (measured(series=(TUBE, UNNAMED)), NORWAY, "not stated", "unknown"),
        (measured(series=()), NORWAY, "not stated", "unknown"),
        (predicted(series=()), NORWAY, "0", "not met"),
        (measured(series=(TUBE,), rigged=(TUBE, FWD)), NORWAY, "0 in order, of 1", "not met"),
        (measured(series=(TUBE,)), IMO, "0", "not met"),
        (measured(series=(TUBE,), instrument_consent="A1"), NORWAY, "0", "not met"),
        (measured(series=(FWD,), instrument_consent="A1"), IMO, "1", "met"),
        (
            measured(series=(TUBE,), instrument_consent="A1"),
            IMO,
            "0, with the flag's consent",
            "met",
        ),
    ],
)
def test_a_pendulum_is_needed_unless_the_rules_let_the_flag_waive_it(run, profile, found, verdict):
    check = judged("no_pendulum", run, profile)
    assert (check.measured, check.verdict) == (found, verdict)


@pytest.mark.parametrize(
    ("series", "consent", "outcome"),
    [
        ((FWD, TUBE), "", ("no consent recorded", "not met")),
        ((FWD, replace(FWD, name="fwd (2)"), TUBE), "", ("no consent recorded", "not met")),
        ((FWD, TUBE), "Letter A1", ("Letter A1", "met")),
        ((FWD, AFT, TUBE), "", None),
        ((FWD,), "", None),
        ((TUBE, UNNAMED), "", None),
    ],
)
def test_with_fewer_than_two_pendulums_other_instruments_need_consent(series, consent, outcome):
    check = judged("instrument_consent", measured(series=series, instrument_consent=consent), IMO)
    assert (check and (check.measured, check.verdict)) == outcome


@pytest.mark.parametrize(
    ("length_m", "outcome"),
    [(2.99, ("2.99 m", "not met")), (3.0, ("3.00 m", "met")), (None, ("5.00 m", "met"))],
)
def test_the_shortest_pendulum_is_three_metres_or_more(length_m, outcome):
    series = (AFT, replace(FWD, length_m=length_m), replace(TUBE, length_m=2.0))
    check = judged("short_pendulum", measured(series=series), IMO)
    assert (check.measured, check.verdict) == outcome


@pytest.mark.parametrize(
    ("list_deg", "found", "verdict"),
    [
        (0.504, "0.50° to starboard", "met"),
        (0.506, "0.51° to starboard", "not met"),
        (-0.506, "0.51° to port", "not met"),
        (None, "not recorded", "unknown"),
    ],
)
def test_the_initial_list_is_half_a_degree_at_most(list_deg, found, verdict):
    check = judged("initial_list", measured(initial_list_deg=list_deg))
    assert (check.measured, check.verdict) == (found, verdict)
