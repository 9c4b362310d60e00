"""Marks and freeboards, reduced to the datum of the hydrostatics."""

import pytest
from pytest import approx

from analysis.errors import Impossible
from stability.afloat.reduction import reduce_draughts
from tests import barge

BAR_KEEL = {"keel_m": 0.15, "rake_m": 0.6, "deck_thickness_m": 0.05}
READ = {"name": "A", "x_m": 30.0, "port_m": 3.5, "starboard_m": 3.7}
FREEBOARD = {"kind": "freeboard"}


def reduce(ship, read, datum="baseline"):
    return reduce_draughts(barge.plan(BAR_KEEL | ship, {"datum": datum}, draughts=[READ | read]))


def sides(reduced):
    return reduced.place.port_m, reduced.place.starboard_m


@pytest.mark.parametrize(("datum", "added_m"), [("baseline", 0.0), ("keel", 0.15)])
@pytest.mark.parametrize(
    ("read", "below_m"),
    [
        ({"x_m": 10.0}, 0.15 + 0.6 * 20 / 60),
        ({"x_m": 55.0}, 0.15 - 0.6 * 25 / 60),
        ({"x_m": 10.0, "keel_m": 0.9}, 0.9),
    ],
)
def test_a_mark_loses_what_its_scale_has_below_the_datum(read, below_m, datum, added_m):
    (found,), missing = reduce({}, read, datum)
    assert sides(found) == approx((3.5 - below_m + added_m, 3.7 - below_m + added_m))
    assert (found.offset_m, missing) == (approx(below_m - added_m), [])


@pytest.mark.parametrize(("datum", "added_m"), [("baseline", 0.0), ("keel", 0.15)])
@pytest.mark.parametrize(
    ("ship", "read", "deck_m"),
    [
        ({}, {}, 6.05),
        ({"depth_includes_deck": True}, {}, 6.0),
        ({}, {"depth_m": 6.4, "deck_thickness_m": 0.02}, 6.42),
    ],
)
def test_a_freeboard_is_taken_from_the_top_of_the_deck(ship, read, deck_m, datum, added_m):
    (found,), _ = reduce(ship, FREEBOARD | read, datum)
    assert sides(found) == approx((deck_m + added_m - 3.5, deck_m + added_m - 3.7))


@pytest.mark.parametrize(
    ("x_m", "amidships"), [(23.9, False), (24.1, True), (35.9, True), (36.1, False)]
)
def test_her_own_breadth_and_depth_serve_only_amidships(x_m, amidships):
    assert reduce({}, {"x_m": x_m})[0][0].place.breadth_m == (12 if amidships else None)
    assert reduce({}, {"x_m": x_m, "breadth_m": 9.0})[0][0].place.breadth_m == 9
    assert bool(reduce({}, FREEBOARD | {"x_m": x_m})[0]) == amidships


@pytest.mark.parametrize("side", ["port_m", "starboard_m"])
@pytest.mark.parametrize(
    ("ship", "lowest_m"), [({}, 0.75), ({"rake_m": -0.6}, 0.75), ({"keel_m": None}, 0.6)]
)
def test_a_freeboard_may_reach_down_to_her_raked_keel_and_no_farther(ship, lowest_m, side):
    assert reduce(ship, FREEBOARD | {side: 6.05 + lowest_m - 0.01})[0]
    with pytest.raises(Impossible, match=r"more than the depth there, 6\.050 m"):
        reduce(ship, FREEBOARD | {side: 6.05 + lowest_m + 0.01})


@pytest.mark.parametrize(
    ("ship", "read", "words"),
    [
        ({"lpp_m": None}, {}, "ship.lpp_m"),
        ({"keel_m": None}, {}, "ship.keel_m"),
        ({}, {"x_m": None}, 'position along the ship of draughts "A" before'),
        ({}, {"port_m": None}, "both sides"),
        ({}, {"starboard_m": None}, "both sides"),
        ({"depth_m": None}, FREEBOARD, "deck's height"),
        ({"deck_thickness_m": None}, FREEBOARD, "ship.deck_thickness_m"),
    ],
)
def test_an_entry_that_lacks_something_is_left_out_and_says_what(ship, read, words):
    reduced, (missing,) = reduce(ship, read)
    assert reduced == ()
    assert words in missing


def test_an_entry_after_takes_only_what_it_leaves_out_from_its_namesake():
    before = READ | FREEBOARD | {"x_m": 5.0, "depth_m": 6.4, "breadth_m": 9.0}
    after = {"name": "A", "when": "after", "port_m": 3.0, "starboard_m": 3.1, "breadth_m": 8.0}
    (_, found), _ = reduce_draughts(barge.plan(BAR_KEEL, draughts=[before, after]))
    assert sides(found) == approx((3.45, 3.35))
    assert (found.place.x_m, found.place.breadth_m) == (5, 8)
