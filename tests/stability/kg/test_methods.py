"""KG by each method, from readings of a wall-sided ship whose equilibrium has a closed form."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analysis.analyse import Analysis
from analysis.errors import Impossible, Unknown
from analysis.fitting.hull_bend import HullFormError
from analysis.fitting.line import Fit
from analysis.trial import Point, Series, Trial
from stability.afloat.floating_condition import FloatingCondition, find_floating_condition
from stability.kg import kn_methods
from stability.kg.as_inclined import compute_as_inclined
from stability.kg.kn_source import displacement_in_table_t, effective_km_m, find_kn
from tests import barge
from tests.stability.afloat.inputs import BOX_HULL, kn_curve

KN = {"kn": [kn_curve(2000.0), kn_curve(2400.0)]}
HEELS_DEG = (0, 2, 4, -2, -4)
SLOPE = 1 / (2214 * 1.6)


def wall_sided_kn(heel):
    return np.sin(heel) * (5.5 + 2 * np.tan(heel) ** 2)


def readings(heels_deg=HEELS_DEG, list_deg=0.0):
    """Moments and tangents from zero, with KG 4 m: M/Δ + TCG = tan φ·(GM + ½BM·tan²φ)."""
    tangent = np.tan(np.radians(np.add(heels_deg, list_deg)))
    lever_m = tangent * (1.5 + 2 * tangent**2)
    return 2214 * (lever_m - lever_m[0]), np.tan(np.radians(heels_deg))


def levers(heels_deg, list_deg):
    return kn_methods.build_levers(wall_sided_kn, *readings(heels_deg, list_deg), 2214, list_deg)


def analysis(list_deg=0.0, **changes):
    """Two stations with zeros of their own, and a straight line that gives a GM of 1.6 m."""
    points = tuple(
        Point(shift, moment, {"fwd": tangent + 0.011, "aft": tangent - 0.021})
        for shift, (moment, tangent) in enumerate(zip(*readings(list_deg=list_deg), strict=True))
    )
    series = (Series("fwd", "fwd", "pendulum", 5.0), Series("aft", "aft", "inclinometer"))
    fit = Fit(SLOPE, 0.02 * SLOPE, 1.6, 0.032, {"fwd": 0.01, "aft": -0.02})
    return replace(
        Analysis(Trial(points, series, 2214), fit, {}, 1.6, 0.032, (), (), True, frozenset()),
        **changes,
    )


def with_trial(found, **changes):
    return replace(found, trial=replace(found.trial, **changes))


def as_inclined(found, tables=KN, fsm_tm=110.7, **afloat):
    plan = barge.plan({}, tables)
    floating = replace(find_floating_condition(plan), **afloat)
    return compute_as_inclined(plan, floating, 2214, found, fsm_tm)


@pytest.mark.parametrize("list_deg", [0.0, 6.0, -4.0])
def test_the_polar_points_lie_on_a_line_through_the_origin_whose_slope_is_kg(list_deg):
    x, y = kn_methods.polar_points(levers(HEELS_DEG, list_deg))
    assert x == approx(np.sin(np.radians(HEELS_DEG)))
    assert y == approx(4 * x)
    assert kn_methods.fluid_kg_m(x, y) == approx(4)


@pytest.mark.parametrize("list_deg", [1.5, -3.0])
def test_the_generalised_points_are_free_of_her_tcg(list_deg):
    x, y = kn_methods.generalised_points(levers(HEELS_DEG, list_deg))
    assert x == approx(np.sin(np.radians(np.add(HEELS_DEG, list_deg))))
    assert y == approx(4 * x, abs=2e-6)


@pytest.mark.parametrize(
    ("heels_deg", "degree"), [((0, 4, 0, 2, -4, 0, 4), 1), ((0, 4, 2, -2, -4), 3)]
)
def test_tcg_comes_from_a_cubic_with_five_positions_and_from_a_line_with_fewer(heels_deg, degree):
    test = levers(heels_deg, 3.0)
    test = replace(test, hz_m=test.hz_m * (1 + 0.05 * (np.array(heels_deg) == 2)))
    tcg_m = -np.polynomial.polynomial.polyfit(test.heel_rad, test.hz_m, degree)[0]
    expected = test.kn_m - test.hz_m - tcg_m * np.cos(test.heel_rad)
    assert kn_methods.generalised_points(test)[1] == approx(expected)


def test_a_position_is_the_same_one_when_the_moment_is_whatever_the_heel():
    moments, tangents = [0, 200, -200, 200, -200], [0, 0.06, -0.06, 0.062, -0.059]
    test = kn_methods.build_levers(wall_sided_kn, moments, tangents, 2214, 1.0)
    assert kn_methods.tcg_degree(test) == 1


def test_every_method_is_corrected_for_free_surface():
    test = as_inclined(analysis())
    assert (test.slope_tm, test.gm_m, test.gm_u95_m) == approx((2214 * 1.6, 1.6, 0.02 * 1.6))
    assert test.fluid_kg_m == approx({"classical": 5.5 - 1.6, "generalised": 4, "polar": 4})
    assert test.kg_m == approx({"classical": 3.85, "generalised": 3.95, "polar": 3.95})


def test_an_unknown_free_surface_or_km_leaves_kg_unknown():
    assert set(as_inclined(analysis(), fsm_tm=None).kg_m.values()) == {None}
    kg_m = as_inclined(analysis(), km_m=None).kg_m
    assert (kg_m["classical"], kg_m["polar"]) == (None, approx(3.95))


@pytest.mark.parametrize(
    "changes",
    [
        {"fit": None},
        {"gm_m": None},
        {"fit": Fit(0.0, None, None, None, {})},
        {"fit": Fit(-SLOPE, None, None, None, {})},
    ],
)
def test_readings_that_give_no_gm_give_no_kg(changes):
    assert as_inclined(analysis(**changes)) is None


def test_a_line_fitted_before_her_displacement_was_known_serves():
    found = with_trial(analysis(gm_m=None), displacement_t=None)
    test = as_inclined(replace(found, fit=replace(found.fit, slope_u95=None)))
    assert (test.gm_m, test.gm_u95_m) == (approx(1.6), None)


def test_the_upright_gm_turns_list_into_tcg_only_if_her_curve_is_known():
    found = analysis(hull_form_error=HullFormError(0.05, 0.01))
    test = as_inclined(found)
    assert (test.upright_gm_m, test.hull_form_u95_m) == approx((0.95 * 1.6, 0.01 * 1.6))
    assert test.gm_for_list_m == approx(1.6)
    assert as_inclined(replace(found, upright_fit=found.fit)).gm_for_list_m == approx(0.95 * 1.6)


def test_heel_counts_from_her_list_at_the_zero_reading_and_not_at_the_draughts():
    test = as_inclined(with_trial(analysis(1.5), initial_list_deg=1.5), initial_list_deg=-0.4)
    assert np.degrees(test.levers.heel_rad) == approx(np.add(HEELS_DEG, 1.5))
    assert test.fluid_kg_m["polar"] == approx(4, abs=1e-5)


def test_steady_wind_enters_as_a_moment_at_the_heel_that_was_read():
    found = analysis()
    windy = [replace(p, moment_tm=p.moment_tm - 20 * (p.shift >= 3)) for p in found.trial.points]
    found = replace(found, upright_fit=replace(found.fit, step=(3, 20 * SLOPE)))
    assert as_inclined(with_trial(found, points=tuple(windy))).fluid_kg_m["polar"] == approx(4)


def test_readings_that_cannot_be_used_are_left_out_of_the_levers():
    found = analysis()
    odd = (
        Point(5, 50.0, {"fwd": math.nan}),
        Point(6, math.nan, {"fwd": 0.3}),
        Point(7, 50.0, {"unfitted": 0.3}),
        Point(8, 0.0, {"fwd": math.nan, "aft": -0.02}),
    )
    test = as_inclined(with_trial(found, points=found.trial.points + odd))
    assert test.shifts == (0, 1, 2, 3, 4, 8)
    assert test.fluid_kg_m["polar"] == approx(4)


def test_each_station_has_its_share_of_the_readings():
    found = analysis()
    points = (*found.trial.points, Point(5, 0.0, {"fwd (2)": 0.0}))
    series = (*found.trial.series, Series("fwd (2)", "fwd", "pendulum", 5.0))
    test = as_inclined(with_trial(found, points=points, series=series))
    assert dict(test.stations) == approx({5.0: 6 / 11, None: 5 / 11})


@pytest.mark.parametrize(
    ("tables", "afloat", "words"),
    [
        ({}, {}, "hydrostatics.kn"),
        (KN, {"initial_list_deg": None}, "ship.initial_list_deg"),
        (KN, {"density_t_m3": None}, "density"),
        ({"kn": [*KN["kn"], kn_curve(2214.0, trim_m=0.5)]}, {"trim_m": None}, "ship.trim_m"),
    ],
)
def test_the_kn_methods_say_what_they_wait_for(tables, afloat, words):
    test = as_inclined(analysis(), tables | {"method": "polar"}, **afloat)
    assert (test.levers, test.kg_m["polar"], test.kg_m["generalised"]) == (None, None, None)
    assert isinstance(test.why_no_levers, Unknown) and words in str(test.why_no_levers)


def test_a_ship_outside_the_kn_table_is_impossible_only_for_a_method_that_uses_it():
    tables = {"kn": [kn_curve(2300.0), kn_curve(2400.0)]}
    assert as_inclined(analysis(), tables).kg_m["classical"] == approx(3.85)
    with pytest.raises(Impossible, match="outside the table"):
        as_inclined(analysis(), tables | {"method": "generalised"})


@pytest.mark.parametrize(
    ("trims", "trim_m", "km_m"), [((0, 1), 0.3, 5.56), ((0, 1), 0.0, 5.5), ((0.5,), None, 5.6)]
)
def test_kn_is_read_at_her_trim_and_her_volume(trims, trim_m, km_m):
    """2160 t in fresh water is 2214 t in the table's. KM falls by 1 mm for each tonne."""
    kn = [
        kn_curve(mass_t, 5.5 + 0.2 * each - (mass_t - 2214) / 1000, 0.0, trim_m=each)
        for mass_t in (2000.0, 2400.0)
        for each in map(float, trims)
    ]
    afloat = FloatingCondition(2160.0, trim_m=trim_m, density_t_m3=1.0)
    read = find_kn(barge.plan({}, {"kn": kn}), afloat)
    assert effective_km_m(read, np.radians([-2.0, 1.0, 4.0])) == approx(km_m)


def test_without_a_density_she_is_taken_to_float_in_the_tables_water():
    assert displacement_in_table_t(barge.plan(), FloatingCondition(2160.0)) == approx(2160)
    assert displacement_in_table_t(barge.plan(), FloatingCondition()) == 0


def test_the_hull_comes_before_the_kn_table():
    plan = barge.plan({}, {"hull": BOX_HULL, "kn": [kn_curve(2214.0, 6.0)]})
    heel = np.radians([-2.0, 1.0])
    assert find_kn(plan, find_floating_condition(plan))(heel) == approx(wall_sided_kn(heel))
