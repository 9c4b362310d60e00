"""The printed calculation of KG."""

import numpy as np
import pytest

from analysis.errors import Impossible, Unknown
from stability.kg.kn_methods import build_levers
from stability.printed.kg import kg_steps, missing_for_kg
from tests import barge
from tests.stability.afloat.inputs import inclined, kn_curve

KN = {"kn": [kn_curve(2000.0), kn_curve(2400.0)]}


def steps(test, km_m=5.5, tables=None):
    return list(kg_steps(barge.plan({}, tables), km_m, test))


def cylinder(heels_deg):
    """She has KN = 5.5·sin φ, KG 4 m and a list of 1°, so that TCG is 1.5·tan 1°."""
    heel = np.radians(heels_deg)
    moments = 2214 * 1.5 * (np.tan(heel) - np.tan(heel[0]))
    levers = build_levers(lambda h: 5.5 * np.sin(h), moments, np.tan(heel - heel[0]), 2214, 1.0)
    fluid_m = {"classical": 4.0, "generalised": 4.01, "polar": 4.02}
    return inclined(heels_deg, levers=levers, fsm_tm=110.7, fluid_kg_m=fluid_m)


def test_the_classical_method_is_worked_from_the_slope():
    (step,) = steps(inclined(fsm_tm=110.7, levers=None))
    assert [str(line) for line in step.lines] == [
        "Slope of the plot = moment/tangent = 3321.00 t·m",
        "GM = slope/Δ = 3321.00/2214.00 = 1.5000 m",
        "KG = KM − GM − ΣFSM/Δ = 5.5000 − 1.5000 − 110.70/2214.00 = 3.9500 m",
    ]
    assert steps(inclined())[0].lines[2].numbers.endswith("− 0.00/2214.00")


def test_without_km_or_the_free_surfaces_the_working_stops_at_gm():
    assert steps(inclined(), km_m=None)[0].lines[-1].name == "GM"
    classical, from_kn = steps(inclined(fsm_tm=None))
    assert (classical.lines[-1].name, from_kn.lines) == ("GM", ())


def test_the_kn_methods_list_their_points_and_each_its_own_kg():
    step = steps(cylinder((1.0, 3.0, 5.0, -1.0, -3.0)))[1]
    sin_5, sin_4, cos_1 = np.sin(np.radians(5)), np.sin(np.radians(4)), np.cos(np.radians(1))
    figures = (5.5 * sin_5, 1.5 * sin_4 / cos_1, sin_5, 4 * sin_5, sin_4, 4 * sin_4)
    assert step.headings == ("Shift", "φ (°)", "KN (m)", "HZ (m)", "A", "B (m)", "C", "D (m)")
    assert step.rows[2] == ("2", "5.000", *(f"{each:.5f}" for each in figures))
    assert [str(line) for line in step.lines] == [
        "KG, generalised = slope of B on A − ΣFSM/Δ = 4.0100 − 110.70/2214.00 = 3.9600 m",
        "KG, polar = slope of D on C − ΣFSM/Δ = 4.0200 − 110.70/2214.00 = 3.9700 m",
    ]


@pytest.mark.parametrize(
    ("heels_deg", "words"),
    [((1.0, 3.0, 5.0, -1.0, -3.0), "a cubic"), ((1.0, 5.0, 1.0, -3.0, 1.0), "a straight line")],
)
def test_the_notes_name_the_curve_that_gave_tcg(heels_deg, words):
    assert f"from {words} of HZ on φ" in steps(cylinder(heels_deg))[1].notes[1]


@pytest.mark.parametrize(
    ("why", "words"),
    [
        (Unknown("the trim."), "need the trim."),
        (Impossible("kn", "no row."), "fail at kn: no row."),
    ],
)
def test_a_kn_table_that_gives_no_kg_says_why(why, words):
    test = inclined(levers=None, why_no_levers=why)
    assert steps(test, tables=KN)[1].notes == (f"The methods that use KN {words}",)
    assert len(steps(test, tables=KN | {"method": "polar"})) == 1


def test_only_the_chosen_method_asks_for_kn():
    test = inclined(levers=None, why_no_levers=Unknown("the trim."))
    polar = barge.plan({}, KN | {"method": "polar"})
    assert list(missing_for_kg(polar, 5.5, test)) == ["For the polar method: the trim."]
    assert list(missing_for_kg(polar, 5.5, inclined())) == []
    (missing,) = missing_for_kg(barge.plan(), None, test)
    assert "ship.km_m" in missing
