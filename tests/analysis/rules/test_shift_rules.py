"""The number of shifts, the closing zero and the points between."""

import pytest
from pytest import approx

from analysis.rules.limits import Limit, Profile
from tests.analysis.rules.runs import (
    EIGHT_SHIFTS,
    IMO,
    NORWAY,
    judged,
    measured,
    predicted,
    with_points,
)

SIX_SHIFTS = EIGHT_SHIFTS[:7]


@pytest.mark.parametrize(
    ("make", "count", "subject", "verdict", "advice"),
    [
        (measured, 8, "Acceptable shifts", "met", ""),
        (measured, 7, "Acceptable shifts", "not met", "Repeat or add 1 more."),
        (measured, 5, "Acceptable shifts", "not met", "Repeat or add 3 more."),
        (predicted, 8, "Shifts", "met", ""),
        (predicted, 6, "Shifts", "not met", "Plan 2 more."),
    ],
)
def test_the_shifts_short_of_eight_are_counted(make, count, subject, verdict, advice):
    check = judged("too_few_shifts", make(EIGHT_SHIFTS[: count + 1]))
    assert (check.subject, check.measured, check.limit) == (subject, str(count), "8 or more")
    assert (check.verdict, check.advice, check.breach) == (verdict, advice, (8 - count) / 8)


def test_a_reading_without_a_move_is_explained_only_if_shifts_are_short():
    assert "only if a weight was moved" in judged("too_few_shifts", measured((0, 30, 30))).advice
    assert judged("too_few_shifts", measured((0, *EIGHT_SHIFTS))).advice == ""


@pytest.mark.parametrize(
    ("run", "verdict", "severity", "wanted", "advice"),
    [
        (measured(SIX_SHIFTS), "met", "action", "6 or more on a straight line", ""),
        (measured(), "met", "action", "8 or more", ""),
        (measured(SIX_SHIFTS[:-1]), "not met", "action", "8 or more", "Repeat or add 3 more."),
        (measured(SIX_SHIFTS, straight=False), "not met", "action", "8 or more", "Repeat or add 2"),
        (predicted(SIX_SHIFTS), "not met", "note", "8 or more", "if the plot is straight"),
    ],
)
def test_the_imo_code_allows_six_shifts_on_a_straight_plot(run, verdict, severity, wanted, advice):
    check = judged("too_few_shifts", run, IMO)
    assert (check.verdict, check.severity, check.limit) == (verdict, severity, wanted)
    assert advice in check.advice if advice else not check.advice


@pytest.mark.parametrize("cause", ["too_few_shifts", "return_to_zero", "spread"])
def test_a_limit_waits_for_the_last_shift(cause):
    verdicts = [judged(cause, measured((0, 60, -60), shifts_to_come=n)).verdict for n in (1, 0)]
    assert verdicts == ["pending", "not met"]


@pytest.mark.parametrize(("port", "starboard"), [(0.04, 0.05), (0.05, 0.04)])
@pytest.mark.parametrize(
    ("first", "last", "percent", "verdict"),
    [
        (0.0, 0.0, 0.0, "met"),
        (0.0005, 0.00202, 3.0, "met"),
        (0.0005, -0.00105, 3.1, "not met"),
        (0.0, 0.0045, 9.0, "not met"),
    ],
)
def test_the_closing_zero_may_be_off_the_first_by_three_percent_of_the_largest_heel(
    port, starboard, first, last, percent, verdict
):
    run = with_points(measured(port=port, starboard=starboard), 0, off_line_tan=first)
    check = judged("return_to_zero", with_points(run, 8, off_line_tan=last))
    assert percent == approx(100 * abs(last - first) / 0.05, abs=0.05)
    assert (check.measured, check.verdict) == (f"off by {percent} % of the largest heel", verdict)
    assert check.breach == approx(max(percent - 3, 0) / 3, abs=1e-5)


@pytest.mark.parametrize(
    ("wind", "words"),
    [({"steady_wind": True}, "steady wind allowed"), ({"wind_taken_out": True}, "wind gauge")],
)
def test_the_closing_zero_says_how_wind_was_allowed_for(wind, words):
    assert words in judged("return_to_zero", measured(**wind)).measured


@pytest.mark.parametrize(
    ("moments_tm", "closes"),
    [
        ((0, 60, -60, -5.9), True),
        ((0, 60, -60, 6.1), False),
        ((0, 60, 0, -60), False),
        ((*EIGHT_SHIFTS, 60), True),
        ((0, 30, 60, 30, -30, -60, -30, 0, 60), False),
    ],
)
def test_the_closing_zero_is_the_last_shift_or_one_from_the_eighth_on(moments_tm, closes):
    assert (judged("return_to_zero", measured(moments_tm)).verdict == "met") == closes


def test_of_two_closing_zeros_the_later_counts():
    run = with_points(measured((*EIGHT_SHIFTS, 60, 0, -60, 0)), 8, 10, off_line_tan=0.01)
    assert judged("return_to_zero", run).verdict == "met"


def test_rules_that_set_no_number_of_shifts_take_any_return_to_zero():
    profile = Profile("yard", "Yard", {"return_to_zero": Limit("Yard 3")})
    assert judged("return_to_zero", measured((0, 60, 0, -60)), profile).verdict == "met"


@pytest.mark.parametrize(("to_come", "verdict"), [(0, "met"), (4, "pending")])
def test_the_zero_halfway_is_not_the_closing_one(to_come, verdict):
    run = measured(EIGHT_SHIFTS[:5], shifts_to_come=to_come)
    assert judged("return_to_zero", run).verdict == verdict


def test_a_closing_zero_that_is_off_waits_for_a_repeat():
    run = with_points(measured(shifts_to_come=1), 8, off_line_tan=0.01)
    check = judged("return_to_zero", run)
    assert (check.verdict, check.measured) == ("pending", "off by 20.0 % of the largest heel")


@pytest.mark.parametrize(
    ("run", "profile", "found", "verdict", "severity"),
    [
        (predicted(), NORWAY, "planned", "met", "action"),
        (predicted(SIX_SHIFTS), NORWAY, "none planned", "not met", "action"),
        (predicted(SIX_SHIFTS), IMO, "none planned", "not met", "note"),
        (measured(SIX_SHIFTS), IMO, "waived: the plot is straight", "met", "action"),
        (measured(SIX_SHIFTS, straight=False), IMO, "no good one", "not met", "action"),
        (measured(port=0, starboard=0), NORWAY, "no good one", "not met", "action"),
    ],
)
def test_a_closing_zero_is_planned_waived_or_missed(run, profile, found, verdict, severity):
    check = judged("return_to_zero", run, profile)
    assert (check.measured, check.verdict, check.severity) == (found, verdict, severity)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("one_side_tm", "between"),
    [((4.1, 20, 35.9, 40), 3), ((3.9, 36.1, 40), 0), ((3, 5.9), 0), ((3, 6.1), 1), ((), 0)],
)
def test_a_point_between_lies_at_a_tenth_to_nine_tenths_of_its_sides_moment(
    side, one_side_tm, between
):
    moments_tm = [side * each for each in (0, -20, -40, -60, *one_side_tm)]
    check = judged("spread", measured(moments_tm))
    port, starboard = (2, between)[::side]
    assert check.measured == f"{port} to port, {starboard} to starboard"
    assert check.verdict == ("met" if between else "not met")
