"""A loading condition without hydrostatics: from TPC and MCT, stated or estimated."""

import pytest
from pytest import approx

from analysis.errors import Impossible, Unknown
from analysis.quantities import units_in_use
from stability.loading.condition import compute_condition
from stability.printed.condition import condition_summary
from tests.stability.sheets import assert_follows, lines, section, small_plan, titles, without

SHIP = {"lpp_m": 60.0, "breadth_m": 12.0}
START = {"mass_t": 1800.0, "lcg_m": 29.0, "vcg_m": 4.0, "tcg_m": 0.0, "km_m": 5.5}
AFLOAT = {"draught_m": 3.0, "trim_m": 0.2, "tpc_t_cm": 6.4, "mct_tm_cm": 25.0, "lcf_m": 27.0}
CARGO = {"name": "Cargo", "mass_t": 80.0, "x_m": 17.0, "y_m": 2.0, "vcg_m": 6.0}
WHOLE = START | AFLOAT | {"items": [CARGO]}


def loaded(loading, ship=SHIP, **sections):
    return compute_condition(small_plan(ship, loading=loading, **sections))


def summary(found):
    return dict(condition_summary(found, "from aft"))


@pytest.mark.parametrize(("action", "sign"), [("add", 1), ("deduct", -1)])
@pytest.mark.parametrize(
    ("axis", "x_m", "lcf_m"),
    [({}, 17.0, 27.0), ({"x_origin": "midships", "x_positive": "aft"}, 13.0, 3.0)],
)
def test_she_sinks_bodily_and_trims_about_her_lcf(action, sign, axis, x_m, lcf_m):
    items = [CARGO | {"action": action, "x_m": x_m}]
    found = loaded(AFLOAT | {"lcf_m": lcf_m, "items": items}, SHIP | axis)
    sinkage_m, change_m = sign * 80 / 640, sign * 80 * 10 / 2500
    level = [3.1 + change_m * 27 / 60, 3 - change_m * 3 / 60, 2.9 - change_m * 33 / 60]
    assert found.draughts_m == approx([each + sinkage_m for each in level])


def test_a_stated_lcb_gives_the_whole_trim():
    found = loaded(WHOLE | {"lcb_m": 29.2})
    trim_m = (1880 * 29.2 - 1800 * 29 - 80 * 17) / 2500
    assert found.afloat.trim_m == approx(trim_m)
    assert found.afloat.draught_m == approx(3.125 - (trim_m - 0.2) * 3 / 60)
    trim, _ = section(found, "Sinkage and trim").lines
    assert (trim.formula, trim.result) == ("Δ·(G aft of B)/(100·MCT)", "0.534 m by the stern")
    assert_follows(trim)


def test_the_figures_as_json_and_in_short():
    found = loaded(WHOLE | {"items": [CARGO | {"fsm_tm": 47.0}]})
    figures = found.as_json()
    keys = ("displacement_t", "kg_m", "lcg_m", "tcg_m", "fsm_tm", "gm_m", "trim_m")
    expected = [1880, 7680 / 1880, 53560 / 1880, 160 / 1880, 47, 5.5 - (7680 + 47) / 1880, 0.52]
    assert [figures[key] for key in keys] == approx(expected)
    assert figures["draught_m"] == approx({"aft": 3.369, "mid": 3.109, "fore": 2.849})
    block = 1880 / 1.025 / (720 * 3.109)
    assert figures["form"] == approx({"block": block, "waterplane": 6.4 / 7.38})
    assert (figures["estimated"], figures["missing"], len(figures["cautions"])) == (False, [], 1)
    assert summary(found) == {
        "Displacement": "1880.0 t",
        "KG": "4.085 m",
        "LCG": "28.489 m from aft",
        "GM": "1.390 m, with free surface",
        "Draught": "3.369 m aft, 3.109 m amidships, 2.849 m forward",
        "Trim": "0.520 m by the stern",
    }
    assert titles(found) == ["Weights", "Sinkage and trim", "Stability", "Form coefficients"]
    assert section(found, "Weights").rows[-1][0] == "Loaded"
    assert lines(section(found, "Sinkage and trim")) == [
        "Change of trim = moment aft of LCF/(100·MCT) = 800.00/(100 × 25) = 0.320 m by the stern",
        "Sinkage = added/(100·TPC) = 80.00/(100 × 6.4) = 0.125 m",
    ]
    assert lines(section(found, "Stability")) == [
        "Fluid KG = KG + ΣFSM/Δ = 4.085 + 47.00/1880.00 = 4.110 m",
        "GM = KM − fluid KG = 5.500 − 4.110 = 1.390 m",
    ]
    assert lines(section(found, "Form coefficients"))[0] == f"Block = Δ/(ρ·L·B·T) = {block:.3f}"


def test_what_is_unknown_is_said_to_be():
    found = loaded({"mass_t": 1800.0, "items": [CARGO]}, {})
    assert list(summary(found).values()) == ["1880.0 t", *["unknown"] * 5]
    assert titles(found) == ["Weights"]


def test_tpc_mct_and_lcf_are_estimated_from_her_size():
    found = loaded(without(WHOLE, "tpc_t_cm", "mct_tm_cm", "lcf_m"))
    assert found.afloat.draught_m == approx(3 + 80 / 600)
    assert found.afloat.trim_m == approx(0.2 + 80 * 13 / (100 * 60**2 * 12 / 1900))
    assert lines(section(found, "Sinkage and trim"))[:3] == [
        "TPC, estimated = L·B/120 = 60 × 12/120 = 6 t/cm",
        "MCT, estimated = L²·B/1900 = 60² × 12/1900 = 22.74 t·m/cm",
        "LCF, estimated = amidships",
    ]
    assert all(summary(found)[key].endswith(" (estimated)") for key in ("Draught", "Trim"))


def test_the_estimates_can_be_followed_in_feet_and_inches():
    with units_in_use("us"):
        step = section(loaded(without(WHOLE, "tpc_t_cm", "mct_tm_cm")), "Sinkage and trim")
    assert [line.result.split()[1] for line in step.lines] == ["LT/in", "ft·LT/in", "ft", "ft"]
    for line in step.lines[2:]:
        assert_follows(line)


@pytest.mark.parametrize(
    ("lacking", "item", "ship", "estimated"),
    [
        (["lcf_m"], {}, SHIP, True),
        (["lcf_m"], {"action": "move", "to_x_m": 40.0}, SHIP, False),
        (["lcf_m", "mct_tm_cm"], {}, {"lpp_m": 60.0}, False),
        (["tpc_t_cm"], {"mass_t": None}, SHIP, False),
    ],
)
def test_a_figure_is_an_estimate_only_if_it_rests_on_one(lacking, item, ship, estimated):
    found = loaded(without(WHOLE, *lacking) | {"items": [CARGO | item]}, ship)
    assert found.afloat.estimated is estimated


def test_a_move_needs_no_tpc_and_leaves_her_draught():
    moved = CARGO | {"action": "move", "to_x_m": 42.0}
    found = loaded(without(WHOLE, "tpc_t_cm", "lcf_m") | {"items": [moved]}, {})
    assert (found.afloat.draught_m, found.afloat.trim_m) == approx((3, 0.2 - 80 * 25 / 2500))


@pytest.mark.parametrize(("positive", "midships_m"), [("forward", -2.0), ("aft", 2.0)])
def test_without_lpp_she_trims_about_midships(positive, midships_m):
    ship = {"x_origin": "midships", "x_origin_m": 2.0, "x_positive": positive}
    loading = without(AFLOAT, "lcf_m") | {"items": [CARGO | {"x_m": midships_m}]}
    assert loaded(loading, ship).afloat.trim_m == approx(0.2)
    assert len(loaded(loading | {"lcf_m": midships_m}, ship).cautions) == 1
    assert "LCF as amidships" in loaded(loading | {"lcf_m": 0.0}, ship).cautions[0]


def test_what_is_discharged_takes_its_free_surface_with_it():
    oil = CARGO | {"fsm_tm": 30.0}
    gone = CARGO | {"action": "deduct", "mass_t": 10.0}
    assert loaded(START | {"items": [oil, gone, gone | {"fsm_tm": 12.0}]}).total.fsm_tm == 18
    assert loaded(START | {"items": [oil, gone | {"fsm_tm": 30.0}]}).total.fsm_tm == 0
    with pytest.raises(Impossible, match="more free surface"):
        loaded(START | {"items": [oil, gone | {"fsm_tm": 30.1}]})


def test_a_dinghy_may_be_light_and_shallow_but_must_be_left_afloat():
    def less(mass_t, draught_m):
        items = [{"name": "Crew", "action": "deduct", "mass_t": mass_t}]
        return loaded({"mass_t": 1.0, "draught_m": draught_m, "tpc_t_cm": 0.05, "items": items}, {})

    assert (less(0.5, 0.3).total.mass_t, less(0.5, 0.3).afloat.draught_m) == approx((0.5, 0.2))
    with pytest.raises(Impossible, match="more is discharged"):
        less(1.0, 0.3)
    with pytest.raises(Impossible, match=r"draught of −0\.010 m"):
        less(0.5, 0.09)


@pytest.mark.parametrize("key", ["draught_m", "tpc_t_cm", "mct_tm_cm"])
def test_a_draught_tpc_or_mct_is_something_to_start_from(key):
    assert loaded({key: AFLOAT[key]}).weights[0].name == "Start"
    with pytest.raises(Unknown):
        loaded({"km_m": 5.5})


ENDS = "For trim and the draughts at the ends: "


@pytest.mark.parametrize(
    ("lacking", "missing"),
    [
        ("vcg_m", "For KG and GM: her KG at the start (loading.vcg_m)."),
        ("lcg_m", "For LCG: her LCG at the start (loading.lcg_m)."),
        ("km_m", "For GM: KM, from"),
        ("mass_t", "For displacement, KG and LCG: her displacement"),
        ("draught_m", "For draughts: her draught amidships at the start (loading.draught_m)."),
        ("tpc_t_cm", "For draughts: TPC (loading.tpc_t_cm)."),
        ("trim_m", ENDS + "her trim at the start (loading.trim_m)."),
        ("mct_tm_cm", ENDS + "MCT (loading.mct_tm_cm)."),
        ("lcf_m", ENDS + "LCF (loading.lcf_m)."),
    ],
)
def test_each_input_that_is_left_out_is_asked_for_alone(lacking, missing):
    (found,) = loaded(without(WHOLE, lacking), {}).missing
    assert found.startswith(missing)


def test_a_load_is_asked_for_its_mass_and_place():
    weightless = loaded(WHOLE | {"items": [without(CARGO, "mass_t")]}).missing
    assert weightless[1].startswith("For draughts: the mass of every load.")
    stores = CARGO | {"name": "Stores"}
    unplaced = loaded(WHOLE | {"items": [stores, without(CARGO, "x_m")]}).missing
    assert unplaced[-1] == weightless[-1] == ENDS + "the mass and place (x_m) of every load."


def test_with_nothing_loaded_tpc_is_not_asked_for():
    (missing,) = loaded(START | {"trim_m": 0.2, "mct_tm_cm": 25.0}, {}).missing
    assert missing.startswith(
        "For draughts: her draught amidships at the start (loading.draught_m)."
    )


@pytest.mark.parametrize(
    ("ship", "given", "name", "source"),
    [
        ({}, {}, "Lightship, as approved", "(booklet.vcg_m)"),
        ({"displacement_t": 1750.0}, {}, "Lightship, as measured", "(from the lightship"),
        ({"displacement_t": 1750.0}, {"mass_t": 1800.0}, "Start", "(loading.vcg_m)"),
    ],
)
def test_kg_is_asked_of_whatever_she_starts_from(ship, given, name, source):
    found = loaded(given, ship, booklet={"mass_t": 1700.0})
    assert found.weights[0].name == name
    assert f"her KG at the start {source}" in found.missing[0]


def test_a_lightship_that_is_not_known_yet_is_no_start():
    with pytest.raises(Unknown, match=r"The lightship, which needs: .*mass of Paint"):
        loaded({}, {"displacement_t": 1750.0}, items=[{"name": "Paint"}])


def at_lcf(mass_t, action="add"):
    return {"items": [CARGO | {"x_m": 27.0, "mass_t": mass_t, "action": action}]}


def trimming(change_m):
    return {"items": [CARGO | {"action": "move", "to_x_m": 17 - change_m * 2500 / 80}]}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"km_m": 4.01, "items": []}, ""),
        ({"km_m": 3.99, "items": []}, "GM is not positive"),
        ({"trim_m": 5.9, "items": []}, ""),
        ({"trim_m": -6.1, "items": []}, "out of the water, so draughts, trim and GM do not hold"),
        (trimming(0.59), ""),
        (trimming(-0.61), "more than 1 % of Lpp"),
        (trimming(-0.59) | {"trim_m": 0.0}, ""),
        (at_lcf(0.59 * 640), ""),
        (at_lcf(0.61 * 640), "over a fifth"),
        (at_lcf(0.61 * 640, "deduct"), "over a fifth"),
    ],
)
def test_a_caution_comes_only_beyond_its_limit(changes, words):
    *cautions, last = loaded(WHOLE | changes).cautions
    assert [words in text for text in cautions] == ([True] if words else [])
    assert "no approved loading computer" in last
