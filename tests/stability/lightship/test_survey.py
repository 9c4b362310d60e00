"""A lightweight survey against a booklet of 500 t with LCG at 24 m, in a ship of 50 m."""

from datetime import date

import pytest
from pytest import approx

from stability.printed.survey import describe_survey, survey_section
from stability.survey.verdict import judge_survey
from tests.stability.sheets import lines, small_plan

BOOKLET = {"mass_t": 500.0, "lcg_m": 24.0}


def surveyed(ship=None, booklet=BOOKLET, **sections):
    return small_plan({"lpp_m": 50.0} | (ship or {}), booklet=booklet, **sections)


def verdict(mass_t=500.0, lcg_m=24.0, u95_t=None, inclined=False, sound=True, **plan):
    return judge_survey(surveyed(**plan), mass_t, lcg_m, u95_t, inclined, sound)


def test_changes_are_in_percent_of_the_approved_mass_and_of_lpp():
    change = verdict(507.0, 23.8).deviation
    assert (change.mass_percent, change.lcg_percent) == approx((1.4, -0.4))


@pytest.mark.parametrize(
    ("mass_t", "lcg_m", "reincline"),
    [
        (510.0, 24.5, False),
        (490.0, 23.5, False),
        (510.1, 24.0, True),
        (489.9, 24.0, True),
        (500.0, 24.51, True),
        (500.0, 23.49, True),
        (510.1, None, True),
        (None, 24.51, True),
        (500.0, None, None),
        (None, 24.0, None),
        (None, None, None),
    ],
)
def test_she_is_inclined_again_beyond_2_percent_of_mass_or_1_of_lpp(mass_t, lcg_m, reincline):
    assert verdict(mass_t, lcg_m).reincline is reincline


@pytest.mark.parametrize(
    "given",
    [
        {"booklet": {"mass_t": 500.0}},
        {"booklet": {"lcg_m": 24.0}},
        {"ship": {"lpp_m": None}},
        {"inclined": True},
        {"sound": False},
    ],
)
def test_only_a_sound_and_complete_survey_has_a_verdict(given):
    found = verdict(509.0, u95_t=3.0, **given)
    assert (found.reincline, found.near_limit) == (None, False)


@pytest.mark.parametrize("mass_t", [507.0, 513.0, 493.0, 487.0])
@pytest.mark.parametrize(("u95_t", "near"), [(2.99, False), (3.01, True), (None, False)])
def test_a_mass_3_t_from_its_limit_is_near_it_if_the_interval_is_wider(mass_t, u95_t, near):
    found = verdict(mass_t, u95_t=u95_t)
    assert found.near_limit is near
    assert ("nearer to its limit" in describe_survey(found)) is near


@pytest.mark.parametrize(
    ("kind", "years", "day", "due"),
    [
        ("passenger", None, "2027-03-29", date(2032, 3, 29)),
        ("passenger", 3, "2027-03-29", date(2030, 3, 29)),
        ("tug", 10, "2028-02-29", date(2038, 2, 28)),
        ("tug", None, "2027-03-29", None),
        ("passenger", None, None, None),
    ],
)
def test_a_passenger_ship_is_surveyed_every_five_years_unless_stated(kind, years, day, due):
    found = verdict(ship={"kind": kind}, booklet={"survey_years": years}, general={"date": day})
    assert found.next_due == due


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"mass_t": 520.0}, "A new inclining test is required."),
        ({}, "Within the limits: the approved booklet stands."),
        ({"lcg_m": None}, "No verdict against the approved booklet yet."),
        ({"inclined": True}, ""),
    ],
)
def test_the_verdict_in_words(given, words):
    assert describe_survey(verdict(**given)) == words


def printed(plan, mass_t=507.0, lcg_m=23.8):
    found = judge_survey(plan, mass_t, lcg_m, None, False, True)
    return survey_section(plan, found, mass_t, lcg_m, None)


def test_her_lightships_are_listed_by_date_with_the_changes_worked_out():
    plan = surveyed(
        {"kind": "passenger"},
        BOOKLET | {"vcg_m": 3.1, "date": "2021-05-06"},
        general={"date": "2027-03-29"},
        history=[
            {"date": "2020-01-02", "mass_t": 499.0, "lcg_m": 24.1, "vcg_m": 3.2, "note": "Bergen"},
            {"date": "2015-01-02", "kind": "inclining", "mass_t": 480.0},
            {"kind": "calculation"},
        ],
    )
    step = printed(plan)
    assert step.rows == (
        ("Calculation", "?", "?", "?", "?"),
        ("Inclining", "2015-01-02", "480.00", "?", "?"),
        ("Survey: Bergen", "2020-01-02", "499.00", "24.100", "3.200"),
        ("Approved booklet", "2021-05-06", "500.00", "24.000", "3.100"),
        ("Now", "2027-03-29", "507.00", "23.800", "?"),
    )
    assert step.totals == (4,)
    mass, lcg = lines(step)
    assert mass.endswith("= 507.00/500.00 − 1 = 1.40 % (limit ±2 %, SOLAS II-1/5)")
    assert lcg.endswith("= (23.800 − 24.000)/50 = −0.40 % (limit ±1 %, SOLAS II-1/5)")
    assert step.notes[0].startswith("Within the limits")
    assert step.notes[1].endswith("due by 2032-03-29.")


def test_a_change_that_is_unknown_is_not_worked_out():
    assert not printed(surveyed(), None, None).lines
    bare = printed(surveyed(booklet={}))
    assert ([row[0] for row in bare.rows], bare.lines) == (["Now"], ())
