"""Limits, and the advice that stands in for them, with the figures of docs/rules.md."""

from dataclasses import replace

import pytest

from analysis.quantities import ANGLE
from analysis.rules.limits import Limit, Profile, findings_of
from analysis.trial import Deviation

SILENT = Profile("silent", "Rules with no limits", {})
RANGE = Limit("4.2", min=2.0, max=5.0)


@pytest.mark.parametrize(
    ("key", "least", "most"),
    [
        ("survey_mass_percent", None, 2),
        ("survey_lcg_percent", None, 1),
        ("passenger_survey_years", None, 5),
        ("practical_heel_deg", None, 10),
        ("practical_freeboard_percent", None, 50),
        ("practical_length_m", None, 15),
        ("practical_tank_percent", 50, 80),
        ("deviation_percent", None, 3),
        ("gm_error_percent", None, 2),
        ("level_sum_mm", None, 5),
    ],
)
def test_where_the_rules_are_silent_the_programs_advice_applies(key, least, most):
    limit = SILENT.required(key)
    assert limit.holds(most) and not limit.holds(most + 0.01)
    assert limit.holds(least or 0) and limit.holds((least or 0) - 0.01) == (least is None)
    assert (SILENT.threshold(key), SILENT.clause(key)) == (most, "the program's advice")


def test_a_profiles_own_limit_takes_the_place_of_the_advice():
    yard = Profile("yard", "Yard", {"level_sum_mm": Limit("Yard 5.1", max=0.0)})
    assert (yard.threshold("level_sum_mm"), yard.clause("level_sum_mm")) == (0, "Yard 5.1")
    assert yard.limit("shifts") is None
    with pytest.raises(KeyError):
        yard.limit("shift")


@pytest.mark.parametrize(
    ("values", "share"),
    [
        ((2.0, 5.0), 0),
        ((3.0,), 0),
        ((), 0),
        ((1.5, 3.0), 0.5 / 2),
        ((3.0, 7.0), 2 / 5),
        ((1.5, 5.5), 0.5 / 2),
        ((5.001,), 0.001 / 5),
    ],
)
def test_a_breach_is_the_worst_share_beyond_a_bound(values, share):
    assert RANGE.breach(*values) == pytest.approx(share)


def test_a_bound_that_is_not_set_is_never_breached():
    assert (Limit("", min=2).breach(9), Limit("", max=5).breach(-9)) == (0, 0)


@pytest.mark.parametrize(
    ("limit", "quantity", "words"),
    [
        (RANGE, ANGLE, "2° to 5°"),
        (Limit("", max=0.5), ANGLE, "0.5° at most"),
        (Limit("", min=8.0), None, "8 or more"),
        (Limit("", min=0.0), None, "0 or more"),
    ],
)
def test_a_limit_is_put_in_words(limit, quantity, words):
    assert limit.describe(quantity) == words


@pytest.mark.parametrize(
    ("met", "now", "with_shifts_to_come"),
    [(True, "met", "met"), (False, "not met", "pending"), (None, "unknown", "unknown")],
)
def test_only_a_limit_that_is_not_met_waits(met, now, with_shifts_to_come):
    about = ("heel_range", "Heel", "2° to 5°", "6°", met)
    assert RANGE.judge(*about).verdict == now
    assert RANGE.judge(*about, pending=True).verdict == with_shifts_to_come


def test_a_finding_gives_the_advice_until_a_surveyor_accepts_the_breach():
    check = RANGE.judge("heel_range", "Heel", "2° to 5°", "6°", False, "Shift less.")
    accepted = replace(check, accepted=Deviation("heel_range", "Berg", "Wall-sided.", "Heel", "6°"))
    first, second = findings_of([check, replace(check, verdict="pending"), accepted])
    assert (first.message, first.open) == ("Heel: 6° (wanted: 2° to 5°). Shift less.", True)
    assert second.message.endswith("5°). Accepted by Berg: Wall-sided.") and not second.open
    assert first.clause == "4.2"
