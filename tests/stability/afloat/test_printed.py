"""The printed calculation from draughts to displacement."""

import pytest
from pytest import approx

from analysis.quantities import units_in_use
from stability.afloat.floating_condition import find_floating_condition
from stability.printed.afloat import afloat_steps, hull_notes, trim_units_per_length
from tests import barge
from tests.stability.afloat.inputs import BOX_HULL, HOOKS, water

HULL = {"rows": [], "hull": BOX_HULL}


def steps(ship=None, tables=None, **sections):
    plan = barge.plan(ship, tables, **sections)
    return {step.title: step for step in afloat_steps(plan, find_floating_condition(plan))}


def lines(step):
    return [str(line) for line in step.lines]


def column(step, heading):
    return [row[step.headings.index(heading)] for row in step.rows]


def test_three_places_are_worked_through_to_the_mean_draught_and_the_list():
    draughts = [
        {"name": "Fore", "x_m": 54.0, "port_m": 2.9, "starboard_m": 2.9},
        {"name": "Aft", "x_m": 4.0, "port_m": 3.38, "starboard_m": 3.42, "breadth_m": 8.0},
        {"name": "Mid", "x_m": 32.0, "kind": "freeboard", "port_m": 3.03, "starboard_m": 2.97},
    ]
    step = steps({"keel_m": 0.1, "deck_thickness_m": 0.06}, draughts=draughts)["Draughts"]
    assert step.rows == (
        ("Aft", "mark", "4.000", "3.380", "3.420", "mean − 0.100", "3.3000", "–"),
        ("Mid", "freeboard", "32.000", "3.030", "2.970", "6.060 − mean", "3.0600", "–"),
        ("Fore", "mark", "54.000", "2.900", "2.900", "mean − 0.100", "2.8000", "–"),
    )
    assert lines(step) == [
        "Slope s = (fore − aft)/distance = (2.8000 − 3.3000)/50.000 = −0.010000",
        "At the aft perpendicular = 3.3000 + (−0.010000) × (−4.000) = 3.3400 m",
        "Amidships = 3.0600 + (−0.010000) × (−2.000) = 3.0800 m",
        "At the forward perpendicular = 2.8000 + (−0.010000) × 6.000 = 2.7400 m",
        "Trim t = aft − fore = 3.3400 − 2.7400 = 0.600 m by the stern",
        "Bend = mid − (aft + fore)/2 = 3.0800 − (3.3400 + 2.7400)/2 = 0.040 m of sag",
        "Mean draught = (aft + 6·mid + fore)/8 = (3.3400 + 6 × 3.0800 + 2.7400)/8 = 3.0700 m",
        "List = atan(Σ b·(starboard − port)/Σ b²) = atan((8 × 0.040 + 12 × 0.060)/(8² + 12²))"
        " = 0.29° to starboard",
    ]
    (note,) = step.notes
    assert "reduced to the baseline. x is from the aft perpendicular, positive forward" in note


def test_a_parabola_shows_how_far_each_place_lies_off_it():
    """Errors in the ratio 1 : −3 : 3 : −1 at equal distances leave a parabola where it was."""
    marks = barge.marks(2.8, 3.2, sag_m=-0.04, xs=(0.0, 20.0, 40.0, 60.0))
    for mark, off_m in zip(marks, (0.002, -0.006, 0.006, -0.002), strict=True):
        mark["port_m"] += 2 * off_m
    step = steps({}, {"datum": "keel"}, draughts=marks)["Draughts"]
    assert column(step, "Off fit (m)") == ["0.002", "−0.006", "0.006", "−0.002"]
    assert lines(step)[1] == "Amidships = least-squares parabola = 2.9600 m"
    assert [line.result for line in step.lines[3:]] == [
        "0.400 m by the bow",
        "0.040 m of hog",
        "2.9700 m",
    ]
    assert "reduced to the keel amidships" in step.notes[0]


@pytest.mark.parametrize(("xs", "off_fit"), [((2.0, 58.0), "–"), ((2.0, 6.0, 58.0), "0.000")])
def test_a_straight_line_says_that_hog_or_sag_is_left_out(xs, off_fit):
    step = steps(draughts=barge.marks(3.2, 2.8, xs=xs))["Draughts"]
    assert set(column(step, "Off fit (m)")) == {off_fit}
    assert lines(step)[0] == "At the aft perpendicular = least-squares line = 3.2000 m"
    assert "Bend" not in [line.name for line in step.lines]
    assert "hog or sag is not allowed for" in step.notes[1]


def test_a_place_read_twice_is_still_moved_along_the_apparent_trim():
    marks = barge.marks(3.2, 2.8)
    step = steps(draughts=[*marks, marks[1] | {"name": "Again"}])["Draughts"]
    assert lines(step)[1] == "Amidships = along the apparent trim = 3.0000 m"


def test_draughts_after_come_last_and_are_held_against_their_own_line():
    after = barge.marks(3.1, 3.1, xs=(1.0, 5.0, 59.0), when="after")
    step = steps(draughts=after + barge.marks())["Draughts"]
    assert column(step, "Place") == ["x2", "x30", "x58", "x1, after", "x5, after", "x59, after"]
    assert column(step, "Off fit (m)") == ["–"] * 3 + ["0.000"] * 3
    assert lines(step)[-1] == "Mean draught after the shifts = 3.1000 m"
    assert "those read after are used" in steps(draughts=after)["Draughts"].notes[-1]


@pytest.mark.parametrize(
    ("second", "mean"), [(1.0124, "1.0122"), (1.0121, "1.01205"), (1.01216, "1.01208")]
)
def test_the_mean_density_has_a_fifth_decimal_only_if_it_needs_one(second, mean):
    upper = {"name": "Upper", "density_t_m3": 1.012, "depth_m": 0.75, "temperature_c": 11.5}
    found = steps(densities=[upper, *water(second)])
    assert found["Water density"].rows[0] == ("Upper", "0.75", "11.5", "1.0120")
    assert lines(found["Water density"]) == [f"Density ρ = mean of the samples = {mean} t/m³"]
    assert found["Water density"].notes == ()
    displacement = found["Hydrostatics"].lines[-1]
    assert displacement.numbers == f"2214.00 × {mean}/1.025"
    assert displacement.result == f"{2160 * float(mean):.2f} t"


def test_us_units_give_water_by_the_long_ton_and_trim_by_the_inch():
    assert trim_units_per_length() == approx(100)
    with units_in_use("us"):
        assert trim_units_per_length() == approx(12)
        assert "35.01 ft³/LT" in steps()["Water density"].notes[0]


def test_the_two_rows_stand_above_the_one_between_them_on_the_plans_own_axis():
    rows = [
        {"draught_m": 2.0, "displacement_t": 1400.0, "km_m": 7.0, "lcb_m": 29.0, "lcf_m": 28.0},
        {"draught_m": 4.0, "displacement_t": 3000.0, "km_m": 5.0, "lcb_m": 28.0, "lcf_m": 26.0},
    ]
    tables = {"rows": rows, "x_origin": "aft perpendicular", "source": "Booklet 7."}
    marks = [each | {"x_m": each["x_m"] - 30} for each in barge.marks(2.5, 2.5)]
    step = steps({"x_origin": "midships"}, tables, draughts=marks)["Hydrostatics"]
    assert step.headings == ("Trim (m)", "Draught (m)", "Δ (t)", "KM (m)", "LCB (m)", "LCF (m)")
    assert step.rows == (
        ("0.000", "2.0000", "1400.00", "7.000", "−1.000", "−2.000"),
        ("0.000", "4.0000", "3000.00", "5.000", "−2.000", "−4.000"),
        ("0.000", "2.5000", "1800.00", "6.500", "−1.250", "−2.500"),
    )
    assert (step.totals, [line.name for line in step.lines]) == ((2,), ["Δ"])
    assert step.notes == ("Source: Booklet 7.", "The last row is interpolated.")


@pytest.mark.parametrize(
    ("table_m", "trim", "extra", "result"),
    [(0.0, "t", "0.6000", "3.0300"), (0.2, "(t − table's trim)", "0.4000", "3.0200")],
)
def test_trim_beyond_the_tables_moves_the_draught_to_the_lcf(table_m, trim, extra, result):
    rows = [row | {"lcf_m": 27.0} for row in barge.table(table_m)]
    step = steps({}, {"rows": rows}, draughts=barge.marks(3.3, 2.7))["Hydrostatics"]
    assert lines(step)[0] == (
        f"Draught at the centre of flotation = mean + {trim}·(LCF aft of midships)/Lpp"
        f" = 3.0000 + {extra} × 3.000/60 = {result} m"
    )


def test_a_km_from_the_plan_is_said_to_be_so():
    rows = [row | {"km_m": None} for row in barge.table()]
    step = steps({"km_m": 5.8}, {"rows": rows})["Hydrostatics"]
    assert step.notes == ("The table has no KM, so the plan's 5.8 m is used.",)
    assert steps({}, {"rows": rows})["Hydrostatics"].notes == ()


def test_booklet_and_hull_each_have_their_row():
    rows = [row | {"km_m": row["km_m"] + 0.03} for row in barge.table()]
    step = steps({}, {"rows": rows, "hull": BOX_HULL})["Hydrostatics"]
    assert column(step, "From") == ["Booklet", "Hull", "Used"]
    assert column(step, "KM (m)") == ["5.530", "5.500", "5.530"]
    assert "no allowance for shell" in step.notes[0]
    assert "The booklet is the basis" in step.notes[1]
    assert "and her list" in step.notes[2]


def test_the_notes_name_the_hulls_file_her_shell_and_what_was_assumed():
    hull = BOX_HULL | {"file": "box.csv", "assumed": ["In metres."]}
    first, assumed = hull_notes(barge.plan({}, HULL | {"hull": hull, "shell_factor": 1.006}))
    assert first.startswith("The hull in box.csv") and first.endswith("a shell factor of 1.006.")
    assert assumed == "In metres."
    assert list(hull_notes(barge.plan())) == []


@pytest.mark.parametrize(
    ("ship", "tables", "km", "words"),
    [
        ({}, {"rows": []}, [], "no hydrostatic table was read"),
        ({"km_m": 5.8}, {"rows": []}, ["KM = 5.800 m"], "no hydrostatic table was read"),
        ({"trim_m": 0.0}, HULL, ["KM = 5.500 m"], "KM is the hull's"),
    ],
)
def test_a_stated_displacement_says_where_km_comes_from(ship, tables, km, words):
    step = steps({"displacement_t": 2214.0} | ship, tables, draughts=[])["Displacement"]
    assert lines(step) == ["Δ = 2214.00 t", *km]
    assert words in step.notes[0]


def test_a_weighing_lists_its_hooks_to_the_kilogram():
    found = steps({}, {"rows": []}, lifts=HOOKS, draughts=[], densities=[])
    assert list(found) == ["Weighing by crane"]
    assert found["Weighing by crane"].rows[1] == ("Fore", "830.000", "30.000", "56.000")
    assert [each.result for each in found["Weighing by crane"].lines] == ["2000.000 t", "29.000 m"]


def test_a_trim_too_small_to_print_gets_no_line_of_its_own():
    step = steps(draughts=barge.marks(3.00002, 2.99998))["Hydrostatics"]
    assert [line.name for line in step.lines] == ["Δ"]
