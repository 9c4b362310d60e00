"""What errors in weights, tanks, items and instruments do to the lightship's mass and moments."""

import pytest

from tests import barge
from tests.stability.afloat.inputs import inclined, only
from tests.stability.uncertainty.effects import at, effects, rows, upward

SLOPE_TM = 2214 * 1.5
WEIGHTS = [
    {"name": "A", "mass_t": 10.0, "x_m": 20.0, "y_m": -5.0, "vcg_m": 6.5},
    {"name": "B", "mass_t": 15.0, "x_m": 35.0, "y_m": 4.0, "vcg_m": 7.0},
]
TANK = {"name": "T", "density_t_m3": 0.85, "length_m": 10.0, "breadth_m": 4.0, "height_m": 2.0}
TANK |= {"bottom_m": 1.0, "x_m": 20.0, "y_m": 3.0}
BALLAST = {"length_m": 10.0, "breadth_m": 2.0, "height_m": 5.0, "distance_m": 8.0, "bottom_m": 0.5}
BALLAST |= {"x_m": 25.0, "density_t_m3": 1.02, "port_sounding_m": 2.6, "starboard_sounding_m": 1.8}
PUMPING = {"ballast": BALLAST, "test": {"sequence": [{"weight": "ballast", "to_m": 2.3}]}}
CENTRE = {"x_m": 10.0, "y_m": -2.0, "vcg_m": 7.0}


def plan(limits, **sections):
    return barge.plan(uncertainty=only(**limits), **sections)


def tank(percent, **limits):
    return plan(limits, tanks=[TANK], soundings=[{"tank": "T", "percent": percent}])


@pytest.mark.parametrize(("test", "slope_tm"), [(None, 0), (inclined(), SLOPE_TM)])
def test_heavier_test_weights_mean_more_to_deduct_and_a_larger_gm(test, slope_tm):
    found = effects(
        plan({"weight_percent": 2.0}, weights=WEIGHTS), "Masses of the test weights", test
    )
    whole = (25, 200 + 525, -50 + 60, 65 + 105 + slope_tm)
    assert found == rows([-0.02 * each for each in whole])


def test_each_test_weight_may_be_misplaced_on_its_own():
    found = effects(plan({"centre_m": 0.2}, weights=WEIGHTS), "Masses of the test weights")
    assert found == rows((0, -2, -2, -2), (0, -3, -3, -3))


def test_a_tank_is_doubtful_in_its_contents_its_centre_and_its_sounding():
    found = effects(tank(50.0, tank_percent=3.0, centre_m=0.2, sounding_m=0.05), "Tank contents")
    assert found == rows(
        at(-0.03 * 34, 20, 3, 1.5), (0, -6.8, -6.8, -6.8), at(0.85 * 40 * 0.05, 20, 3, 1.5)
    )


@pytest.mark.parametrize("percent", [0.0, 100.0])
def test_an_empty_or_full_tank_has_no_error_of_sounding(percent):
    assert effects(tank(percent, sounding_m=0.05), "Tank contents") == rows()


def test_ballast_is_sounded_like_any_tank():
    found = effects(plan({"sounding_m": 0.05}, **PUMPING), "Tank contents")
    layer_t = 1.02 * 20 * 0.05
    assert found == rows(at(layer_t, 25, -4, 0.5 + 1.3), at(layer_t, 25, 4, 0.5 + 0.9))


def test_each_free_surface_is_doubtful_on_its_own():
    items = [{"name": "Pool", "mass_t": 3.0, "fsm_tm": 12.0}, {"name": "Paint", "mass_t": 1.0}]
    sections = {"items": items, "tanks": [TANK], "soundings": [{"tank": "T", "percent": 50.0}]}
    found = effects(plan({"free_surface_percent": 20.0}, **sections), "Free surfaces")
    assert found == upward(0.2 * 12, 0.2 * 0.85 * 10 * 4**3 / 12)


def test_a_guessed_mass_is_doubted_more_than_other_items_and_people():
    items = [
        {"name": "Staging", "mass_t": 5.0} | CENTRE,
        {"name": "Boat", "action": "add", "mass_t": 2.0, "guessed": True} | CENTRE,
    ]
    crew = [{"name": "Crew", "aboard": True, "count": 4} | CENTRE]
    limits = {"item_percent": 4.0, "guessed_percent": 30.0}
    found = effects(plan(limits, items=items, present=crew), "Items and people")
    assert found == rows(*(at(each, 10, -2, 7) for each in (-0.04 * 5, 0.3 * 2, -0.04 * 0.3)))


def test_a_moved_item_is_doubtful_only_in_the_direction_of_its_move():
    items = [{"name": "Anchor", "action": "move", "mass_t": 3.0, "to_vcg_m": 9.5} | CENTRE]
    found = effects(plan({"item_percent": 4.0, "centre_m": 0.2}, items=items), "Items and people")
    assert found == upward(0.04 * 3 * 2.5, 3 * 0.2)


def test_the_scatter_of_the_readings_moves_kg_as_much_as_gm():
    assert effects(plan({}), "Readings of heel", inclined(gm_u95_m=0.012)) == upward(2214 * 0.012)
    assert effects(plan({}), "Readings of heel", inclined()) == rows()


def test_each_instrument_errs_in_scale_by_its_share_of_the_readings():
    limits = {"length_m": 0.01, "inclinometer_percent": 0.7}
    test = inclined(stations=((4.0, 0.6), (None, 0.4)))
    found = effects(plan(limits), "Lengths and scales of instruments", test)
    assert found == upward(SLOPE_TM * 0.6 * 0.01 / 4, SLOPE_TM * 0.4 * 0.007)


def test_a_wrong_distance_tilts_the_line_by_the_moments_that_it_spoils():
    """Of 0, 100, −20, −120 and 0 t·m, A is across for 100 and −20, and B for −20 and −120."""
    test = {"sequence": ["A", "B", "A", "B"]}
    weights = [WEIGHTS[0] | {"y_m": -6.0, "across_m": 4.0}, WEIGHTS[1]]
    found = effects(
        plan({"distance_m": 0.03}, weights=weights, test=test), "Distances shifted", inclined()
    )
    squares = 8**2 + 108**2 + 12**2 + 112**2 + 8**2
    shares = 10 * 0.03 * (108 - 12) / squares, 15 * 0.03 * (12 + 112) / squares
    assert found == upward(*(SLOPE_TM * each for each in shares))


@pytest.mark.parametrize(
    ("sections", "distance_m"),
    [
        ({"weights": WEIGHTS, "test": {"moments_tm": [0.0, 100.0, -120.0]}}, 8),
        ({"ballast": BALLAST | {"distance_m": 7.0}, "test": PUMPING["test"]}, 7),
    ],
)
def test_stated_moments_share_the_error_of_the_shortest_move_and_ballast_that_of_its_tanks(
    sections, distance_m
):
    found = effects(plan({"distance_m": 0.03}, **sections), "Distances shifted", inclined())
    assert found == upward(SLOPE_TM * 0.03 / distance_m)
