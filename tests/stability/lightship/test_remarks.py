"""What stands beside the lightship: what is still to be entered, and cautions."""

from dataclasses import replace

import pytest

from analysis.trial import Finding
from stability.lightship.result import compute_lightship
from stability.printed.lightship_remarks import list_cautions
from stability.uncertainty.budget import UncertaintyTerm
from stability.uncertainty.flotation import HULL_FORM
from tests import barge
from tests.stability.sheets import small_plan, without

FINE = {"kn": [barge.kn(draught_m, range(1, 8)) for draught_m in (2.9, 3.0, 3.1)]}
BOOKLET = {"booklet": {"mass_t": 2214.0, "lcg_m": 30.0}}
PLANS = {method: barge.plan({}, FINE | {"method": method}) for method in ("classical", "polar")}
TEST = barge.inclining()


def table_without(*keys):
    return {"rows": [without(row, *keys) for row in barge.table()]}


def surveyed(*parts, findings=(), **sections):
    return compute_lightship(barge.plan(*parts, **BOOKLET | sections), None, findings)


@pytest.mark.parametrize(
    ("lacking", "trim_m", "needs"),
    [
        (["lcb_m"], 0.4, "LCB"),
        (["lcb_m", "mct_tm_cm"], 0.0, "LCB"),
        (["mct_tm_cm"], 0.4, "MCT"),
        (["lcb_m", "mct_tm_cm"], -0.4, "LCB and MCT"),
    ],
)
def test_lcg_names_the_columns_that_it_needs(lacking, trim_m, needs):
    marks = barge.marks(3 + trim_m / 2, 3 - trim_m / 2)
    (missing,) = surveyed({}, table_without(*lacking), draughts=marks).missing
    assert missing.startswith(f"For LCG: {needs} in the hydrostatic table")


@pytest.mark.parametrize(
    ("plan", "needs"),
    [
        (small_plan({"displacement_t": 6.0}), "draughts with a hydrostatic table"),
        (small_plan(lifts=[{"name": "A", "load_t": 6.0, "tare_t": 0.0}]), "the place (x_m)"),
    ],
)
def test_a_bare_survey_needs_a_source_of_lcg_and_the_booklet(plan, needs):
    lcg, verdict = compute_lightship(plan, None).missing
    assert lcg.startswith(f"For LCG: {needs}")
    assert verdict == "For the survey's verdict: booklet.mass_t, booklet.lcg_m, ship.lpp_m."


ENDS = barge.marks(xs=(2.0, 58.0))


@pytest.mark.parametrize(
    ("tables", "sections", "start"),
    [
        ({}, {"stations": []}, "For VCG: the shifts"),
        ({}, {"draughts": ENDS}, "For TCG: the initial list"),
        ({}, {"densities": []}, "The density of the water"),
        ({}, {"tanks": [{"name": "T"}]}, 'The sounding of tank "T"'),
        (table_without("km_m"), {}, "KM: a column"),
    ],
)
def test_an_inclining_names_the_one_thing_that_it_lacks(tables, sections, start):
    (missing,) = barge.light(barge.plan({}, tables, **TEST | sections)).missing
    assert missing.startswith(start)


def test_a_method_that_uses_kn_does_not_ask_for_km():
    light = barge.light(barge.plan({}, table_without("km_m") | FINE | {"method": "polar"}, **TEST))
    assert light.vcg_m is not None
    assert not light.missing


@pytest.mark.parametrize(
    ("finding", "cautions"),
    [
        (Finding("hog", "note", "Hogged.", ""), []),
        (Finding("coarse_tables", "note", "Rows far apart.", ""), ["Rows far"]),
        (Finding("hog", "action", "Hogged.", "", accepted=True), ["Hogged."]),
        (Finding("hog", "action", "Hogged.", ""), ["A findin"]),
    ],
)
def test_findings_that_bear_on_a_survey_stand_beside_it(finding, cautions):
    assert [text[:8] for text in surveyed(findings=[finding]).cautions] == cautions


@pytest.mark.parametrize(("share", "noted"), [(0.949, 1), (0.951, 0), (1.049, 0), (1.051, 1)])
def test_a_displacement_over_5_percent_from_that_expected_is_pointed_out(share, noted):
    cautions = surveyed({"displacement_t": 2214 / share}).cautions
    assert ["2214.0 t as measured" in text for text in cautions] == [True] * noted


@pytest.mark.parametrize(
    ("name", "action", "weights", "noted"),
    [
        ("Test weight 1", "deduct", TEST["weights"], True),
        ("Test weight 1", "add", TEST["weights"], False),
        ("Counterweight", "deduct", TEST["weights"], False),
        ("Test weight 1", "deduct", [], False),
    ],
)
def test_a_test_weight_counts_twice_only_if_it_is_deducted_twice(name, action, weights, noted):
    light = surveyed(weights=weights, items=[{"name": name, "action": action, "mass_t": 1.0}])
    assert bool(light.cautions) is noted


@pytest.fixture(scope="module")
def light():
    return barge.light(barge.plan({}, FINE, **TEST))


def cautions(light, method="classical", **figures):
    return list(list_cautions(PLANS[method], replace(light, **figures)))


def with_kg(light, classical_m, polar_m, km_m=5.5, gm_m=1.5):
    fluid_m = {"classical": classical_m, "polar": polar_m}
    test = replace(light.inclined, fluid_kg_m=fluid_m, upright_gm_m=gm_m)
    return replace(light, inclined=test, floating=replace(light.floating, km_m=km_m))


@pytest.mark.parametrize(
    ("classical_m", "words"),
    [
        (3.9949, "5 mm lower than those that use KN, on the unsafe side"),
        (3.9951, None),
        (4.0049, None),
        (4.9, "900 mm higher than those that use KN, on the safe side"),
        (None, None),
    ],
)
def test_methods_that_differ_by_over_5_mm_are_pointed_out(light, classical_m, words):
    found = cautions(with_kg(light, classical_m, 4.0))
    assert [words in text for text in found] == ([True] if words else [])


@pytest.mark.parametrize(
    ("km_m", "off_m", "noted"), [(2, 0.019, 0), (2, -0.021, 1), (8, -0.039, 0), (8, 0.041, 1)]
)
def test_kn_and_km_agree_within_20_mm_or_half_a_percent(light, km_m, off_m, noted):
    found = cautions(with_kg(light, 1.2, 1.2, km_m, km_m + off_m - 1.2))
    words = f"a KM of {km_m + off_m:.3f} m, but the table has {km_m:.3f} m"
    assert [words in text for text in found] == [True] * noted


@pytest.mark.parametrize(
    ("chosen", "other", "why"),
    [("classical", "polar", "does not suit her hull"), ("polar", "classical", "suffers from")],
)
@pytest.mark.parametrize(
    ("u95_m", "other_m", "noted"),
    [(0.0301, 0.02, 1), (0.0299, 0.02, 0), (0.0051, 0.001, 1), (0.0049, 0.001, 0), (1, None, 0)],
)
def test_another_method_is_advised_if_the_interval_is_half_as_wide_again(
    light, chosen, other, why, u95_m, other_m, noted
):
    figures = {"vcg_u95_m": u95_m, "vcg_by_method": {other: (3.9, other_m)}}
    found = cautions(with_kg(light, 4.0, 4.0), chosen, **figures)
    assert len(found) == noted
    for text in found:
        assert text.startswith(f"The {chosen} method {why}")
        assert f"Use the {other} method" in text
        assert f"3.900 ± {other_m:.3f} m" in text


@pytest.mark.parametrize(("percent", "has_kn", "noted"), [(55.7, 0, 1), (55.4, 0, 0), (90, 1, 0)])
def test_kn_is_asked_for_if_hull_form_widens_the_interval_by_half(light, percent, has_kn, noted):
    """The rest is then 4/9 of the variance."""
    agreed = with_kg(light, 4.0, 4.0)
    test = agreed.inclined if has_kn else replace(agreed.inclined, levers=None)
    budget = UncertaintyTerm(HULL_FORM, 0.1, percent), UncertaintyTerm("Rest", 0.1, 100 - percent)
    found = cautions(agreed, inclined=test, budget=budget)
    assert ["Give the hull, or KN" in text for text in found] == [True] * noted


@pytest.mark.parametrize(("vcg_m", "noted"), [(0.01, 0), (-0.01, 1)])
def test_a_vcg_below_the_baseline_is_pointed_out(light, vcg_m, noted):
    found = cautions(light, inclined=None, vcg_m=vcg_m)
    assert ["below the baseline" in text for text in found] == [True] * noted


def test_a_test_that_is_not_acceptable_says_so_and_nothing_of_a_survey():
    light = barge.light(barge.plan(**TEST | {"stations": TEST["stations"][:1]}))
    (caution,) = light.cautions
    assert (light.acceptable, "VCG must not be relied on" in caution) == (False, True)
