import math

import pytest
from pytest import approx

from config.loading import checked_plan, load_plan
from stability.practical.formulas import passengers_to_try
from stability.practical.result import judge_practical_test
from tests.stability.sheets import lines, small_plan
from tests.support import EXAMPLES

LAUNCH = load_plan(EXAMPLES / "practical.toml").model_dump(mode="json")


def tried(sections=None, **changes):
    data = LAUNCH | (sections or {}) | {"practical": LAUNCH["practical"] | changes}
    return judge_practical_test(checked_plan(data, "launch"))


def check(found, cause):
    (one,) = [each for each in found.checks if each.cause == f"practical_{cause}"]
    return one.verdict, one.measured


def test_the_example_passes():
    found = tried()
    assert found.passed
    assert found.heel_deg == approx(math.degrees(math.atan(248 / 2000)))
    assert found.freeboard_lost_percent == approx(100 * 0.24 / 0.81)


@pytest.mark.parametrize(
    ("changes", "passed"),
    [
        ({"to_port_pendulum_mm": 500 - 352.0}, True),
        ({"to_port_pendulum_mm": 500 - 353.0}, False),
        ({"to_port_port_m": 0.41}, True),
        ({"to_port_port_m": 0.409}, False),
        ({"to_port_port_m": 1.2, "to_port_starboard_m": 0.3}, False),
        ({"again_port_m": None}, None),
        ({"again_pendulum_mm": 560.0}, None),
        ({"to_starboard_starboard_m": 0.3, "to_port_pendulum_mm": None}, False),
    ],
)
def test_the_verdict(changes, passed):
    assert tried(**changes).passed is passed


def test_a_failure_suggests_fewer_passengers():
    assert "about 8" in tried(to_starboard_starboard_m=0.81 * 0.3).verdict


def test_nearly_empty_tanks_give_no_verdict():
    found = judge_practical_test(
        checked_plan(LAUNCH | {"soundings": [{"tank": "Fuel", "percent": 10.0}]}, "")
    )
    assert found.passed is None
    assert [c.cause for c in found.checks if c.verdict == "not met"] == ["practical_tanks"]


def test_another_plan_has_no_practical_test():
    assert judge_practical_test(small_plan()) is None


def test_the_worse_of_the_two_sides_is_judged():
    found = tried(to_port_pendulum_mm=200.0, to_port_port_m=0.492)
    assert found.as_json() == {
        "passed": True,
        "passengers": 12,
        "heel_deg": approx(math.degrees(math.atan(0.3 / 2))),
        "freeboard_lost_percent": approx(40),
    }
    assert check(found, "heel") == ("met", "8.5°")
    assert check(found, "freeboard") == ("met", "40.0 %")
    assert (found.verdict, found.missing) == ("Passed with 12 passengers.", ())


def test_the_return_to_upright_is_no_heeled_position():
    found = tried(again_pendulum_mm=900.0, again_port_m=0.1)
    assert (check(found, "heel"), check(found, "freeboard")) == (("met", "7.1°"), ("met", "29.6 %"))
    assert found.headline.startswith("No verdict: within the limits with 12 passengers")


def test_the_worse_side_is_that_which_loses_the_larger_share():
    low_port = {"upright_port_m": 0.5, "to_starboard_port_m": 0.45, "to_port_port_m": 0.45}
    assert tried(**low_port).freeboard_lost_percent == approx(100 * 0.24 / 0.81)


@pytest.mark.parametrize(("low", "high"), [("starboard", "port"), ("port", "starboard")])
@pytest.mark.parametrize("place", ["to_{}", "upright"])
@pytest.mark.parametrize(("left_m", "lost", "passed"), [(0.486, None, None), (0.324, 60, False)])
def test_one_side_alone_can_fail_her_but_not_pass_her(low, high, place, left_m, lost, passed):
    unread = dict.fromkeys([f"to_{high}_{high}_m", f"{place.format(low)}_{high}_m"])
    found = tried(**unread, **{f"upright_{low}_m": 0.81, f"to_{low}_{low}_m": left_m})
    assert (found.freeboard_lost_percent, found.passed) == (approx(lost), passed)


@pytest.mark.parametrize("unread", ["pendulum_length_m", "upright_pendulum_mm"])
def test_without_the_pendulum_there_is_no_heel_and_no_verdict(unread):
    found = tried(**{unread: None})
    assert (found.heel_deg, found.verdict) == (None, "No verdict yet: readings are missing.")
    assert check(found, "heel") == check(found, "return") == ("unknown", "not read")
    assert check(found, "freeboard") == ("unknown", "29.6 %")
    assert "pendulum" in found.missing[0]
    assert [line.name for line in found.steps[0].lines] == [
        "Freeboard lost to starboard",
        "Freeboard lost to port",
    ]


PORT_13_DEG = {"to_port_pendulum_mm": 500 - 2000 * math.tan(math.radians(13))}
AGAIN = "Failed. Reduce the number of passengers and test again."


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        (PORT_13_DEG, "Failed with 12 passengers. Test again with about 9."),
        ({"to_port_port_m": 0.4}, "Failed with 12 passengers. Test again with about 11."),
        (PORT_13_DEG | {"passengers": 1}, AGAIN),
        (PORT_13_DEG | {"passengers": None}, AGAIN),
    ],
)
def test_the_next_trial_has_fewer_passengers_in_proportion_to_the_excess(changes, verdict):
    assert tried(**changes).verdict == verdict


@pytest.mark.parametrize(
    ("loa_m", "judged", "passed"),
    [
        (14.99, ("met", "14.99 m"), True),
        (15.0, ("not met", "15 m"), None),
        (None, ("unknown", "not recorded"), True),
    ],
)
def test_it_is_for_craft_under_15_m(loa_m, judged, passed):
    found = tried({"ship": LAUNCH["ship"] | {"loa_m": loa_m}})
    assert (check(found, "length"), found.passed) == (judged, passed)


@pytest.mark.parametrize(
    ("percents", "judged"),
    [
        ((50.0, 80.0), ("met", "A 50 %, B 80 %")),
        ((49.0, 60.0), ("not met", "A 49 %, B 60 %")),
        ((None, 81.0), ("not met", "A ? %, B 81 %")),
        ((None, 60.0), ("unknown", "A ? %, B 60 %")),
        ((), ("unknown", "not recorded")),
    ],
)
def test_tanks_are_50_to_80_percent_full(percents, judged):
    soundings = [{"tank": n, "percent": p} for n, p in zip("AB", percents, strict=False)]
    found = tried({"soundings": soundings, "tanks": [{"name": s["tank"]} for s in soundings]})
    assert check(found, "tanks") == judged


@pytest.mark.parametrize(("again_mm", "verdict"), [(517.0, "met"), (482.0, "not met")])
def test_she_returns_within_half_a_degree(again_mm, verdict):
    """That is 17.5 mm on a pendulum of 2 m."""
    assert check(tried(again_pendulum_mm=again_mm), "return") == (verdict, "0.5°")


def test_the_readings_and_the_working_are_printed():
    (step,) = tried().steps
    assert step.rows == (
        ("Upright", "0.820", "0.810", "500", "0.0", "0.0"),
        ("Heeled to starboard", "1.060", "0.570", "748", "7.1", "29.6"),
        ("Heeled to port", "0.590", "1.040", "262", "6.8", "28.0"),
        ("Upright again", "0.820", "0.810", "502", "0.1", "0.0"),
    )
    assert lines(step) == [
        "Heel to starboard = atan(deflection/length) = atan(248/2000) = 7.1°",
        "Freeboard lost to starboard = 1 − heeled/upright = 1 − 0.570/0.810 = 29.6 %",
        "Heel to port = atan(deflection/length) = atan(238/2000) = 6.8°",
        "Freeboard lost to port = 1 − heeled/upright = 1 − 0.590/0.820 = 28.0 %",
    ]


def test_a_side_that_is_half_read_is_not_worked_out():
    (step,) = tried(to_port_pendulum_mm=None, to_port_starboard_m=None).steps
    assert [line.name for line in step.lines] == [
        "Heel to starboard",
        "Freeboard lost to starboard",
    ]


def test_the_next_trial_never_has_as_many_passengers():
    assert passengers_to_try(12, 1.0) == 11
