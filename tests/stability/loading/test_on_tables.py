"""A loading condition of the box barge, from her hydrostatic table."""

import pytest
from pytest import approx

from analysis.errors import Impossible
from stability.loading.condition import compute_condition
from tests import barge
from tests.stability.sheets import assert_follows, lines, section, titles, without

START = {"mass_t": 2214.0, "vcg_m": 4.0, "lcg_m": 29.35, "tcg_m": 0.0}
TRIM_M = 60 * 0.65 / (1.5 + 100 - 4)
ENDS = "For trim and the draughts at the ends: "


def loaded(loading, rows=None, tables=None, ship=None, **sections):
    tables = {"rows": rows or barge.table()} | (tables or {})
    return compute_condition(barge.plan(ship, tables, draughts=[], loading=loading, **sections))


def table_without(*keys):
    return [without(row, *keys) for row in barge.table()]


def test_in_fresh_water_the_table_is_entered_at_the_same_volume():
    rows = [row | {"lcf_m": 27.0} for row in barge.table()]
    found = loaded(START | {"mass_t": 2160.0, "density_t_m3": 1.0}, rows)
    mid_m = 3 - TRIM_M * 3 / 60
    assert (found.afloat.draught_m, found.afloat.trim_m) == approx((mid_m, TRIM_M))
    assert (found.afloat.tpc_t_cm, found.gm_m) == approx((7.2, 1.5))
    assert not found.missing
    step = section(found, "Hydrostatics")
    assert lines(step)[0] == "Table's Δ = Δ·table's density/ρ = 2160.00 × 1.025/1 = 2214.00 t"
    assert [line.result for line in step.lines[1:]] == ["0.400 m by the stern", "2.980 m"]
    assert not step.notes
    for line in step.lines:
        assert_follows(line)


def test_between_tables_for_two_trims_nothing_is_left_to_correct():
    found = loaded(START, barge.table(0.0, 0.5))
    assert (found.afloat.estimated, section(found, "Hydrostatics").lines) == (False, ())
    assert titles(found) == ["Weights", "Hydrostatics", "Stability", "Form coefficients"]


def test_the_midship_area_gives_two_more_coefficients():
    rows = [row | {"midship_area_m2": 12 * row["draught_m"]} for row in barge.table()]
    found = loaded(START, rows, ship={"breadth_m": 15.0})
    assert found.form == approx({"block": 0.8, "waterplane": 0.8, "midship": 0.8, "prismatic": 1})


def test_a_stated_km_serves_where_the_table_has_none():
    assert loaded(START | {"km_m": 6.0}).gm_m == approx(1.5)
    assert loaded(START | {"km_m": 6.0}, table_without("km_m")).gm_m == approx(2)
    found = loaded(START, table_without("km_m"))
    assert [text[:10] for text in found.missing] == ["For GM: KM"]
    assert [line.name for line in section(found, "Stability").lines] == ["Fluid KG"]


@pytest.mark.parametrize(
    ("given", "mass_t", "lcg_m"),
    [
        ({"draught_m": 3.0}, 2160, 29.35),
        ({"draught_m": 3.0, "lcg_m": 30.2}, 2160, 30.2),
        ({"draught_m": 3.0, "mass_t": 2100.0}, 2100, 29.35),
        ({"mass_t": 2160.0}, 2160, 29.35),
        ({"draught_m": 3.0, "mass_t": 2100.0, "lcg_m": 30.2}, 2100, 30.2),
        ({"draught_m": 5.0, "mass_t": 2100.0}, 2100, None),
        ({"tpc_t_cm": 7.0}, None, None),
    ],
)
def test_her_draught_and_trim_give_only_what_the_start_lacks(given, mass_t, lcg_m):
    start = loaded(given | {"trim_m": TRIM_M, "density_t_m3": 1.0}).weights[0]
    assert (start.mass_t, start.centre.x_m) == approx((mass_t, lcg_m))


def test_a_start_outside_the_table_is_refused_and_one_without_trim_is_unknown():
    with pytest.raises(Impossible, match="outside the table"):
        loaded({"draught_m": 5.0, "trim_m": 0.0})
    found = loaded({"draught_m": 3.0})
    assert (found.total.mass_t, titles(found)) == (None, ["Weights"])
    assert found.missing[-1].startswith("For draughts and trim: loading.mass_t, or")
    assert not [text for text in found.missing if "KM" in text]


@pytest.mark.parametrize(
    ("loading", "lacking", "needs"),
    [
        (without(START, "lcg_m"), [], "her LCG, or her trim at the start (loading.trim_m)."),
        (
            START | {"items": [{"name": "Ore", "mass_t": 1e-6}]},
            [],
            "the place of every load (x_m).",
        ),
        (START, ["lcf_m", "mct_tm_cm"], "LCF, MCT in the hydrostatic table."),
    ],
)
def test_an_unknown_trim_names_what_would_give_it(loading, lacking, needs):
    found = loaded(loading, table_without(*lacking))
    assert (found.draughts_m, found.missing[-1]) == (approx((None, 3, None)), ENDS + needs)
    assert section(found, "Hydrostatics").notes[0].startswith("Her trim is not known")


@pytest.mark.parametrize(("positive", "trims_m"), [("stern", (0.2, 0.9)), ("bow", (-0.2, -0.9))])
def test_a_tank_is_read_at_the_trim_that_it_gives_her(positive, trims_m):
    rows = [
        {"sounding_m": m, "volume_m3": m * (100 - 30 * abs(trim_m)), "trim_m": trim_m}
        for trim_m in trims_m
        for m in (0.0, 2.0)
    ]
    tanks = [{"name": "T", "density_t_m3": 1.0, "x_m": 29.0, "table": rows}, {"name": "Unused"}]
    loading = START | {"soundings": [{"tank": "T", "sounding_m": 1.0}]}
    found = loaded(loading, tables={"trim_positive": positive}, tanks=tanks)
    assert found.total.mass_t == approx(2214 + 100 - 30 * found.afloat.trim_m, abs=0.001)
    assert titles(found)[0] == "Tanks"
    assert found.missing[0].startswith('The free surface of tank "T"')
    assert (found.fluid_kg_m, found.gm_m) == (None, None)
