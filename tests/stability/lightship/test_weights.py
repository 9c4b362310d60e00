"""The list of weights: its lines, its sum and its printed table."""

import pytest
from pytest import approx

from stability.lightship import aboard
from stability.printed.weights import missing_centres, tank_step, weights_step
from stability.weight_list import Centre, WeightItem, total
from tests.stability.sheets import lines, small_plan

AT = {"x_m": 10.0, "y_m": -2.0, "vcg_m": 7.0}
SHIP = WeightItem("Ship", "", 500.0, Centre(30.0, 0.1, 4.0))
BOX = {"name": "T", "density_t_m3": 0.85, "length_m": 10.0, "breadth_m": 4.0, "height_m": 2.0}


def items(*entries):
    return aboard.item_lines(small_plan(items=list(entries)))


def table(*entries, start=SHIP):
    weights = [start, *items(*entries)]
    return weights_step("Title", weights, total(weights, "Sum"), "from the stern")


def test_the_sum_has_the_centre_of_its_moments():
    found = total([SHIP, WeightItem("Oil", "", -20.0, Centre(10.0, -2.0, 7.0), 12.0)])
    assert (found.mass_t, found.fsm_tm) == (480, 12)
    assert found.centre == approx((14800 / 480, 90 / 480, 1860 / 480))


def test_a_move_changes_only_the_coordinates_that_have_an_end():
    (line,) = items({"name": "A", "action": "move", "mass_t": 3.0, "to_y_m": 5.0} | AT)
    assert (line.added_t, [line.moment_tm(axis) for axis in range(3)]) == (0, [0, 3 * 7, 0])


def test_an_unknown_part_makes_only_its_own_sum_unknown():
    moved = WeightItem("A", "", 3.0, Centre(), to=Centre(z_m=5.0))
    nothing = WeightItem("B", "", 0.0, Centre())
    found = total([SHIP, moved, nothing])
    assert (found.mass_t, found.centre) == (500, (30, 0.1, None))
    assert total([SHIP, WeightItem("C", "", None, SHIP.centre)]).centre == (None, None, None)


@pytest.mark.parametrize(
    ("action", "added_t", "fsm_tm"), [("deduct", -3, 9), ("add", 3, 0), ("move", 0, 9)]
)
def test_only_what_was_aboard_had_a_free_surface_during_the_test(action, added_t, fsm_tm):
    entry = {"action": action, "mass_t": 3.0}
    wet, dry = items(entry | {"name": "Oil", "fsm_tm": 9.0}, entry | {"name": "Chain"})
    assert (wet.added_t, wet.fsm_tm, dry.fsm_tm) == (added_t, fsm_tm, 0)


def test_only_people_aboard_are_deducted():
    present = [
        {"name": "Kari", "aboard": True, "mass_kg": 60.0} | AT,
        {"name": "Crew", "aboard": True, "count": 4} | AT,
        {"name": "Crane driver"},
    ]
    found = aboard.people_lines(small_plan(present=present))
    assert [(x.name, x.mass_t) for x in found] == [("Kari", -0.06), ("Crew (4)", -0.3)]
    assert found[0].centre == (10, -2, 7)


def test_ballast_water_is_deducted_at_its_first_soundings():
    ballast = {"length_m": 8.0, "breadth_m": 3.0, "height_m": 5.0, "distance_m": 9.0}
    ballast |= {"bottom_m": 0.5, "x_m": 25.0, "density_t_m3": 1.02}
    ballast |= {"port_sounding_m": 2.6, "starboard_sounding_m": 1.8}
    port, starboard = aboard.ballast_lines(small_plan(ballast=ballast))
    assert (port.name, starboard.name) == ("Ballast, port", "Ballast, starboard")
    assert (port.mass_t, *port.centre) == approx((-1.02 * 24 * 2.6, 25, -4.5, 1.8))
    assert (starboard.mass_t, *starboard.centre) == approx((-1.02 * 24 * 1.8, 25, 4.5, 1.4))
    assert port.fsm_tm == starboard.fsm_tm == approx(1.02 * 8 * 3**3 / 12)


def test_the_table_shows_each_line_its_group_and_the_sum():
    step = table(
        {"name": "Paint", "mass_t": 20.0} | AT,
        {"name": "Anchor", "mass_t": 5.0, "action": "move", "to_x_m": 14.0} | AT,
    )
    assert step.headings[:4] == ("Weight", "Mass (t)", "LCG (m)", "Moment (t·m)")
    assert step.headings[4::2] == ("VCG (m)", "TCG (m)")
    assert step.rows == (
        ("Ship", "500.00", "30.000", "15000.0", "4.000", "2000.0", "0.100", "50.0"),
        ("  Paint", "−20.00", "10.000", "−200.0", "7.000", "−140.0", "−2.000", "40.0"),
        ("To deduct", "−20.00", "10.000", "−200.0", "7.000", "−140.0", "−2.000", "40.0"),
        ("  Anchor", "(5.00)", "10.000 → 14.000", "20.0", "", "0.0", "", "0.0"),
        ("To move", "0.00", "", "20.0", "", "0.0", "", "0.0"),
        ("Sum", "480.00", "30.875", "14820.0", "3.875", "1860.0", "0.188", "90.0"),
    )
    assert step.totals == (2, 4, 5)
    assert lines(step) == [
        "LCG = moment/mass = 14820.0/480.00 = 30.875 m",
        "VCG = moment/mass = 1860.0/480.00 = 3.875 m",
        "TCG = moment/mass = 90.0/480.00 = 0.188 m",
    ]
    assert step.notes[0] == "LCG is from the stern."
    assert "in brackets is moved" in step.notes[1]


def test_an_axis_that_the_ship_lacks_is_left_out_and_an_unknown_sum_is_not_worked():
    start = WeightItem("Ship", "", 500.0, Centre(None, 0.1, 4.0))
    step = table({"name": "Paint", "mass_t": 20.0, "vcg_m": 7.0}, start=start)
    assert step.rows[-1] == ("Sum", "480.00", "3.875", "1860.0", "?", "?")
    assert ([line.name for line in step.lines], step.notes) == (["VCG"], ())


@pytest.mark.parametrize(
    ("listed", "names"),
    [
        ([("Paint", "2"), ("Rope", "2")], ["  Paint", "  Rope", "To deduct: deck 2"]),
        (
            [("Paint", "Hold"), ("Rope", "")],
            ["  Paint", "To deduct: Hold", "  Rope", "To deduct: other"],
        ),
        ([("hold", "Hold")], ["To deduct: Hold"]),
        ([("Hold", "Hold"), ("Rope", "Hold")], ["  Hold", "  Rope", "To deduct: Hold"]),
        ([("Stores", "Hold: stores")], ["  Stores", "To deduct: Hold: stores"]),
        (
            [("Hold", "Hold"), ("Hold: aft", "Hold: aft")],
            ["To deduct: Hold", "To deduct: Hold: aft"],
        ),
    ],
)
def test_items_are_summed_by_deck(listed, names):
    step = table(*({"name": name, "deck": deck, "mass_t": 2.0} | AT for name, deck in listed))
    assert [row[0] for row in step.rows[1:-1]] == names


def test_a_deck_among_the_deductions_does_not_rename_the_additions():
    entries = {"name": "Paint", "deck": "2", "mass_t": 1.0}, {"name": "Boat", "action": "add"}
    assert [line.group for line in items(*entries)] == ["To deduct: deck 2", "To add"]
    assert table(*entries).rows[-2][0] == "To add"


@pytest.mark.parametrize(
    ("mass_t", "shown"),
    [(0.075, "−0.075"), (0.08, "−0.08"), (0.0802, "−0.08"), (1.234, "−1.23"), (None, "?")],
)
def test_a_light_item_is_shown_to_the_kilogram(mass_t, shown):
    assert table({"name": "Tools", "mass_t": mass_t}).rows[1][1] == shown


def test_a_line_without_mass_is_not_listed():
    weights = [SHIP, WeightItem("Empty", "Tanks", 0.0, Centre())]
    assert [row[0] for row in weights_step("", weights, total(weights), "").rows] == [
        "Ship",
        "Total",
    ]


def test_what_the_items_lack_is_named_only_where_the_ship_has_it():
    start = WeightItem("Ship", "", None, Centre(30.0, None, 4.0))
    listed = items({"name": "Paint"}, {"name": "Rope", "mass_t": 1.0, "x_m": 3.0})
    weights = [start, *listed, WeightItem("Fuel", aboard.TANKS, None, Centre())]
    assert missing_centres(weights, start) == [
        "The mass of Paint.",
        "For VCG: the centre (vcg_m) of Rope.",
    ]
    assert missing_centres([SHIP, listed[1]], SHIP)[1] == "For TCG: the centre (y_m) of Rope."


def tanks_printed(tank, read, trim_m=0.0):
    soundings = [] if read is None else [{"tank": "T"} | read]
    plan = small_plan({"lpp_m": 60.0}, tanks=[tank | {"pipe_height_m": 2.5}], soundings=soundings)
    return tank_step(aboard.tank_states(plan, trim_m), 2)


SLACK = ("60.0", "48.00", "0.8500", "40.80", "45.33")


@pytest.mark.parametrize(
    ("read", "cells"),
    [
        ({"sounding_m": 1.2}, ("1.200 m", *SLACK)),
        ({"ullage_m": 1.3}, ("ullage 1.300 m", *SLACK)),
        ({"percent": 60.0}, ("60 %", *SLACK)),
        ({"percent": 0.0}, ("empty", "0.0", "0.00", "", "0.00", "0.00")),
        ({"percent": 100.0}, ("pressed up", "100.0", "80.00", "0.8500", "68.00", "0.00")),
        ({}, ("?", "?", "?", "0.8500", "?", "?")),
        (None, ("?", "?", "?", "0.8500", "?", "?")),
    ],
)
def test_a_tank_is_printed_as_it_was_read(read, cells):
    step = tanks_printed(BOX, read)
    assert step.rows == (("T", *cells),)
    worked = ["FSM of T = ρ·l·b³/12 = 0.85 × 10 × 4³/12 = 45.33 t·m"]
    assert lines(step) == (worked if cells[1:] == SLACK else [])


def test_a_wedge_is_printed_with_the_length_of_its_surface():
    step = tanks_printed(BOX, {"sounding_m": 0.01}, trim_m=0.6)
    assert step.lines[0].numbers == "0.85 × 6 × 4³/12"
    assert "mid-length" in step.notes[0]


def test_the_free_surface_of_a_table_is_printed_with_its_inertia():
    rows = [{"sounding_m": m, "volume_m3": 40 * m, "inertia_m4": 12.4} for m in (0.0, 2.0)]
    step = tanks_printed(BOX | {"table": rows}, {"sounding_m": 1.2})
    assert (lines(step), step.notes) == (["FSM of T = ρ·i = 0.85 × 12.400 = 10.54 t·m"], ())


def test_a_test_weight_is_deducted_where_it_first_stood():
    (line,) = aboard.weight_lines(small_plan(weights=[{"name": "1", "mass_t": 2.5} | AT]))
    assert (line.name, line.mass_t, line.centre) == ("Weight 1", -2.5, (10, -2, 7))
