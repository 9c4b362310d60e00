"""The shifts to come at the GM measured so far, on a ship that needs 3000 t·m for each tangent."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from analysis.analyse import Analysis
from analysis.fitting.line import Fit
from analysis.rules.heel_rules import check_heel_rules
from analysis.rules.inputs import RuleInputs, RulePoint
from analysis.trial import Series, Trial
from stability.forecast.look_ahead import (
    Extreme,
    HeelResponse,
    SoFar,
    find_aim,
    find_need,
    find_shortfalls,
    foresee,
    measure_response,
)
from tests.stability.forecast.cases import IMO, NORWAY, rules

HOLD, ENGINE = Series("hold", "hold", "pendulum", 5.0), Series("engine", "engine", "pendulum", 4.0)
TUBE, LEVEL = Series("tube", "tube", "u-tube", 11.0), Series("level", "level", "inclinometer")
RESPONSE = HeelResponse(3000.0, 0.0, 0.95, 1.05)
PLANNED = [0.0, 70.0, 140.0, 70.0, 0.0, -60.0, -120.0, -60.0, 0.0]


def taken(*moments_tm, read=(HOLD, ENGINE), now=None, response=RESPONSE, **run):
    """These positions were `read` with some stations, and others may be rigged `now`."""
    lengths_m = {each.station: each.length_m for each in read if each.length_m}
    points = tuple(RulePoint(n, m, m / 3000, lengths_m, 0.0) for n, m in enumerate(moments_tm))
    measured = RuleInputs(points, read, read, **{"straight": True} | run)
    readings = {each.station: len(points) for each in read}
    return SoFar(measured, read if now is None else now, readings, len(points), response)


def moment_at(heel_deg):
    return 3000 * math.tan(math.radians(heel_deg))


def analysed(slope=1 / 3000, u95=None, ship=(), stations=None, **run):
    """The line's `u95` and the `stations`' own slopes are shares of its slope."""
    fit = Fit(slope, u95 and u95 * slope, None, None, {})
    fits = {name: replace(fit, slope=share * slope) for name, share in (stations or {}).items()}
    measured = taken(0.0, 90.0, -180.0, **run).measured
    trial = Trial((), (), *ship)
    return Analysis(trial, fit, fits, None, None, (), (), True, frozenset(), measured, fit)


def response_of(**measured):
    return measure_response(analysed(**measured))


def test_the_response_is_wall_sided_both_ways():
    response, moment_tm = HeelResponse(3000.0, 9000.0, 1, 1), 0.2 * (3000 + 4500 * 0.2**2)
    assert response.moment_tm(0.2) == approx(moment_tm)
    assert response.tangent(-moment_tm) == approx(-0.2)


def test_the_measured_response_gives_back_the_largest_heel_that_was_read():
    response = response_of(ship=(2000.0, 4.5))
    assert response.bend_tm == 2000 * 4.5
    assert response.tangent(-180.0) == approx(-0.06)


@pytest.mark.parametrize("ship", [(), (2000.0, None), (None, 4.5)])
def test_without_displacement_and_bm_the_response_is_a_line(ship):
    assert response_of(ship=ship).moment_tm(0.3) == approx(900)


@pytest.mark.parametrize(("share", "upright_tm"), [(0.49, 0.51 * 3000), (0.51, 3000)])
def test_a_bend_that_would_explain_over_half_of_her_stiffness_is_not_believed(share, upright_tm):
    bm_m = share * 3000 / (2000 / 2 * 0.06**2)
    response = response_of(ship=(2000.0, bm_m))
    assert response.stiffness_tm == approx(upright_tm)
    assert bool(response.bend_tm) == (share < 0.5)
    assert response.moment_tm(0.06) == approx(180)


def test_a_load_that_came_aboard_changes_her_stiffness():
    assert measure_response(analysed(), -250.0).tangent(110.0) == approx(110 / 2750)


def test_a_small_boat_has_a_response_too():
    assert response_of(slope=2.5).stiffness_tm == approx(0.4)


@pytest.mark.parametrize(("slope", "change_tm"), [(0.0, 0.0), (-0.001, 0.0), (0.001, -1100.0)])
def test_nothing_is_foreseen_for_a_ship_without_stiffness(slope, change_tm):
    assert measure_response(analysed(slope), change_tm) is None


def test_nothing_is_foreseen_before_a_line_is_fitted():
    measured = taken(0.0).measured
    analysis = Analysis(Trial((), ()), None, {}, None, None, (), (), False, frozenset(), measured)
    assert measure_response(analysis) is None


@pytest.mark.parametrize(
    ("u95", "doubt"), [(None, 0.02), (0.01, 0.02), (0.045, 0.045), (0.3, 0.06)]
)
def test_gm_is_doubted_by_2_to_6_percent(u95, doubt):
    response = response_of(u95=u95)
    assert (response.least, response.most) == approx((1 - doubt, 1 + doubt))


@pytest.mark.parametrize(
    ("stations", "odd", "bounds"),
    [
        ({"hold": 0.9, "engine": 1.15}, [], (0.9, 1.15)),
        ({"hold": 0.9, "engine": 1.15}, ["engine"], (0.9, 1.02)),
        ({"hold": -1.0}, [], (0.0, 1.02)),
    ],
)
def test_any_station_that_is_not_found_at_fault_may_be_the_right_one(stations, odd, bounds):
    response = response_of(stations=stations, odd_stations=frozenset(odd))
    assert (response.least, response.most) == approx(bounds)


def test_the_positions_to_come_follow_those_taken_with_the_stations_as_rigged_now():
    longer = replace(HOLD, length_m=6.5)
    so_far = taken(0.0, 90.0, now=(longer, LEVEL), shifts_to_come=2)
    run = foresee(so_far, [150.0, -60.0], 1.1)
    assert [point.shift for point in run.points] == [0, 1, 2, 3]
    assert [point.heel_tan for point in run.points] == approx([0, 0.03, 0.055, -0.022])
    assert run.points[-1].lengths_m == {"hold": 6.5}
    assert (run.rigged, run.shifts_to_come) == ((longer, ENGINE, LEVEL), 0)
    assert foresee(so_far, [150.0]).points[-1].heel_tan == approx(0.05)


@pytest.mark.parametrize(
    ("to_come", "in_use"), [(2, (HOLD, ENGINE)), (3, (HOLD, ENGINE, TUBE)), (4, (HOLD, TUBE))]
)
def test_a_station_will_count_if_it_is_read_at_half_of_all_positions(to_come, in_use):
    so_far = taken(0.0, 70.0, 140.0, now=(HOLD, TUBE))
    assert foresee(so_far, PLANNED[3 : 3 + to_come]).in_use == in_use


def test_faults_in_the_plot_count_as_mended_but_a_steady_wind_does_not():
    so_far = taken(0.0, 70.0, straight=False, odd_stations=frozenset(["hold"]))
    points = tuple(replace(each, acceptable=False) for each in so_far.measured.points)
    run = foresee(replace(so_far, measured=replace(so_far.measured, points=points)), [140.0])
    assert (len(run.acceptable_shifts), run.straight, run.odd_stations) == (2, True, frozenset())
    assert foresee(taken(0.0, 70.0, steady_wind=True), [140.0]).straight is False


def shortfalls(so_far, moments_tm, profile, now=()):
    found = find_shortfalls(so_far, moments_tm, now, profile)
    return {each.check.cause: each.certain for each in found}


@pytest.mark.parametrize(
    ("port_tm", "found"),
    [
        (113.0, {}),
        (109.0, {"deflection": False}),
        (106.0, {"deflection": True}),
        (217.0, {"heel_range": False}),
        (226.0, {"heel_range": True}),
    ],
)
def test_a_shortfall_is_certain_if_the_doubt_in_gm_cannot_make_it_up(port_tm, found):
    """The 4 m pendulum needs 112.5 t·m for 150 mm, and 212.4 t·m heel her beyond 4.0°."""
    profile = rules(deflection_mm=(150, None), heel_deg=(1, 4))
    assert shortfalls(taken(0.0, 140.0), [-port_tm], profile) == found


def test_a_limit_that_is_broken_already_is_not_foretold():
    profile = rules(heel_deg=(1, 4), shifts=(8, None))
    so_far = taken(0.0, 250.0, shifts_to_come=1)
    now = check_heel_rules(so_far.measured, profile)
    assert shortfalls(so_far, [-120.0], profile, now) == {"too_few_shifts": True}


def test_too_few_shifts_are_foretold_without_a_gm():
    assert shortfalls(taken(0.0, response=None), PLANNED[1:-1], rules(shifts=(8, None))) == {
        "too_few_shifts": True
    }


def need(cause, port, starboard=(150.0, 15.0), profile=NORWAY, so_far=None):
    extremes = [Extreme(*port), Extreme(*starboard)]
    return find_need(cause, so_far or taken(0.0, 70.0), extremes, profile)


def figures(found):
    return found.moment_tm, found.mass_t, found.distance_m


@pytest.mark.parametrize(
    ("cause", "least_tm"),
    [("heel_range", moment_at(1)), ("small_heel", moment_at(2)), ("deflection", 3000 * 0.150 / 4)],
)
def test_the_weaker_side_is_brought_to_3_percent_above_the_limit(cause, least_tm):
    """There 5 t are shifted 8 m."""
    wanted_tm = 1.03 * least_tm
    for sides in ([(40.0, 5.0), (150.0, 15.0)], [(150.0, 15.0), (40.0, 5.0)]):
        found = need(cause, *sides)
        assert figures(found) == approx((wanted_tm - 40, wanted_tm / 8 - 5, wanted_tm / 5 - 8))
        assert bool(found.lengths_m) == (cause == "deflection")
    assert need(cause, (1.001 * wanted_tm, 5.0)) is None


@pytest.mark.parametrize("profile", [NORWAY, rules(heel_deg=(None, 4))])
def test_too_much_heel_is_brought_to_3_percent_below_the_limit(profile):
    wanted_tm = 0.97 * moment_at(4)
    found = need("heel_range", (150.0, 15.0), (240.0, 30.0), profile)
    assert figures(found) == approx((wanted_tm - 240, wanted_tm / 8 - 30, wanted_tm / 30 - 8))
    assert need("small_heel", (150.0, 15.0), (240.0, 30.0)) is None


@pytest.mark.parametrize(("port_tm", "short"), [(89.0, ["hold", "engine"]), (91.0, ["engine"])])
def test_only_the_stations_that_are_too_short_are_to_be_lengthened(port_tm, short):
    """The 5 m pendulum gives 150 mm at 90 t·m."""
    found = need("deflection", (port_tm, 9.0), so_far=taken(0.0, read=(HOLD, ENGINE, LEVEL)))
    assert found.lengths_m == approx(dict.fromkeys(short, 1.03 * 0.150 / (port_tm / 3000)))


@pytest.mark.parametrize(("length_m", "more_tm"), [(2.16, moment_at(4) - 150), (2.13, 0.0)])
def test_more_moment_is_never_advised_beyond_the_largest_heel(length_m, more_tm):
    """At 4° a pendulum of 2.145 m gives 150 mm."""
    so_far = taken(0.0, read=(replace(HOLD, length_m=length_m),))
    found = need("deflection", (150.0, 15.0), so_far=so_far)
    assert found.moment_tm == approx(more_tm)
    assert found.lengths_m == approx({"hold": 1.03 * 3})


def test_ballast_is_advised_as_a_moment():
    found = need("small_heel", (0.5, 0.0))
    assert figures(found) == (approx(1.03 * moment_at(2) - 0.5), None, None)
    assert not found.lengths_m


@pytest.mark.parametrize("limits", [{}, {"heel_deg": (1, None)}, {"heel_deg": (1, 90)}])
def test_rules_without_a_largest_heel_set_no_bound_to_the_moment(limits):
    profile = rules(normal_heel_deg=(6, None), **limits)
    assert need("small_heel", (40.0, 5.0), profile=profile).moment_tm == approx(
        1.03 * moment_at(6) - 40
    )


def test_nothing_is_advised_without_a_gm_a_limit_or_a_shift_to_that_side():
    assert need("small_heel", (40.0, 5.0), so_far=taken(0.0, response=None)) is None
    assert need("small_heel", (40.0, 5.0), profile=IMO) is None
    assert need("too_few_shifts", (40.0, 5.0)) is None
    assert need("small_heel", (0.0, 0.0)) is None


def test_the_aim_counts_the_ordered_positions_and_asks_only_for_the_side_that_lacks_heel():
    aim = find_aim(taken(0.0, 70.0), [140.0, -30.0], PLANNED, NORWAY)
    assert (aim.taken_tm, aim.shifts, aim.between) == ([0, 70, 140, -30], 5, 1)
    assert aim.reach_tm == approx((1.03 * 3000 * 0.150 / 4, 0))
    assert aim.reached_tm == (30, 140)
    assert aim.most_tm == approx(moment_at(4))


@pytest.mark.parametrize(
    ("profile", "station", "reach_tm"),
    [
        (NORWAY, TUBE, (moment_at(2), moment_at(2))),
        (NORWAY, LEVEL, (moment_at(2), moment_at(2))),
        (IMO, TUBE, (moment_at(1), 0)),
        (IMO, HOLD, (3000 * 0.150 / 5, 3000 * 0.150 / 5)),
        (rules(), HOLD, (0, 0)),
    ],
)
def test_the_reach_is_that_of_the_hardest_limit_still_unmet(profile, station, reach_tm):
    aim = find_aim(taken(0.0, 70.0, read=(station,)), [], PLANNED, profile)
    assert aim.reach_tm == approx([1.03 * each for each in reach_tm])
    assert aim.reached_tm == (0, 70)


def test_a_short_pendulum_that_is_taken_down_still_sets_the_reach():
    aim = find_aim(taken(0.0, 100.0, now=(HOLD,)), [], PLANNED, IMO)
    assert aim.reach_tm[1] == approx(1.03 * 3000 * 0.150 / 4)


@pytest.mark.parametrize(
    ("now", "reached_tm"),
    [
        ((HOLD, replace(ENGINE, length_m=4.5)), (0, 0)),
        ((HOLD, replace(ENGINE, length_m=3.5)), (60, 140)),
        ((HOLD, Series("new", "new", "pendulum", 0.9)), (0, 0)),
        ((HOLD, LEVEL), (60, 140)),
    ],
)
def test_a_side_read_with_a_shorter_pendulum_counts_as_not_reached(now, reached_tm):
    assert find_aim(taken(0.0, 140.0, -60.0, now=now), [], PLANNED, NORWAY).reached_tm == reached_tm


@pytest.mark.parametrize(
    ("planned", "reach_tm"),
    [(PLANNED, (120, 140)), ([0.0, 70.0], (0, 70)), ([0.0, -70.0], (70, 0))],
)
def test_without_a_gm_the_aim_is_the_first_plan(planned, reach_tm):
    aim = find_aim(taken(0.0, response=None), [], planned, NORWAY)
    assert (aim.reach_tm, aim.most_tm) == (reach_tm, math.inf)


@pytest.mark.parametrize(
    ("profile", "planned", "wind", "in_all"),
    [
        (NORWAY, 6, False, 8),
        (IMO, 4, False, 6),
        (IMO, 7, False, 7),
        (IMO, 10, False, 8),
        (IMO, 6, True, 8),
        (rules(), 5, False, 5),
    ],
)
def test_a_short_plan_stays_short_only_where_the_rules_allow_it(profile, planned, wind, in_all):
    aim = find_aim(taken(0.0, 70.0, 140.0, steady_wind=wind), [], [0.0] * (planned + 1), profile)
    assert aim.shifts == in_all - 2
    assert aim.between == (1 if profile.limits else 0)


@pytest.mark.parametrize(
    ("read", "now", "ordered", "shifts"),
    [
        ((HOLD,), (HOLD, TUBE), [], 9),
        ((HOLD,), (HOLD, TUBE), [70.0, 0.0], 7),
        ((TUBE, LEVEL), (TUBE, LEVEL, HOLD), [], 9),
        ((HOLD, ENGINE), (HOLD, ENGINE, TUBE), [], 0),
        ((HOLD, ENGINE), (HOLD, TUBE, ENGINE), [], 0),
        ((HOLD,), (HOLD,), [], 0),
    ],
)
def test_a_late_station_that_the_rules_need_is_read_as_often_as_it_was_missed(
    read, now, ordered, shifts
):
    assert find_aim(taken(*PLANNED, read=read, now=now), ordered, PLANNED, NORWAY).shifts == shifts


@pytest.mark.parametrize(
    ("moments_tm", "closed"),
    [
        ((0.0,), False),
        ((0.0, 0.0), True),
        ((0.0, 140.0, -13.0), True),
        ((0.0, 140.0, -15.0), False),
    ],
)
def test_the_test_is_closed_by_a_later_reading_within_a_tenth_of_zero(moments_tm, closed):
    assert find_aim(taken(*moments_tm), [], PLANNED, NORWAY).closed is closed


@pytest.mark.parametrize("limits", [{}, {"shifts": (8, None), "shifts_if_straight": (0, None)}])
def test_limits_of_zero_ask_for_nothing(limits):
    zero = dict.fromkeys(("shifts", "points_between", "stations"), (0, None))
    aim = find_aim(taken(0.0, now=(TUBE,)), [], [0.0], rules(**zero | limits))
    assert (aim.shifts, aim.between) == (0, 0)
