"""What errors in draughts, density, tables and method do to the box barge as she floated."""

import math

import numpy as np
import pytest
from pytest import approx

from stability.afloat.floating_condition import find_floating_condition
from stability.hydrostatics.coarse_hull import fairing_error
from stability.hydrostatics.table_errors import Error, TableError
from stability.uncertainty import flotation
from stability.uncertainty.flotation import COARSE, COARSE_HULL, HULL_FORM, OFF_TRIM
from stability.uncertainty.tables import TableErrors
from tests import barge
from tests.stability.afloat.inputs import BOX_HULL, HOOKS, inclined, kn_curve, only, water
from tests.stability.uncertainty.effects import at, effects, rows, upward

HULL = {"rows": [], "hull": BOX_HULL}
POLAR = {"kn": [kn_curve(2000.0, cubic_m=0.0), kn_curve(2400.0, cubic_m=0.0)], "method": "polar"}
STATED = {"displacement_t": 2214.0, "km_m": 5.5, "lcg_m": 29.0, "trim_m": 0.0}
STATED_SOURCE = "Stated displacement and KM"
CLOSE_ROWS = [barge.row(each) for each in (2.999, 3.001)]
TRIMMED = barge.marks(3.3, 2.7)


def plan(limits=None, ship=None, tables=None, **sections):
    return barge.plan(ship, tables, uncertainty=only(**limits or {}), **sections)


def without(column, table=None):
    return {"rows": [row | {column: None} for row in table or barge.table()]}


def test_the_table_and_the_density_each_scale_her_as_she_is():
    limits = {"displacement_percent": 0.4, "density_t_m3": 0.002, "lcg_m": 0.03, "km_m": 0.02}
    fresh, mass_t = plan(limits, densities=water(1.005)), 2160 * 1.005
    assert effects(fresh, "Water density") == rows(at(2160 * 0.002, 30, 0, 5.5))
    assert effects(fresh, "Hydrostatics") == rows(
        at(0.004 * mass_t, 30, 0, 5.5), (0, mass_t * 0.03, 0, mass_t * 0.02)
    )


def test_a_stated_displacement_owes_nothing_to_density_or_draughts():
    limits = {"displacement_percent": 0.4, "density_t_m3": 0.002, "marks_m": 0.01}
    stated = plan(limits, STATED, {"rows": []})
    assert effects(stated, STATED_SOURCE) == rows(at(0.004 * 2214, 29, 0, 5.5))
    assert [len(effects(stated, each)) for each in ("Water density", "Draughts")] == [0, 0]


@pytest.mark.parametrize("trim_m", [0.0, 0.6])
def test_a_larger_stated_displacement_floats_the_hull_deeper(trim_m):
    """Δ·KM = 738·(T²/2 + a constant), so the added layer lies at its own height."""
    ship = STATED | {"trim_m": trim_m}
    found = effects(plan({"displacement_percent": 2.0}, ship, HULL, draughts=[]), STATED_SOURCE)
    assert found == rows(at(0.02 * 2214, 29, 0, 3.03), rel=1e-4)


@pytest.mark.parametrize(("last_t", "km_change_m"), [(2414.0, -0.04428), (2214.0, 0.0)])
def test_a_larger_stated_displacement_is_read_farther_along_kn_if_that_goes_on(last_t, km_change_m):
    kn = [kn_curve(each, 5.5 - (each - 2214) / 1000, 0.0) for each in (2014.0, last_t)]
    tables = POLAR | {"rows": [], "kn": kn}
    found = effects(plan({"displacement_percent": 2.0}, STATED, tables), STATED_SOURCE, inclined())
    assert found == rows((44.28, 44.28 * 29, 0, 2214 * (1.02 * (5.5 + km_change_m) - 5.5)))


@pytest.mark.parametrize("origin_m", [0, 11])
def test_each_load_cell_also_moves_the_centre_towards_its_hook(origin_m):
    hooks = [each | {"x_m": each["x_m"] - origin_m} for each in HOOKS]
    found = effects(plan({"crane_percent": 2.0}, {}, {"rows": []}, lifts=hooks), "Crane")
    aft, fore = 0.02 * 1250 * (11 - 29), 0.02 * 830 * (56 - 29)
    assert found == rows(at(0.02 * 2000, 29 - origin_m, 0, 0), (0, aft, 0, 0), (0, fore, 0, 0))


def box_sums(draught_m, trim_m):
    """Mass and moments in water of 1.005 t/m³, with G at 4 m and plumb above B."""
    row = barge.row(draught_m, trim_m)
    lcg_m = row["lcb_m"] + (4 - row["kb_m"]) * trim_m / 60
    return np.array(at(1.005 * 720 * draught_m, lcg_m, 0, row["km_m"]))


@pytest.mark.parametrize(
    "tables",
    [{"rows": [barge.row(d, t) for t in (0.599, 0.601) for d in (2.999, 3.001)]}, HULL],
    ids=["tables", "hull"],
)
def test_a_wrong_draught_sinks_and_trims_her_by_its_weight_in_the_waterline(tables):
    """The end marks are 56 m apart. Each counts an eighth in the mean, and midships the rest."""
    limits, side_m = {"marks_m": 0.004, "draught_m": 0.006}, 0.006 / math.sqrt(2)
    marks = barge.marks(3.3, 2.7, tangent=0.001)
    trimmed = plan(limits, {}, tables, draughts=marks, densities=water(1.005))
    moves = [(0.004, 0), (side_m / 8, side_m * 60 / 56), (side_m * 6 / 8, 0)]
    moves.append((side_m / 8, -side_m * 60 / 56))
    expected = [
        box_sums(3 + deeper_m, 0.6 + trim_m) - box_sums(3, 0.6) for deeper_m, trim_m in moves
    ]
    assert effects(trimmed, "Draughts", inclined())[:4] == rows(*expected, rel=0.002)


@pytest.mark.parametrize(
    ("ship", "tables", "x_m", "z_m"),
    [
        ({}, {"rows": [barge.row(2.999), barge.row(3.0)]}, 30, 3),
        ({}, {"rows": [barge.row(3.0), barge.row(3.001)]}, 30, 3),
        ({"lcg_m": 28.0}, without("lcb_m", CLOSE_ROWS), 28, 3),
        ({}, without("lcb_m", CLOSE_ROWS), 0, 3),
        ({"km_m": 5.8}, without("km_m", CLOSE_ROWS), 30, 5.8),
    ],
)
def test_deeper_marks_add_a_layer_at_the_edge_of_a_table_or_with_a_column_missing(
    ship, tables, x_m, z_m
):
    found = effects(plan({"marks_m": 0.02}, ship, tables), "Draughts")
    assert found == rows(at(738 * 0.02, x_m, 0, z_m), rel=0.001)


def test_kn_for_her_one_displacement_does_not_hide_the_error_of_the_marks():
    tables = {"rows": CLOSE_ROWS, "kn": [barge.kn(3.0, range(1, 8))], "method": "polar"}
    found = effects(plan({"marks_m": 0.02}, {}, tables), "Draughts", inclined())
    assert found == rows(at(738 * 0.02, 30, 0, 3), rel=0.001)


def test_an_error_in_trim_moves_lcg_even_if_the_table_has_no_mct():
    """Without MCT, a table gives LCG only within 10 mm of its own trim. BML is 100 m."""
    marks = barge.marks(3.0049999, 2.9950001)
    tables = without("mct_tm_cm", [row | {"lcf_m": 27.0} for row in barge.table()])
    found = effects(plan({"draught_m": 0.02}, {}, tables, draughts=marks), "Draughts")
    trim_error_m = 0.02 / math.sqrt(2) * 60 / 56  # of the mean of two sides, at an end mark
    moved_m = (found[:, 1] - 30 * found[:, 0]) / 2214
    assert moved_m[[-3, -1]] == approx(np.array([-1, 1]) * trim_error_m * 100 / 60, rel=0.01)


def test_a_doubtful_list_moves_tcg_and_the_part_of_kn_that_is_used():
    """Between two heels the effective KM is the chord of KN on sin φ."""

    def chord_m(*heels_deg):
        low, high = kn_curve(1.0, angles=heels_deg)["lever_m"]
        return (high - low) / np.diff(np.sin(np.radians(heels_deg)))[0]

    ship, tables = STATED | {"initial_list_deg": 0.0}, {"rows": [], "kn": [kn_curve(2214.0)]}
    polar = plan({"list_deg": 1.0}, ship, tables | {"method": "polar"}, draughts=[])
    across = (0, 0, 2214 * 1.4 * math.radians(1), 0)
    found = effects(polar, "Draughts", inclined((1, 4), upright_gm_m=1.4))
    assert found == rows(across, (0, 0, 0, 2214 * (chord_m(2, 5) - chord_m(1, 4))))
    assert effects(polar, "Draughts", inclined((1, 6.5), upright_gm_m=1.4)) == rows(across)


def test_a_coarse_hull_is_doubtful_in_km_and_read_at_draughts_in_displacement():
    tables = HULL | {"hull": BOX_HULL | {"station_spacing_m": 6.0}}
    read, stated = plan({}, {}, tables), plan({}, STATED, tables, draughts=[])
    share, km_m = fairing_error(read, find_floating_condition(read).entry)
    assert effects(read, COARSE_HULL) == rows((0, 0, 0, 2214 * km_m), at(2214 * share, 30, 0, 5.5))
    assert effects(stated, COARSE_HULL) == upward(2214 * km_m)


@pytest.mark.parametrize(("apart_m", "excess_m"), [(0.05, [0.03]), (-0.05, [0.03]), (0.019, [])])
def test_booklet_and_hull_disagree_by_what_the_doubt_of_km_does_not_cover(apart_m, excess_m):
    table = [row | {"km_m": row["km_m"] + apart_m} for row in barge.table()]
    found = effects(plan({"km_m": 0.02}, {}, HULL | {"rows": table}), "Booklet and hull disagree")
    assert found == upward(*(1.96 * 2214 * each for each in excess_m))


@pytest.fixture
def errors_of_tables(monkeypatch):
    """Errors in displacement, KM and LCB. Those for another trim are twice as large with KN."""
    coarse = TableError(Error(-3.0, 2.0), Error(0.004, 0.001), Error(-0.02, 0.05))

    def find(plan, afloat, heel_rad):
        off_trim = TableError(km_m=Error(-0.007, 0.003) * (1 if heel_rad is None else 2))
        return TableErrors(off_trim, coarse)

    monkeypatch.setattr(flotation, "find_table_errors", find)


@pytest.mark.parametrize(("positive", "sign"), [("forward", 1), ("aft", -1)])
def test_a_tables_error_is_a_known_part_and_a_doubt(errors_of_tables, positive, sign):
    marks = [each | {"x_m": sign * each["x_m"]} for each in barge.marks()]
    axes = {"x_positive": positive}, {"x_positive": "forward"}
    fresh = plan({}, *axes, draughts=marks, densities=water(1.0))
    known = np.add(at(-3 / 1.025, sign * 30, 0, 5.5), (0, sign * 2160 * -0.02, 0, 2160 * 0.004))
    assert effects(fresh, COARSE, known=True) == rows(known)
    assert effects(fresh, COARSE) == rows(
        at(2 / 1.025, sign * 30, 0, 5.5), (0, sign * 2160 * 0.05, 0, 2160 * 0.001)
    )
    assert effects(fresh, OFF_TRIM, known=True) == upward(2160 * -0.007)


def test_a_weighed_ship_takes_only_km_from_the_table(errors_of_tables):
    weighed = plan(lifts=HOOKS, draughts=TRIMMED)
    assert effects(weighed, COARSE, known=True) == upward(2000 * 0.004)
    assert effects(weighed, OFF_TRIM) == upward(2000 * 0.003)


@pytest.mark.parametrize(
    ("ship", "tables", "test", "lever_m2"),
    [
        ({}, {"rows": barge.table(0.2)}, inclined(), (4 - barge.row(3, 0.2)["kb_m"]) * 0.4),
        ({}, {"rows": barge.table(0.6)}, inclined(), 0),
        ({"breadth_m": 16.0}, {"rows": barge.table(0.6)}, None, 16 / 4 * 0.6),
        ({"breadth_m": 10.0}, without("kb_m", barge.table(0.6)), inclined(), 3 * 0.6),
        ({"breadth_m": None}, {"rows": barge.table(0.6)}, None, 3 * 0.6),
        ({"lcg_m": 29.0}, without("lcb_m", barge.table(0.6)), None, 0),
        ({"displacement_t": 2214.0}, {"rows": []}, None, 0),
    ],
)
def test_trim_puts_g_forward_of_b_by_what_the_table_does_not_allow_for(
    monkeypatch, ship, tables, test, lever_m2
):
    """Without KG or KB, G is taken as her draught or a quarter of her breadth above B."""
    no_errors = TableErrors(TableError(), TableError())
    monkeypatch.setattr(flotation, "find_table_errors", lambda *_: no_errors)
    found = effects(plan({}, ship, tables, draughts=TRIMMED), OFF_TRIM, test)
    assert found.sum(axis=0) == approx((0, 1.96 * 2214 * lever_m2 / 60, 0, 0))


def test_a_level_ship_has_g_plumb_above_b():
    marks = barge.marks(xs=(0.0, 30.0, 60.0))
    assert effects(plan(draughts=marks), OFF_TRIM) == rows()


def test_only_the_classical_method_misses_hull_form():
    test = inclined(upright_gm_m=1.47, hull_form_u95_m=0.004)
    classical = plan({}, {}, POLAR | {"method": "classical"})
    assert effects(classical, HULL_FORM, test, known=True) == upward(2214 * 0.03)
    assert effects(classical, HULL_FORM, test) == upward(2214 * 0.004)
    assert effects(plan({}, {}, POLAR), HULL_FORM, test, known=True) == rows()


def test_rounded_kn_counts_half_its_last_digit_over_the_sine_of_the_largest_heel():
    kn = [each | {"lever_m": [round(m, 3) for m in each["lever_m"]]} for each in POLAR["kn"]]
    test, tables = inclined((-4.0, 0.0, 2.0)), POLAR | {"kn": kn}
    expected = upward(2214 * 0.0005 / math.sin(math.radians(4)))
    assert effects(plan({}, {}, tables), "Rounding of KN", test) == expected
    assert effects(plan({}, {}, tables | HULL), "Rounding of KN", test) == rows()


@pytest.mark.parametrize(("method", "errors_m"), [("generalised", [0.02]), ("polar", [])])
def test_the_generalised_method_is_held_against_the_polar(method, errors_m):
    test = inclined(fluid_kg_m={"classical": 4.0, "generalised": 3.98, "polar": 4.0})
    chosen = plan({}, {}, POLAR | {"method": method})
    found = effects(chosen, "TCG in the generalised method", test, known=True)
    assert found == upward(*(2214 * each for each in errors_m))


@pytest.mark.parametrize(
    ("tables", "polar_m", "left_m"),
    [
        (POLAR, 4.1, [0.036]),
        (POLAR | {"method": "classical"}, 3.9, [0.036]),
        (POLAR, 4.063, []),
        (POLAR | HULL, 4.1, []),
        (POLAR | without("km_m"), 4.1, []),
    ],
)
def test_kn_and_km_disagree_by_what_nothing_else_explains(
    errors_of_tables, tables, polar_m, left_m
):
    """Explained are 20 mm for KM, 4 for hull form, 10 + 5 for the table and 20 + 5 for KN."""
    fluid_m = {"classical": 4.0, "generalised": polar_m, "polar": polar_m}
    test = inclined(fluid_kg_m=fluid_m, hull_form_u95_m=0.004)
    found = effects(plan({"km_m": 0.02}, {}, tables), "KN and KM disagree", test)
    assert found == upward(*(1.96 * 2214 * each for each in left_m))
