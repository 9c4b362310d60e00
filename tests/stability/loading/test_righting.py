"""The righting levers of the box barge, against the formula for vertical sides."""

import math

import pytest
from pytest import approx

from analysis.errors import Impossible
from config.hulls.plan_entry import resolve_hull
from stability.hydrostatics.from_hull import HullKn
from stability.loading import righting
from stability.loading.condition import compute_condition
from stability.printed.condition import condition_summary
from tests import barge
from tests.stability.sheets import section, small_plan, without

START = {"mass_t": 2214.0, "vcg_m": 4.0, "lcg_m": 30.0, "tcg_m": 0.0}
ANGLES = (5, 10, 20)
KN = barge.kn(3.0, ANGLES)


def gz_m(heel_deg, gm_m=1.5, tcg_m=0.0):
    heel = math.radians(heel_deg)
    return math.sin(heel) * (gm_m + 2 * math.tan(heel) ** 2) - abs(tcg_m) * math.cos(heel)


MS = KN | {"lever_m": [gz_m(heel, gm_m=0.0) for heel in ANGLES]}


def loaded(tables, **loading):
    return compute_condition(barge.plan({}, tables, loading=START | loading))


def notes(found):
    return section(found, "Righting levers").notes


def read_hull(folder, bow_m):
    """`bow_m` is her half breadth at the bow."""
    (folder / "box.csv").write_text(f"x,y,z\n0,6,0\n0,6,6\n60,{bow_m},0\n60,{bow_m},6\n")
    ship = {"name": "Barge", "lpp_m": 60.0, "breadth_m": 12.0}
    data = {"ship": ship, "hydrostatics": {"hull": {"file": "box.csv"}}}
    assert not resolve_hull(data, folder)
    return data["hydrostatics"] | {"rows": []}


@pytest.fixture(scope="module")
def hull(tmp_path_factory):
    return read_hull(tmp_path_factory.mktemp("hull"), 6)


@pytest.mark.parametrize(
    ("tables", "formula"),
    [({"kn": [KN]}, "GZ = KN − fluid KG·sin φ"), ({"ms": [MS]}, "GZ = MS + GM·sin φ")],
)
@pytest.mark.parametrize("tcg_m", [0.05, -0.05, 0.0, None])
def test_the_curve_is_for_the_side_on_which_g_lies(tables, formula, tcg_m):
    found = loaded(tables, tcg_m=tcg_m)
    levers_m = [gz_m(heel, tcg_m=tcg_m or 0) for heel in ANGLES]
    assert found.as_json()["gz"] == [
        {"heel_deg": heel, "gz_m": approx(m)} for heel, m in zip(ANGLES, levers_m, strict=True)
    ]
    first, *rest, last = notes(found)
    assert first == formula + (" − |TCG|·cos φ, towards her low side." if tcg_m else ".")
    assert [text[:16] for text in rest] == (["TCG is not known"] if tcg_m is None else [])
    assert last.endswith("is for this trim: level.")
    assert section(found, "Righting levers").rows[2][::2] == ("20", f"{levers_m[2]:.3f}")


def test_the_largest_lever_is_named_with_its_heel():
    falling = KN | {"heel_deg": [20, 70], "lever_m": [KN["lever_m"][2], 3.9]}
    summary = dict(condition_summary(loaded({"kn": [falling]}), ""))
    assert summary["Largest GZ listed"] == f"{gz_m(20):.3f} m at 20°"


@pytest.mark.parametrize(("lcg_m", "trim_m"), [(29.35, 0.4), (None, 0.0)])
def test_kn_is_read_at_her_trim_or_else_level(lcg_m, trim_m):
    higher = KN | {"trim_m": 1.0, "lever_m": [m + 0.1 for m in KN["lever_m"]]}
    found = loaded({"kn": [KN, higher]}, lcg_m=lcg_m)
    assert found.gz_m[10] == approx(gz_m(10) + 0.1 * trim_m)


def test_there_is_no_curve_without_kg_or_with_ms_without_km():
    assert loaded({"kn": [KN]}, vcg_m=None).righting is None
    no_km = [without(row, "km_m") for row in barge.table()]
    assert loaded({"ms": [MS], "rows": no_km}).righting is None
    by_hand = small_plan(loading=START | {"km_m": 5.5}, hydrostatics={"ms": [MS]})
    assert compute_condition(by_hand).gz_m[20] == approx(gz_m(20))


def test_the_hull_gives_the_curve_up_to_60_degrees(hull):
    """Half immersed, her section is cut through its centre: beyond 26.6° she floats on her side."""
    found = loaded(hull)
    assert list(found.gz_m) == [5, 10, 15, 20, 25, 30, 40, 50, 60]
    for heel_deg, lever_m in found.gz_m.items():
        heel = math.radians(heel_deg)
        on_her_side_m = math.cos(heel) * (2.5 - 0.25 / math.tan(heel) ** 2) - math.sin(heel)
        assert lever_m == approx(gz_m(heel_deg) if heel_deg < 26 else on_her_side_m, abs=0.0001)
    assert "KN is the hull's" in notes(found)[-1]


def test_the_hulls_curve_ends_where_she_finds_no_trim(hull, monkeypatch):
    def at_large_heel(self, heel_deg, kg_m):
        if heel_deg > 12:
            raise Impossible("hull", "no trim")
        return 1.0

    monkeypatch.setattr(HullKn, "at_large_heel", at_large_heel)
    assert list(loaded(hull).gz_m) == [5, 10]


def test_the_hull_holds_at_any_trim_and_passes_on_its_queries(hull):
    asked = hull | {"hull": hull["hull"] | {"queries": ["Is this her hull?"]}, "ms": [MS]}
    end, query, _ = loaded(asked, lcg_m=19.0).cautions
    assert (end, query) == ("One end is out of the water.", "Is this her hull?")


@pytest.mark.parametrize(("table_m", "lcg_m", "rise_m"), [(0, 28.05, 0.02), (1.2, 30.0, -0.02)])
def test_the_hull_corrects_the_booklets_kn_to_her_trim(hull, table_m, lcg_m, rise_m):
    """A trim of 1.2 m lifts B by t²/24T."""
    found = loaded(hull | {"kn": [KN | {"trim_m": float(table_m)}]}, lcg_m=lcg_m)
    assert found.gz_m == approx({h: gz_m(h, 1.5 + rise_m) for h in ANGLES}, abs=0.0003)
    assert found.righting.curve.trim_m == approx(1.2 - table_m, abs=0.001)
    assert "corrected to her trim by the hull" in notes(found)[-1]


def test_kn_that_the_hull_cannot_correct_is_not_said_to_be_corrected(hull, monkeypatch):
    def heel_to(*_):
        raise Impossible("hull", "no trim")

    monkeypatch.setattr(righting, "heel_to", heel_to)
    found = loaded(hull | {"kn": [KN]}, lcg_m=28.05)
    assert found.gz_m[20] == approx(gz_m(20))
    assert notes(found)[-1] == "KN is for this trim: level."


def test_kn_for_nearly_her_own_trim_is_hardly_changed_on_a_hull_with_a_narrow_bow(tmp_path):
    tapered = read_hull(tmp_path, 3)
    trim_m = loaded(tapered | {"ms": [MS]}, lcg_m=25.0).afloat.trim_m
    found = loaded(tapered | {"kn": [KN | {"trim_m": trim_m - 0.001}]}, lcg_m=25.0)
    assert trim_m > 1
    assert found.righting.curve.lever_m == approx(KN["lever_m"], abs=0.0001)
