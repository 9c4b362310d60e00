import numpy as np
import pytest

from config.profile import profile_from
from config.schema.plan import Plan
from stability.forecast.plan_checks import plan_checks
from tests import barge
from tests.stability.forecast.cases import BALLAST, TODAY

FIVE = (2.0, 16.0, 30.0, 44.0, 58.0)


def checks(plan):
    return plan_checks(plan, profile_from(None), TODAY)


def broken(plan):
    return {check.cause: check for check in checks(plan) if check.verdict == "not met"}


def tanks(*percents, breadth_m=4.0, **more):
    box = {"length_m": 30.0, "breadth_m": breadth_m, "height_m": 3.0, "density_t_m3": 1.0} | more
    return {
        "tanks": [{"name": f"T{n}"} | box for n, _ in enumerate(percents)],
        "soundings": [{"tank": f"T{n}", "percent": float(p)} for n, p in enumerate(percents)],
    }


def misread(index, by_m, xs=FIVE):
    places = barge.marks(xs=xs)
    places[index] |= {"port_m": 3 + by_m}
    return places


def test_an_empty_plan_meets_nothing_and_breaks_nothing():
    assert {c.verdict for c in checks(Plan.model_validate({"ship": {"name": "A"}}))} == {"unknown"}


@pytest.mark.parametrize(
    ("sections", "causes"),
    [
        (tanks(0, 20, 80), set()),
        (tanks(19), {"tank_level"}),
        (tanks(30, kind="double bottom"), {"tank_level"}),
        (tanks(98), {"tank_not_full"}),
        (tanks(25, 25, 25), {"slack_tanks"}),
        (tanks(100, breadth_m=5.0), {"tank_density"}),
        (tanks(50, expected_percent=90.0) | {"soundings": []}, {"tank_level"}),
        (
            tanks(50, pipe_height_m=3.0) | {"soundings": [{"tank": "T0", "ullage_m": 4.0}]},
            {"impossible_input"},
        ),
        ({"draughts": barge.marks(3.3, 2.7)}, set()),
        ({"draughts": barge.marks(3.31, 2.7)}, {"trim"}),
        ({"draughts": barge.marks(3.5, 2.5), "hydrostatics": {"rows": barge.table(1.0)}}, set()),
        ({"draughts": barge.marks(xs=(2.0, 58.0))}, {"draught_places"}),
        ({"draughts": barge.marks(xs=(0.0, 2.0, 58.0, 60.0))}, {"draught_places"}),
        ({"draughts": barge.marks(sag_m=0.04, xs=FIVE)}, set()),
        ({"draughts": misread(1, 0.2, (2.0, 30.0, 58.0))}, {"hog_or_sag"}),
        ({"draughts": barge.marks() + barge.marks(3.01, 3.01, when="after")}, set()),
        ({"draughts": barge.marks() + barge.marks(3.03, 2.97, when="after")}, {"draughts_changed"}),
        (
            {"draughts": [*barge.marks()[:2], barge.marks()[2] | {"name": "Aft marks"}]},
            {"draught_ends"},
        ),
        ({"ballast": BALLAST}, {"ballast_approval"}),
        ({"ballast": BALLAST | {"approval": "Letter 1"}}, set()),
        ({"checklist": {"bilges_dry": False}}, {"checklist"}),
        ({"conditions": {"water_depth_m": 3.2}}, {"water_depth"}),
    ],
)
def test_each_limit(sections, causes):
    assert set(broken(barge.plan(**sections))) == causes


@pytest.mark.parametrize("index", [1, 2, 3])
def test_one_side_misread_by_a_decimetre_is_named(index):
    found = broken(barge.plan(draughts=misread(index, 0.1)))["draught_misread"]
    suspects = found.measured.partition("suspect ")[2].split(" or ")
    assert f"x{FIVE[index]:g}" in suspects
    assert len(suspects) <= 2
    assert broken(barge.plan(draughts=misread(index, 0.2)))["draught_misread"].severity == "action"


def test_readings_as_good_as_stated_raise_no_alarm():
    rng = np.random.default_rng(1)
    for _ in range(100):
        places = [
            each | {side: 3 + rng.normal(0, 0.005) for side in ("port_m", "starboard_m")}
            for when in ("before", "after")
            for each in barge.marks(xs=FIVE, when=when)
        ]
        assert not broken(barge.plan(draughts=places))


@pytest.mark.parametrize(
    ("calibration", "day", "found"),
    [
        (None, None, [("calibration_missing", "note")]),
        ({"certificate": "C1", "expires": "2027-03-01"}, None, []),
        ({"certificate": "C1", "expires": "2027-02-28"}, None, [("calibration_expired", "action")]),
        (
            {"certificate": "C1", "expires": "2027-03-01"},
            "2027-03-02",
            [("calibration_expired", "action")],
        ),
    ],
)
def test_an_electronic_station_needs_a_valid_certificate_on_the_day(calibration, day, found):
    station = {
        "name": "a",
        "instrument": "inclinometer",
        "driver": "any",
        "calibration": calibration,
    }
    plan = Plan.model_validate(
        {"ship": {"name": "A"}, "general": {"date": day}, "stations": [station]}
    )
    assert [(check.cause, check.severity) for check in broken(plan).values()] == found


def test_a_bar_keel_counts_towards_the_water_that_she_needs():
    """Her marks show 3.3 m from the keel's underside, which leaves 0.3 m: too little at 4°."""
    plan = barge.plan(
        {"keel_m": 0.3}, draughts=barge.marks(3.3, 3.3), conditions={"water_depth_m": 3.6}
    )
    assert "0.30 m" in [check.measured for check in broken(plan).values()]
