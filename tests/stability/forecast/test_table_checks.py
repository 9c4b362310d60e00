"""When tables for another trim, or with rows far apart, are worth a note, and what it says."""

import re

import pytest
from pytest import approx

from stability.afloat.floating_condition import FloatingCondition, find_floating_condition
from stability.forecast import table_checks
from stability.hydrostatics.table_errors import Error, TableError
from stability.uncertainty.tables import TableErrors
from tests import barge
from tests.stability.forecast.cases import by_cause

WEIGHTS = [{"name": "A", "mass_t": 12.0, "y_m": -4.0}]


def notes(hydrostatics, aft_m=3.0, fore_m=3.0):
    plan = barge.plan({}, hydrostatics, draughts=barge.marks(aft_m, fore_m), weights=WEIGHTS)
    return by_cause(table_checks.check_tables(plan, find_floating_condition(plan)))


def vcg_mm(check):
    return int(re.match(r"VCG may be up to (\d+) mm", check.measured)[1])


def test_close_rows_for_her_own_trim_need_no_note():
    assert not notes({"rows": barge.table(1.5)}, 3.8, 2.3)


@pytest.mark.parametrize(
    ("tables", "aft_m", "fore_m", "hers", "nearest"),
    [
        ({"rows": barge.table()}, 3.9, 2.1, "stern", "level"),
        ({"rows": barge.table(-0.3)}, 2.1, 3.9, "bow", "0.300 m by the bow"),
        (
            {"rows": barge.table(-0.3), "trim_positive": "bow"},
            2.1,
            3.9,
            "bow",
            "0.300 m by the stern",
        ),
    ],
)
def test_the_note_on_trim_names_hers_and_that_of_the_nearest_table(
    tables, aft_m, fore_m, hers, nearest
):
    check = notes(tables, aft_m, fore_m)["tables_off_trim"]
    assert (check.verdict, check.severity) == ("not met", "note")
    assert f"She is 1.800 m by the {hers} and the nearest table is {nearest}." in check.advice


def test_a_level_table_puts_the_vcg_of_a_trimmed_box_too_low():
    """Trim lifts her centre of buoyancy by t²/24T, and KM with it."""
    check = notes({}, 3.9, 2.1)["tables_off_trim"]
    assert vcg_mm(check) == approx(1000 * 1.8**2 / (24 * 3), rel=0.1)
    assert "mm too low" in check.measured


def test_rows_far_apart_put_the_vcg_of_a_box_too_high():
    """At 3 m her KM is 5.5 m. The line between the rows at 2.5 and 3.5 m lies above that."""
    check = notes({"rows": [barge.row(each) for each in (1.5, 2.5, 3.5, 4.5)]})["coarse_tables"]
    line_m = 1.5 + (12 / 2.5 + 12 / 3.5) / 2
    assert vcg_mm(check) / 1.5 < 1000 * (line_m - 5.5) < vcg_mm(check)
    assert "mm too high" in check.measured
    assert (check.verdict, check.severity) == ("not met", "note")
    assert "or the hydrostatics for her own draught" in check.advice


@pytest.mark.parametrize(("method", "noted"), [("classical", False), ("polar", True)])
def test_coarse_cross_curves_matter_only_to_a_method_that_uses_them(method, noted):
    kn = [barge.kn(each, (0.0, 2.0, 4.0)) for each in (1.5, 2.5, 3.5, 4.5)]
    check = notes({"kn": kn, "method": method}).get("coarse_tables")
    assert bool(check and "the hydrostatics and KN for her own" in check.advice) == noted
    assert bool(check) == noted
    if check:  # Four rows leave the curve of KB·T = T²/2 in doubt, beside the sag of BM.
        sag_m, doubt_m = (12 / 2.5 + 12 / 3.5) / 2 - 4, 0.5**2 / 2 / 3
        assert vcg_mm(check) == approx(1000 * (sag_m + doubt_m), abs=1)


@pytest.fixture
def cost(monkeypatch):
    """What is said of given errors in the tables of a ship of 2000 t and 60 m."""

    def said(km_m=5.0, source="draughts", weights=WEIGHTS, *, of):
        found = TableErrors(TableError(), TableError(**of))
        monkeypatch.setattr(table_checks, "find_table_errors", lambda *_: found)
        afloat = FloatingCondition(2000.0, km_m, source=source)
        checks = table_checks.check_tables(barge.plan(weights=weights), afloat)
        return "".join(check.measured for check in checks)

    return said


@pytest.mark.parametrize(
    ("km_m", "column", "limit"),
    [
        (5.0, "km_m", 0.010),
        (None, "km_m", 0.010),
        (12.0, "km_m", 0.0015 * 12),
        (5.0, "displacement_t", 0.0015 * 2000),
        (5.0, "lcb_m", 0.0015 * 60),
    ],
)
def test_an_error_is_mentioned_from_the_documented_size(cost, km_m, column, limit):
    assert not cost(km_m, of={column: Error(-0.6 * limit, 0.39 * limit)})
    assert cost(km_m, of={column: Error(-0.6 * limit, 0.41 * limit)})


ALL = {"km_m": Error(0.3, 0.4), "displacement_t": Error(-9.0, 3.5), "lcb_m": Error(0.5, 0.3)}


def test_each_error_is_given_with_its_direction_if_that_is_known(cost):
    assert cost(of=ALL) == (
        "VCG may be up to 700 mm wrong, her mass may be up to 12.5 t too high "
        "and LCG may be up to 800 mm wrong"
    )


def test_a_survey_needs_no_km_and_a_weighed_craft_nothing_else(cost):
    assert cost(weights=[], of=ALL).startswith("her mass")
    assert cost(source="crane", of=ALL) == "VCG may be up to 700 mm wrong"


@pytest.mark.parametrize(
    ("trim_m", "nearest"),
    [(0.6, "0.900 m by the stern"), (-0.9, "0.300 m by the bow"), (0.0, "0.300 m by the bow")],
)
def test_of_two_tables_the_nearer_is_named(monkeypatch, trim_m, nearest):
    found = TableErrors(TableError(**ALL), TableError())
    monkeypatch.setattr(table_checks, "find_table_errors", lambda *_: found)
    plan = barge.plan({}, {"rows": barge.table(-0.3, 0.9)})
    (check,) = table_checks.check_tables(plan, FloatingCondition(2000.0, trim_m=trim_m))
    assert f"the nearest table is {nearest}." in check.advice
