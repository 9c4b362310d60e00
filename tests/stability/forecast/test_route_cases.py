"""The lifts that are planned in particular cases, on decks small enough to work by hand."""

import math
from itertools import pairwise

import pytest
from pytest import approx

from stability.forecast.marks import plan_route
from stability.forecast.route import Aim, Deck, find_route


def deck(masses, homes, across=(), marks=None, load_tm=0.0):
    """Weights A, B and so on, each with its home and the mirror image for marks."""
    names = "ABCDEFGH"[: len(masses)]
    per_m, home = dict(zip(names, masses, strict=True)), dict(zip(names, homes, strict=True))
    placement = home | {name: -home[name] for name in across}
    moment_tm = load_tm + sum(per_m[n] * (placement[n] - home[n]) for n in names)
    own = {name: sorted((y_m, -y_m)) for name, y_m in home.items()} | (marks or {})
    return Deck(placement, moment_tm, own, per_m, home)


def four(**more):
    """Each lift is 80 t·m."""
    return deck([10.0] * 4, [-4.0, -4.0, 4.0, 4.0], **more)


def slider(*marks, at=0.0):
    """One weight of 10 t from the centreline, so each mark gives ten times its place."""
    return Deck({"A": at}, 10 * at, {"A": sorted({0.0, *marks})}, {"A": 10.0}, {"A": 0.0})


def aim(taken=(0.0,), shifts=0, reach=(0, 0), most=math.inf, between=0, reached=None, closed=False):
    return Aim(taken, shifts, reach, reached or (-min(taken), max(taken)), most, between, closed)


def moments(on, route):
    return [
        on.moment_tm + sum(on.moment_per_m[n] * (y_m - on.placement[n]) for n, y_m in each.items())
        for each in route.positions
    ]


def planned(on, wanted, one_lift_a_shift=True):
    return moments(on, find_route(on, wanted, one_lift_a_shift))


def test_four_weights_give_the_standard_eight_shifts():
    route = find_route(four(), aim(shifts=8, reach=(100.0, 100.0), between=1))
    assert sorted(moments(four(), route)) == [-160, -80, -80, 0, 0, 80, 80, 160]
    assert route.has_points_between
    assert route.positions[-1] == four().home
    for before, after in pairwise([four().home, *route.positions]):
        assert sum(before[name] != after[name] for name in before) == 1


@pytest.mark.parametrize("mass_t", [0.01, 10.0, 400.0])
@pytest.mark.parametrize("side", [-1, 1])
def test_a_dinghy_and_a_tanker_with_more_weights_on_one_side_get_the_same_route(mass_t, side):
    on, lift_tm = deck([mass_t] * 5, [-4.0 * side] * 3 + [4.0 * side] * 2), 8 * mass_t
    route = find_route(on, aim(reach=(9 * lift_tm, 9 * lift_tm), between=1))
    lifts = sorted(side * each / lift_tm for each in moments(on, route))
    assert lifts == approx([-2, -1, -1, 0, 0, 1, 1, 2, 2, 3])
    assert route.has_points_between


def test_a_test_that_is_closed_and_meets_the_rules_needs_no_more_lifts():
    taken = (0.0, 80.0, 160.0, -80.0, -160.0, 0.0, 80.0)
    assert planned(four(across="A"), aim(taken, between=1, closed=True)) == []
    assert planned(four(across="A"), aim(taken, between=1)) == [0]
    assert planned(four(across="A"), aim(taken, shifts=1, between=1, closed=True)) == [0]


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(("reach_tm", "lifts"), [(79.0, 1), (81.0, 2), (161.0, 3), (900.0, 3)])
def test_no_more_weights_go_across_than_are_enough_or_than_there_are(side, reach_tm, lifts):
    on = deck([10.0] * 6, [-4.0] * 3 + [4.0] * 3)
    found = planned(on, aim(reach=(reach_tm, 0.0) if side < 0 else (0.0, reach_tm)))
    assert found == [side * 80 * n for n in (*range(1, lifts), *range(lifts, -1, -1))]


@pytest.mark.parametrize("side", [-1, 1])
def test_a_mark_that_gives_too_much_heel_is_not_used(side):
    on = slider(3.0 * side, 5.0 * side, 7.0 * side)
    assert planned(on, aim(reach=(90.0, 90.0), most=60.0)) == [50 * side, 0]
    assert max(map(abs, planned(on, aim(shifts=4, most=60.0)))) == 50


@pytest.mark.parametrize("side", [-1, 1])
def test_of_two_marks_close_together_that_within_the_limit_is_used(side):
    on = slider(5.98 * side, 6.02 * side)
    assert planned(on, aim(reach=(90.0, 90.0), most=60.0)) == approx([59.8 * side, 0])


@pytest.mark.parametrize(("across", "side"), [("AB", 1), ("CD", -1)])
def test_from_too_much_heel_the_way_back_may_pass_beyond_the_limit(across, side):
    wanted = aim((0.0, 80.0 * side, 160.0 * side), most=70.0)
    assert planned(four(across=across), wanted) == [80 * side, 0]


def test_spare_shifts_do_not_linger_beyond_the_limit():
    on = slider(3.0, 7.95, 8.0, at=8.0)
    assert planned(on, aim((0.0, 80.0), shifts=2, most=60.0)) == [30, 0]


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(
    ("mark_m", "counts"), [(0.9, False), (1.2, True), (8.7, True), (9.1, False)]
)
def test_a_point_between_lies_clear_of_zero_and_of_the_largest(side, mark_m, counts):
    on = slider(side * mark_m, side * 10.0, -side * 4.0, -side * 2.0)
    route = find_route(on, aim(reach=(99.0, 99.0), between=1))
    assert route.has_points_between is counts
    wanted = [100, -40, -20, 0] + [10 * mark_m] * counts
    assert sorted(moments(on, route)) == approx(sorted(side * each for each in wanted))


def test_she_is_heeled_farther_than_the_limit_asks_to_make_room_for_a_point_between():
    on = deck([10.0] * 6, [-4.0] * 3 + [4.0] * 3)
    found = planned(on, aim(reach=(15.0, 15.0), between=1))
    assert sorted(found) == [-160, -80, -80, 0, 0, 80, 80, 160]


def test_as_many_points_between_are_taken_as_the_rules_want():
    taken = (0.0, -60.0, -30.0, -20.0, 20.0, 80.0, 0.0)
    on = slider(-6.0, -3.0, 4.0, 8.0)
    assert planned(on, aim(taken, between=2, closed=True)) == [40, 0]


@pytest.mark.parametrize(("reached_tm", "route"), [(79.5, []), (78.0, [80, 0])])
def test_a_side_is_read_again_unless_the_present_stations_nearly_reached_it(reached_tm, route):
    wanted = aim((0.0, 80.0, 0.0), reach=(0.0, 80.0), reached=(0.0, reached_tm), closed=True)
    assert planned(slider(8.0), wanted) == route


def test_a_side_that_meets_its_limits_is_not_read_again_for_a_new_station():
    taken = (0.0, 40.0, 80.0, -40.0, -80.0, 0.0)
    wanted = aim(taken, between=1, reached=(0.0, 0.0), closed=True)
    assert planned(slider(-8.0, -4.0, 4.0, 8.0), wanted) == []


def test_a_changed_station_is_first_read_where_the_weights_stand():
    on = four(across="AB")
    wanted = aim((0.0, 80.0, 160.0), reach=(0.0, 150.0), reached=(0.0, 0.0))
    assert planned(on, wanted) == [160, 80, 0]
    assert planned(on, wanted.without_first([on.placement])) == [80, 160, 80, 0]


def test_a_skipped_position_is_not_the_next_but_may_come_later():
    wanted = aim(reach=(0.0, 80.0)).without_first([{"A": 8.0}])
    assert planned(slider(3.0, 8.0), wanted) == [30, 80, 0]
    assert find_route(slider(8.0), wanted) is None


def test_of_equal_routes_that_with_the_weights_at_home_is_taken():
    route = find_route(four(across="A"), aim((0.0, 80.0), shifts=3))
    assert route.positions[-1] == four().home


def test_spare_shifts_are_spent_far_from_zero():
    assert planned(slider(-2.0, 3.0, -7.0), aim(shifts=2)) == [-70, 0]


@pytest.mark.parametrize("size", [0.01, 1.0])
def test_the_closing_position_is_that_nearest_to_zero(size):
    on = deck([10 * size, 9.5 * size], [-4.0, 4.0], across="A", load_tm=-5 * size)
    assert planned(on, aim((0.0, 75 * size))) == approx([-size])


@pytest.mark.parametrize(("load_tm", "closes"), [(6.0, True), (9.5, False)])
def test_zero_is_within_a_tenth_of_the_largest_moment(load_tm, closes):
    on = deck([10.0], [-4.0], across="A", load_tm=load_tm)
    assert bool(find_route(on, aim((0.0, on.moment_tm)))) is closes


def test_many_shifts_are_planned_if_the_rules_want_them():
    assert planned(slider(8.0), aim(shifts=20)) == [80, 0] * 10


def test_weights_that_cannot_move_give_no_route():
    assert find_route(slider(), aim(shifts=2)) is None


def test_a_plan_that_moves_weights_together_keeps_only_the_readings_that_are_needed():
    on = deck([10.0] * 8, [-4.0] * 4 + [4.0] * 4)
    wanted = aim(shifts=8, reach=(300.0, 300.0), between=1)
    assert len(find_route(on, wanted).positions) == 16
    joined = planned(on, wanted, one_lift_a_shift=False)
    assert sorted(joined) == [-320, -160, -160, 0, 0, 160, 160, 320]
    fewest = planned(on, aim(reach=(300.0, 300.0)), one_lift_a_shift=False)
    assert (sorted(fewest), fewest[-1]) == ([-320, 0, 320], 0)


def test_joined_lifts_go_back_to_zero_in_one_shift():
    wanted = aim((0.0, 80.0), reach=(0.0, 150.0))
    assert planned(four(across="A"), wanted, one_lift_a_shift=False) == [160, 0]


def test_joined_lifts_never_read_the_same_position_twice_running():
    assert planned(slider(8.0), aim(shifts=3), one_lift_a_shift=False) == [80, 0, 80, 0]


def test_a_reading_where_the_weights_stand_is_not_one_of_the_joined_shifts():
    wanted = aim((0.0, 160.0), shifts=2, reach=(0.0, 150.0), reached=(0.0, 0.0))
    assert planned(four(across="AB"), wanted, one_lift_a_shift=False) == [160, 80, 0]


def test_joined_lifts_do_not_start_with_the_skipped_position():
    wanted = aim(reach=(0.0, 150.0)).without_first([four(across="AB").placement])
    assert planned(four(), wanted, one_lift_a_shift=False) == [80, 160, 0]


@pytest.mark.parametrize("load_tm", [-23.37, 103.37, -103.37])
def test_a_moment_that_no_whole_lift_cancels_is_met_by_part_of_one(load_tm):
    on = four(load_tm=load_tm)
    route = plan_route(on, aim((0.0, load_tm)), one_lift_a_shift=True)
    assert abs(moments(on, route)[-1]) == approx(0.03)
    (part_m,) = [y_m for y_m in route.positions[-1].values() if abs(y_m) != 4]
    assert abs(part_m) == approx(4 - 2.34)


def test_no_weight_is_sent_beyond_its_marks_to_cancel_a_load():
    on = deck([10.0], [-4.0], load_tm=30.0)
    assert plan_route(on, aim((0.0, 30.0)), one_lift_a_shift=True) is None


@pytest.mark.parametrize("side", [-1, 1])
def test_marks_that_give_too_much_heel_are_drawn_in_to_6_percent_below_the_limit(side):
    on = deck([10.0, 10.0, 12.0, 12.0], [-4.0 * side] * 2 + [3.005 * side] * 2)
    route = plan_route(on, aim(shifts=8, reach=(70.0, 70.0), most=136.0, between=1), True)
    share = 0.94 * 136 / 160
    assert {each["A"] for each in route.positions} == {-4 * side, round(8 * share - 4, 2) * side}
    assert route.positions[-1] == on.home


def test_own_marks_are_kept_if_no_new_ones_give_a_point_between():
    on = deck([10.0, 10.0], [-4.0, 4.0])
    route = plan_route(on, aim(reach=(60.0, 60.0), most=82.0, between=1), True)
    assert sorted(moments(on, route)) == [-80, 0, 0, 80]
    assert not route.has_points_between


def test_marks_are_drawn_in_towards_the_weights_own_homes():
    on = Deck({"A": -1.0}, 0.0, {"A": [-1.0, 9.0]}, {"A": 10.0}, {"A": -1.0})
    route = plan_route(on, aim(reach=(0.0, 60.0), most=50.0, shifts=2), True)
    assert moments(on, route) == approx([0.94 * 50, 0])
