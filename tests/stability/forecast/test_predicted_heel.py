"""The heel that a plan will give the box barge, and what the limits ask of her weights."""

import math

import pytest
from pytest import approx

from stability.ballast import effective_moment_tm, vertical_moment_tm
from stability.forecast import formulas
from stability.forecast.heel import forecast_heel
from tests import barge
from tests.stability.forecast.cases import IMO, NORWAY, TODAY, by_cause, outcome, rules

PENDULUM = {"name": "hold", "instrument": "pendulum", "length_m": 4.5}
WEIGHTS = [
    {"name": "A", "mass_t": 12.0, "y_m": -4.0},
    {"name": "B", "mass_t": 9.0, "y_m": 3.5},
]
"""They give 96 t·m to starboard and 63 t·m to port."""
EACH_WAY = {"sequence": ["A", "A", "B", "B"]}
TANKS = {"length_m": 5.0, "breadth_m": 3.0, "height_m": 4.0, "distance_m": 8.0, "bottom_m": 0.5}
TANKS |= {"port_sounding_m": 2.2, "starboard_sounding_m": 1.5, "density_t_m3": 1.02}
T_PER_M = 5 * 3 * 1.02


def forecast(profile=NORWAY, ship=None, **sections):
    plan = barge.plan({"estimated_gm_m": 1.5} | (ship or {}), **sections)
    return forecast_heel(plan, profile, TODAY)


def pumped(*soundings_m, **tanks):
    sequence = [{"weight": "ballast", "to_m": each} for each in soundings_m]
    return {"ballast": TANKS | tanks, "test": {"sequence": sequence}}


def moment_at(heel_deg):
    """Wall-sided, at 2214 t with GM 1.5 m and BM 4 m."""
    tangent = math.tan(math.radians(heel_deg))
    return 2214 * tangent * (1.5 + 2 * tangent**2)


def test_each_shift_has_its_moment_heel_and_deflections():
    stations = [PENDULUM, {"name": "tube", "instrument": "u-tube", "span_m": 11.0}]
    stations += [{"name": "level", "instrument": "inclinometer"}]
    shifts = forecast(weights=WEIGHTS, test=EACH_WAY, stations=stations).shifts
    assert [each.shift for each in shifts] == [0, 1, 2, 3, 4]
    assert [each.moved for each in shifts] == [(), ("A",), ("A",), ("B",), ("B",)]
    for shift, moment_tm in zip(shifts, (0, 96, 0, -63, 0), strict=True):
        tangent = barge.tangent_at(moment_tm)
        assert shift.moment_tm == moment_tm
        assert shift.heel_deg == approx(math.degrees(math.atan(tangent)), abs=1e-9)
        wanted = {"hold": 4500 * tangent, "tube": 11000 * tangent}
        assert shift.deflection_mm == approx(wanted, abs=1e-6)


def test_stated_moments_stand_in_for_the_moves():
    station = PENDULUM | {"readings": [0.0, 110.0, -70.0]}
    found = forecast(stations=[station], test={"moments_tm": [10.0, 90.0, -40.0]})
    assert [each.moment_tm for each in found.shifts] == [0, 80, -50]
    assert found.needs[0] == f"A heel of 2° needs {moment_at(2):.2f} t·m."


def test_two_weights_that_change_places_make_a_shift():
    weights = [WEIGHTS[0], WEIGHTS[0] | {"name": "B", "y_m": 4.0}]
    found = forecast(weights=weights, test={"sequence": ["A", "A", ["A", "B"]]})
    assert by_cause(found.checks)["too_few_shifts"].measured == "3"


def test_a_lift_too_small_to_change_the_moment_is_no_shift():
    sequence = ["A", {"weight": "A", "to_m": 4.01}, "A"]
    found = forecast(weights=WEIGHTS, test={"sequence": sequence})
    assert by_cause(found.checks)["too_few_shifts"].measured == "2"


@pytest.mark.parametrize("side", [1, -1])
def test_the_least_heel_is_worked_for_the_weaker_side_and_the_most_for_the_stronger(side):
    weights = [each | {"y_m": side * each["y_m"]} for each in WEIGHTS]
    least, most = moment_at(2), moment_at(4)
    assert forecast(weights=weights, test=EACH_WAY).needs[:2] == (
        f"A heel of 2° needs {least:.2f} t·m: the 9 t moved {least / 9:.2f} m, "
        f"or {least / 7:.2f} t moved the planned 7.00 m.",
        f"A heel of 4° allows at most {most:.2f} t·m: the 12 t moved {most / 12:.2f} m, "
        f"or {most / 8:.2f} t moved the planned 8.00 m.",
    )


def test_a_plan_to_one_side_only_is_advised_on_that_side_and_on_no_length():
    least, _ = forecast(weights=WEIGHTS, test={"sequence": ["B", "B"]}).needs
    assert f"the 9 t moved {moment_at(2) / 9:.2f} m" in least


def test_the_pendulum_is_sized_for_the_lesser_heel_and_rounded_up():
    tangent = barge.tangent_at(63)
    assert 7.91 < 0.150 / tangent < 7.915
    assert forecast(weights=WEIGHTS, test=EACH_WAY).needs[2] == (
        f"A deflection of 150 mm at the planned {math.degrees(math.atan(tangent)):.2f}° needs a "
        "pendulum, or a U-tube's span, of 7.92 m."
    )


@pytest.mark.parametrize(
    ("profile", "starts"),
    [
        (IMO, ["A heel of 1° needs", "A heel of 4° allows", "A deflection of 150 mm"]),
        (rules(heel_deg=(1.5, 90)), ["A heel of 1.5° needs"]),
        (rules(heel_deg=(None, 3)), ["A heel of 3° allows"]),
        (rules(deflection_mm=(0, None)), []),
        (rules(), []),
    ],
)
def test_only_what_the_rules_limit_is_asked_for(profile, starts):
    needs = forecast(profile, weights=WEIGHTS, test=EACH_WAY).needs
    assert len(needs) == len(starts)
    assert all(map(str.startswith, needs, starts))


def test_a_survey_without_weights_or_stations_has_no_shifts():
    found = forecast()
    assert (found.displacement_t, found.gm_m) == approx((2214, 1.5))
    assert (found.shifts, found.needs, found.missing) == ((), (), ())
    assert found.as_json()["ready"] is True


def test_a_displacement_that_does_not_fit_her_gives_no_advice_until_it_is_checked():
    sections = {"ship": {"displacement_t": 22140.0}, "weights": WEIGHTS, "draughts": []}
    doubted = forecast(**sections)
    assert (doubted.displacement_t, doubted.needs, doubted.ready) == (None, (), False)
    assert doubted.missing == ("To predict heel: her displacement (ship.displacement_t).",)
    checked = forecast(**sections, test={"checked": ["displacement"]})
    assert (checked.displacement_t, checked.missing) == (22140, ())


def test_a_wind_gauge_is_not_a_station_for_heel():
    stations = [
        PENDULUM,
        {"name": "mast", "instrument": "wind", "driver": "nmea-mwv", "port": "/dev/ttyUSB0"},
    ]
    checks = by_cause(forecast(weights=WEIGHTS, stations=stations).checks)
    assert outcome(checks["too_few_stations"]) == ("1", "not met")
    assert checks["no_pendulum"].verdict == "met"


def lifted_tm(starboard_m):
    """The two tanks' moment about their bottom, less that at the zero reading."""
    return T_PER_M * (starboard_m**2 + (3.7 - starboard_m) ** 2 - 1.5**2 - 2.2**2) / 2


@pytest.mark.parametrize("starboard_m", [0.6, 1.7, 2.9])
def test_pumped_water_changes_its_height_and_the_moment_to_plot(starboard_m):
    tanks = barge.plan(**pumped(starboard_m)).ballast
    assert vertical_moment_tm(tanks, starboard_m) == approx(lifted_tm(starboard_m))
    found = effective_moment_tm(70.0, -0.04, tanks, starboard_m)
    assert found == approx(70 - 0.04 * lifted_tm(starboard_m))


@pytest.mark.parametrize("starboard_m", [0.6, 2.9])
def test_the_heel_from_ballast_allows_for_the_rise_of_g(starboard_m):
    moment_tm = T_PER_M * (starboard_m - 1.5) * 8
    tangent = barge.tangent_at(moment_tm, 1.5 - lifted_tm(starboard_m) / 2214)
    shift = forecast(**pumped(starboard_m)).shifts[1]
    assert (shift.moment_tm, shift.heel_deg) == approx(
        (moment_tm, math.degrees(math.atan(tangent)))
    )


def test_no_heel_is_predicted_once_the_water_has_used_up_her_gm():
    assert lifted_tm(2.9) / 2214 > 0.005
    assert forecast(ship={"estimated_gm_m": 0.005}, **pumped(2.9)).shifts[1].heel_deg is None


def test_the_ballast_to_pump_is_given_as_mass_and_sounding():
    mass_t = moment_at(2) / 8
    assert forecast(**pumped(2.5, 0.5)).needs[0] == (
        f"A heel of 2° needs {moment_at(2):.2f} t·m: about {mass_t:.2f} t of ballast, "
        f"or {mass_t / T_PER_M:.2f} m of sounding."
    )


@pytest.mark.parametrize(
    ("height_m", "starboard_m", "gap_m"),
    [(4.0, 0.4, 0.4), (4.0, 3.2, 0.5), (3.0, 0.9, 0.2), (3.0, 2.7, 0.3), (4.0, 0.03, 0.03)],
    ids=["starboard bottom", "port bottom", "port top", "starboard top", "uncovered by heel"],
)
def test_the_heeled_surface_must_clear_the_top_and_bottom_of_both_tanks(
    height_m, starboard_m, gap_m
):
    moment_tm = T_PER_M * (starboard_m - 1.5) * 8
    clear_m = gap_m - 1.5 * abs(barge.tangent_at(moment_tm, 1.5 - lifted_tm(starboard_m) / 2214))
    check = by_cause(forecast(**pumped(starboard_m, height_m=height_m)).checks)["ballast_surface"]
    word, verdict = ("clear", "met") if clear_m > 0 else ("beyond", "not met")
    assert outcome(check) == (f"{abs(clear_m):.2f} m {word}", verdict)


def test_without_a_heel_the_surface_is_judged_upright():
    found = forecast(ship={"estimated_gm_m": None}, **pumped(0.4))
    assert outcome(by_cause(found.checks)["ballast_surface"]) == ("0.40 m clear", "met")


def test_without_bm_the_moment_is_that_of_gm_alone():
    moment_tm = 900 * 0.7 * math.tan(math.radians(12))
    assert formulas.moment_for_heel_tm(900, 0.7, 12) == approx(moment_tm)
    assert formulas.tangent_for_moment(900, 0.7, -63) == approx(-0.1)


def test_the_length_for_a_deflection_is_the_same_to_either_side():
    assert formulas.length_for_deflection_m(150, -0.04) == approx(3.75)
