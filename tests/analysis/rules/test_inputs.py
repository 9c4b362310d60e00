"""From readings to the points, heels and stations that the rules judge."""

from dataclasses import replace

import pytest
from pytest import approx

from analysis.fitting.line import Fit
from analysis.fitting.reading_table import Readings
from analysis.rules.inputs import RuleInputs, measure_rule_inputs
from analysis.trial import Point, Series, Trial
from tests.analysis.rules.runs import AFT, FWD, SENSOR, TUBE, measured, with_points

LINE = Fit(0.001, None, None, None, {"fwd": 0.2, "aft": -0.1})


def inputs(points, series=(FWD, AFT), fit=LINE, rejected=(), odd=(), **known):
    trial = Trial(tuple(points), series, **known)
    good = Readings.of(trial).without(rejected)
    return measure_rule_inputs(trial, good, fit, frozenset(odd), True)


def on_line(shift, moment_tm, off=0.0, **more):
    heel = 0.001 * moment_tm + off
    return Point(shift, moment_tm, {"fwd": 0.2 + heel, "aft": -0.1 + heel}, **more)


def shifts(run):
    return [point.shift for point in run.acceptable_shifts]


def test_heel_is_taken_from_each_stations_own_zero():
    run = inputs([on_line(0, 0), on_line(1, 30, off=0.002), on_line(2, -50, off=-0.003)])
    assert [p.heel_tan for p in run.points] == approx([0, 0.030 + 0.002, -0.050 - 0.003])
    assert [p.off_line_tan for p in run.points] == approx([0, 0.002, -0.003])
    assert not run.steady_wind and not run.wind_taken_out


def test_a_steady_wind_is_no_heel_of_the_weights():
    points = [on_line(0, 0), on_line(1, 30), on_line(2, 60, off=0.004)]
    run = inputs(points, fit=replace(LINE, step=(2, 0.004)))
    assert run.steady_wind and run.points[2].heel_tan == approx(0.060)


def test_a_rejected_point_has_the_heel_of_the_line_and_is_no_shift():
    points = [on_line(0, 0), on_line(1, 30, off=0.02), on_line(2, 60)]
    run = inputs(points, rejected={(1, "fwd"), (1, "aft")})
    assert (run.points[1].heel_tan, shifts(run)) == (approx(0.030), [2])


def test_a_point_with_one_station_rejected_has_the_heel_of_the_other():
    points = [on_line(0, 0), Point(1, 30, {"fwd": 0.2 + 0.05, "aft": -0.1 + 0.032})]
    run = inputs(points, rejected={(1, "fwd")})
    assert (run.points[1].heel_tan, shifts(run)) == (approx(0.032), [1])


def test_without_a_line_no_heel_is_claimed():
    assert inputs([on_line(0, 0), on_line(1, 30)], fit=None).largest_heel_tan == (0, 0)


def test_a_rehung_pendulum_deflects_by_the_length_that_it_had_at_each_shift():
    longer = Series("fwd (2)", "fwd", "pendulum", 6.0)
    points = [
        Point(0, 0, {"fwd": 0.0}),
        Point(1, 50, {"fwd": 0.05}),
        Point(2, -20, {"fwd (2)": -0.02}),
        Point(3, -40, {"sensor": -0.04}),
    ]
    run = inputs(points, (FWD, longer, SENSOR), replace(LINE, offsets={}), odd=["fwd (2)"])
    assert run.largest_deflection_mm == {"fwd": approx((6000 * 0.04, 4000 * 0.05))}
    assert (run.in_use, run.odd_stations) == ((longer,), {"fwd"})


@pytest.mark.parametrize(("read", "in_use"), [(3, (FWD, AFT)), (2, (FWD,))])
def test_a_station_is_in_use_if_read_at_half_the_points(read, in_use):
    points = [on_line(shift, 10 * shift) for shift in range(8)]
    rejected = {(shift, "aft") for shift in range(read, 8)} | {(6, "fwd"), (7, "fwd")}
    assert inputs(points, rejected=rejected).in_use == in_use


def test_before_the_first_reading_every_station_is_in_use():
    run = inputs([], fit=None)
    assert (run.in_use, run.zero, shifts(run), run.near_zero_tm) == ((FWD, AFT), None, [], 0)


@pytest.mark.parametrize(
    ("last", "earlier_moved", "counts"),
    [
        (on_line(2, 30), (), False),
        (on_line(3, 30), (), True),
        (on_line(3, 30), ("1",), False),
        (on_line(3, 30, moved=("2",)), ("1",), True),
        (on_line(2, 30, moved=("2",)), ("1",), False),
        (on_line(2, 30, moved=("2", "3")), ("1",), True),
    ],
)
def test_the_same_moment_again_is_a_shift_only_if_weights_must_have_moved(
    last, earlier_moved, counts
):
    run = inputs([on_line(0, 0), on_line(1, 30, moved=earlier_moved), last])
    assert len(shifts(run)) == 1 + counts


def test_a_zero_that_is_read_again_after_a_position_was_set_aside_is_a_shift():
    assert shifts(inputs([on_line(0, 0), on_line(2, 0), on_line(3, 30)])) == [2, 3]


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(("again_tm", "counted"), [(199.1, [2]), (198.9, [1, 2])])
def test_a_change_of_less_than_half_a_percent_is_no_move(side, again_tm, counted):
    run = measured((0, 200 * side, again_tm * side))
    assert (shifts(run), run.readings_without_move) == (counted, 2 - len(counted))


def test_small_changes_add_up_to_a_move():
    assert shifts(measured((0, 200, 199.4, 198.8))) == [2, 3]


@pytest.mark.parametrize(
    ("shift", "moment_tm", "is_zero"), [(0, 30, True), (1, -0.2, True), (1, -0.201, False)]
)
def test_the_first_row_is_the_zero_if_numbered_so_or_at_a_thousandth_of_the_moment(
    shift, moment_tm, is_zero
):
    run = with_points(measured((moment_tm, 100, -200)), 0, shift=shift)
    assert (run.zero is run.points[0], len(shifts(run))) == (is_zero, 3 - is_zero)


def test_each_side_has_its_own_largest_heel_and_deflection():
    run = measured(port=0.04, starboard=0.06, series=(FWD, TUBE, replace(SENSOR, length_m=1.0)))
    assert run.largest_heel_tan == approx((0.04, 0.06))
    assert run.largest_deflection_mm == {
        "fwd": approx((4000 * 0.04, 4000 * 0.06)),
        "tube": approx((9000 * 0.04, 9000 * 0.06)),
    }


@pytest.mark.parametrize(("moment_tm", "heels"), [(0.6, (0, 0.05)), (-0.6, (0.05, 0))])
def test_the_side_of_a_small_boats_heel_is_that_of_its_moment(moment_tm, heels):
    run = with_points(measured((0, moment_tm), port=5, starboard=5), 0, heel_tan=0.001)
    assert run.largest_heel_tan == approx(heels)


def test_a_station_rigged_late_has_no_deflection_before_that():
    run = with_points(measured(series=(FWD,)), 0, 1, 2, 3, lengths_m={})
    assert run.largest_deflection_mm == {"fwd": approx((4000 * 0.05, 0))}


def test_a_point_without_heel_adds_nothing_to_the_largest():
    run = with_points(measured(series=(FWD,)), 2, heel_tan=0.0)
    assert run.largest_heel_tan == approx((0.05, 0.025))
    assert run.largest_deflection_mm == {"fwd": approx((4000 * 0.05, 4000 * 0.025))}


def test_there_is_no_largest_heel_if_that_of_one_point_cannot_be_predicted():
    assert with_points(measured(), 2, heel_tan=None).largest_heel_tan is None


def test_the_wind_is_taken_out_of_the_distance_from_the_line_and_not_of_the_heel():
    windy = with_points(measured(), off_line_tan=0.004)
    calm = with_points(measured(port=0.03), 8, off_line_tan=0.001)
    run = windy.with_distances_from_line_of(calm)
    assert [p.off_line_tan for p in run.points] == [0] * 8 + [0.001]
    assert run.wind_taken_out and run.largest_heel_tan == approx((0.05, 0.05))


def test_a_run_that_says_nothing_more_is_a_finished_prediction():
    run = RuleInputs((), (), ())
    assert (run.straight, run.shifts_to_come, run.steady_wind) == (None, 0, False)
