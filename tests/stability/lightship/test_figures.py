"""The lightship's figures, their JSON and their printed calculation, on the box barge."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from analysis.errors import Impossible
from analysis.quantities import units_in_use
from stability.lightship.result import compute_lightship
from stability.printed.lightship import lightship_steps
from tests import barge
from tests.stability.sheets import assert_follows, lines, section, small_plan, titles, without

FINE = {"kn": [barge.kn(draught_m, range(1, 8)) for draught_m in (2.9, 3.0, 3.1)]}
EXACT = dict.fromkeys(vars(barge.plan().uncertainty), 0.0)
LIGHT_T = 2214 - 4 * 11.68
LIGHT_VCG_M = (2214 * 4 - 4 * 11.68 * 6.5) / LIGHT_T
TRIMMED = barge.marks(3.3, 2.7)


def survey(*parts, **sections):
    return compute_lightship(barge.plan(*parts, **sections), None)


def inclined(*parts, **sections):
    return barge.light(barge.plan(*parts, **barge.inclining() | sections))


def table_without(*keys, trim_m=0.0):
    return {"rows": [without(row, *keys) for row in barge.table(trim_m)]}


@pytest.fixture
def listed():
    """G lies 12 mm to port."""
    marks = barge.marks(tangent=barge.tangent_at(-2214 * 0.012))
    return inclined({}, FINE | {"method": "polar"}, draughts=marks, **barge.inclining(tcg_m=-0.012))


def test_the_json_of_an_inclining(listed):
    found = listed.as_json()
    figures = [found["lightship"][key] for key in ("mass_t", "lcg_m", "vcg_m", "tcg_m")]
    assert figures == approx([LIGHT_T, 30, LIGHT_VCG_M, -0.012 * 2214 / LIGHT_T], abs=0.0001)
    assert list(found["methods"]) == ["classical", "generalised", "polar"]
    assert found["methods"]["polar"] == {"vcg_m": listed.vcg_m, "vcg_u95_m": listed.vcg_u95_m}
    assert (found["method"], found["reincline"], found["missing"]) == ("polar", None, [])
    assert sum(term["percent"] for term in found["budget"]) == approx(100)


def test_the_lightship_floats_higher_with_her_own_gm(listed):
    draught_m = LIGHT_T / 738
    gm_m = draught_m / 2 + 12 / draught_m - LIGHT_VCG_M
    assert (listed.draught_m, listed.trim_m, listed.gm_m) == approx((draught_m, 0, gm_m), abs=0.002)
    step = section(listed, "The lightship afloat")
    assert lines(step)[:2] == [f"Draught amidships = {draught_m:.3f} m", "Trim = level"]
    assert step.notes == ("From the hydrostatic table, in water of 1.025 t/m³.",)


def test_an_inclining_is_printed_in_the_order_of_its_working(listed):
    assert titles(listed)[-5:] == [
        "Centre of gravity as inclined",
        "Lightship",
        "VCG by each method",
        "Uncertainty of VCG",
        "The lightship afloat",
    ]
    assert section(listed, "Lightship").rows[0][:2] == ("As inclined", "2214.00")
    assert section(listed, "VCG by each method").rows[2][:2] == ("Polar", f"{LIGHT_VCG_M:.3f}")
    lcg, tcg = section(listed, "Centre of gravity as inclined").lines
    assert str(lcg) == "LCG = LCB = 30.000 m"
    assert (tcg.formula, tcg.result) == ("GM upright·tan(initial list)", "−0.012 m")
    assert tcg.numbers == f"1.5000 × tan(−{math.degrees(0.012 / 1.5):.3f}°)"


def test_the_budget_is_printed_in_millimetres():
    """An error in KM is the same error in KG, and more in the lighter ship."""
    light = inclined({}, FINE, uncertainty=EXACT | {"km_m": 1.0})
    assert section(light, "Uncertainty of VCG").rows[0][1:] == (f"{2214e3 / LIGHT_T:.1f}", "100")


def test_with_one_method_none_are_compared():
    light = inclined()
    assert (list(light.vcg_by_method), light.kg_m["polar"]) == (["classical"], None)
    assert "VCG by each method" not in titles(light)


def test_a_survey_gives_mass_and_lcg_with_their_intervals_and_no_vcg():
    booklet = {"mass_t": 2214.0, "lcg_m": 30.1, "survey_years": 4}
    light = survey(
        uncertainty=EXACT | {"lcg_m": 0.03, "displacement_percent": 0.5},
        booklet=booklet,
        general={"date": "2027-03-31"},
    )
    found = light.as_json()
    known = {"mass_t": 2214, "mass_u95_t": 11.07, "lcg_m": 30, "lcg_u95_m": 0.03}
    assert {k: v for k, v in found["lightship"].items() if v is not None} == approx(known)
    assert (found["reincline"], found["next_survey"]) == (False, "2031-03-31")
    assert (found["acceptable"], found["methods"], light.gm_m) == (None, {}, None)
    assert light.weights[0].name == "As surveyed"
    assert titles(light)[-1] == "Against the approved booklet"


def test_earlier_lightships_are_listed_without_a_booklet():
    assert "Against the approved booklet" in titles(survey(history=[{"mass_t": 2000.0}]))
    assert "Against the approved booklet" not in titles(survey())


def test_an_expected_displacement_gives_no_lightship():
    light = survey({"displacement_t": 2200.0}, draughts=[])
    assert (light.mass_t, light.mass_u95_t, light.draught_m) == (None, None, None)
    assert "Lightship" not in titles(light)
    assert "Lightship" in titles(survey(draughts=[], items=[{"name": "Paint"}]))


def test_readings_without_listed_weights_are_an_inclining():
    test = {"moments_tm": [116.8 * k for k in barge.STANDARD]}
    light = inclined(weights=[], test=test)
    assert (light.inclining, light.mass_t, light.vcg_m) == approx((True, 2214, 4), abs=0.01)


def test_a_lightship_must_weigh_something():
    ship = {"displacement_t": 2.0}
    dinghy = compute_lightship(small_plan(ship, items=[{"name": "Oars", "mass_t": 1.5}]), None)
    assert dinghy.mass_t == 0.5
    with pytest.raises(Impossible, match=r"lightship of 0\.00 t from a displacement of 2\.00 t"):
        compute_lightship(small_plan(ship, items=[{"name": "Oars", "mass_t": 2.0}]), None)


def test_a_table_that_stops_short_of_the_lightship_is_no_fault():
    light = survey(items=[{"name": "Cargo", "mass_t": 500.0}])
    assert (light.mass_t, light.draught_m, light.trim_m) == (approx(1714), None, None)


@pytest.mark.parametrize(
    ("ship", "tables", "lcg_m", "formula"),
    [
        ({"lcg_m": 28.0}, {}, 30, "LCB"),
        ({"lcg_m": 28.0}, table_without("lcb_m"), 28, "as stated"),
        ({"lcg_m": 28.0, "displacement_t": 2214.0}, {"rows": []}, 28, "as stated"),
    ],
)
def test_a_stated_lcg_serves_only_where_the_table_gives_none(ship, tables, lcg_m, formula):
    light = survey(ship, tables)
    assert light.lcg_m == approx(lcg_m)
    line = section(light, "Centre of gravity as surveyed").lines[0]
    assert (line.formula, line.result) == (formula, f"{lcg_m}.000 m")


def test_hooks_give_lcg_whatever_the_plan_states():
    lifts = [{"name": str(x), "load_t": t, "tare_t": 0.0, "x_m": x} for t, x in ((4, 2), (2, 8))]
    light = compute_lightship(small_plan({"lcg_m": 5.0}, lifts=lifts), None)
    assert light.lcg_m == approx((4 * 2 + 2 * 8) / 6)
    assert "Centre of gravity as surveyed" not in titles(light)


@pytest.mark.parametrize(
    ("table_m", "formula"),
    [
        (0.0, "LCB {aft} 100·MCT·t/table's Δ"),
        (0.6, "LCB {forward} (KG − KB)·t/Lpp"),
        (0.2, "LCB {forward} (KG − KB)·t/Lpp {aft} 100·MCT·(t − table's trim)/table's Δ"),
    ],
)
@pytest.mark.parametrize(
    ("ship", "forward", "aft"),
    [({}, "+", "−"), ({"x_origin": "forward perpendicular", "x_positive": "aft"}, "−", "+")],
)
def test_trim_by_the_stern_puts_g_aft_by_gml_times_its_tangent(
    table_m, formula, ship, forward, aft
):
    tables = {"rows": barge.table(table_m), "x_origin": "aft perpendicular"}
    marks = barge.marks(2.7, 3.3) if ship else TRIMMED
    light = inclined(ship, tables | {"x_positive": "forward"}, draughts=marks)
    aft_m = (1.5 + 100 - 4) * 0.6 / 60
    assert light.weights[0].centre.x_m == approx(30 + aft_m if ship else 30 - aft_m, abs=0.0005)
    step = section(light, "Centre of gravity as inclined")
    assert (step.lines[0].formula, step.notes) == (formula.format(forward=forward, aft=aft), ())
    assert_follows(step.lines[0])


def test_lcg_can_be_followed_in_feet_and_inches():
    with units_in_use("us"):
        line = section(survey(draughts=TRIMMED), "Centre of gravity as surveyed").lines[0]
    assert (line.formula, line.result[-3:]) == ("LCB − 12·MCT·t/table's Δ", " ft")
    assert_follows(line)


@pytest.mark.parametrize(("worked", "lacking"), [(survey, "KG"), (inclined, "KB")])
def test_without_kg_or_kb_lcg_is_the_lcb_of_a_trimmed_table(worked, lacking):
    tables = table_without(*(["kb_m"] if lacking == "KB" else []), trim_m=0.6)
    (step,) = [s for s in worked({}, tables, draughts=TRIMMED).steps if "Centre" in s.title]
    assert lines(step)[0] == "LCG = LCB = 29.000 m"
    assert step.notes[0].startswith(f"{lacking} is not known")
    assert not section(survey(), "Centre of gravity as surveyed").notes


def test_a_tank_is_deducted_and_its_free_surface_lowers_kg():
    tank = {"name": "T", "density_t_m3": 0.85, "length_m": 10.0, "breadth_m": 4.0, "height_m": 2.0}
    light = inclined(
        {},
        FINE | {"method": "polar"},
        tanks=[tank | {"bottom_m": 1.0}],
        soundings=[{"tank": "T", "sounding_m": 1.2}],
    )
    moment_tm = LIGHT_T * LIGHT_VCG_M - 0.85 * 10 * 4**3 / 12 - 40.8 * 1.6
    assert light.mass_t == approx(LIGHT_T - 40.8)
    assert light.vcg_m == approx(moment_tm / (LIGHT_T - 40.8), abs=0.0001)


def test_without_her_list_tcg_is_not_worked_out():
    light = inclined(draughts=barge.marks(xs=(2.0, 58.0)))
    assert [line.name for line in section(light, "Centre of gravity as inclined").lines] == ["LCG"]
    assert "The lightship afloat" in titles(light)


def test_two_methods_are_compared(listed):
    two = replace(listed, vcg_by_method={"classical": (3.9, 0.02), "polar": (4.0, None)})
    (step,) = [s for s in lightship_steps(barge.plan(), two) if s.title == "VCG by each method"]
    assert step.rows == (("Classical", "3.900", "0.020"), ("Polar", "4.000", "?"))
