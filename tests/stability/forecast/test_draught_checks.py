"""What the draughts show: her trim, too few places, a misreading, a change and shallow water."""

import math

import pytest

from stability.load_changes import LoadEffect
from tests import barge
from tests.stability.forecast.cases import IMO, NORWAY, US, judged, outcome, rules

FIVE = (2.0, 16.0, 30.0, 44.0, 58.0)
ENDS = (0.0, 30.0, 60.0)
WEIGHTS = [{"name": "A", "mass_t": 12.0, "y_m": -4.0}]


def read(draughts, profile=NORWAY, loads=None, **sections):
    return judged(barge.plan(draughts=draughts, **sections), profile, loads)


def freeboards(*xs):
    sides = {"port_m": 3.0, "starboard_m": 3.0, "depth_m": 6.0, "deck_thickness_m": 0.0}
    return [{"name": f"deck {x_m:g}", "kind": "freeboard", "x_m": x_m} | sides for x_m in xs]


@pytest.mark.parametrize(
    ("aft_m", "fore_m", "trims_m", "found"),
    [
        (3.3, 2.7, [0.0], ("1.00 % of Lpp", "met")),
        (2.55, 3.45, [0.0], ("1.50 % of Lpp", "not met")),
        (3.45, 2.55, [0.0, 0.6], ("0.50 % of Lpp", "met")),
    ],
)
def test_trim_is_counted_from_the_nearest_table(aft_m, fore_m, trims_m, found):
    checks = read(barge.marks(aft_m, fore_m), hydrostatics={"rows": barge.table(*trims_m)})
    assert outcome(checks["trim"]) == found


@pytest.mark.parametrize(
    ("profile", "draughts", "found", "verdict"),
    [
        (NORWAY, barge.marks(xs=(2.0, 58.0)) + freeboards(30.0), "3", "met"),
        (NORWAY, barge.marks(xs=(0.0, 2.0, 58.0)), "3, none amidships", "not met"),
        (NORWAY, barge.marks(xs=(2.0,)), "not recorded", "unknown"),
        (rules(draught_places=(4, None)), barge.marks(), "3", "not met"),
        (IMO, barge.marks(), "marks at 3, freeboards at 0", "met"),
        (IMO, freeboards(*FIVE), "marks at 0, freeboards at 5", "met"),
        (
            IMO,
            barge.marks(xs=(3.0, 57.0)) + freeboards(*FIVE[:4]),
            "marks at 2, freeboards at 4",
            "not met",
        ),
        (US, barge.marks() + freeboards(*FIVE[:4]), "marks at 3, freeboards at 4", "not met"),
        (US, freeboards(*FIVE), "marks at 0, freeboards at 5", "met"),
    ],
)
def test_places_are_counted_as_the_rules_count_them(profile, draughts, found, verdict):
    assert outcome(read(draughts, profile)["draught_places"]) == (found, verdict)


def test_places_read_only_after_the_shifts_do_not_add_to_those_before():
    draughts = barge.marks() + barge.marks(xs=(16.0, 44.0), when="after")
    assert read(draughts)["draught_places"].measured == "3"


def test_the_imo_code_takes_marks_or_freeboards():
    wanted = "freeboards at 5 or more"
    assert read(barge.marks(), US)["draught_places"].limit == wanted
    assert read(barge.marks(), IMO)["draught_places"].limit == f"marks at 3 or more, or {wanted}"


def test_a_craft_that_is_weighed_needs_no_draughts():
    lifts = [{"name": "Hook", "load_t": 9.0, "tare_t": 0.2}]
    assert "draught_places" not in read([], lifts=lifts)


@pytest.mark.parametrize(
    ("stated_m", "aft_m", "wanted", "found", "verdict"),
    [
        (0.012, 3.024, "within 24 mm", "+24 mm at x0", "met"),
        (0.012, 2.975, "within 24 mm", "−25 mm at x0", "not met"),
        (0.002, 2.990, "within 10 mm", "−10 mm at x0", "met"),
        (0.002, 3.011, "within 10 mm", "+11 mm at x0", "not met"),
        (0.012, 3.6, "within 24 mm", "+600 mm at x0", "not met"),
    ],
)
def test_a_draught_may_change_by_twice_its_uncertainty_or_a_centimetre(
    stated_m, aft_m, wanted, found, verdict
):
    draughts = barge.marks(xs=ENDS) + barge.marks(aft_m, xs=ENDS, when="after")
    check = read(draughts, uncertainty={"draught_m": stated_m})["draughts_changed"]
    assert (check.limit, *outcome(check)) == (wanted, found, verdict)


def test_a_new_place_after_the_shifts_is_set_against_the_first_waterline():
    after = barge.marks(3.23, 2.83, xs=(15.0,), when="after")
    assert read(barge.marks(3.2, 2.8) + after)["draughts_changed"].measured == "+30 mm at x15"


def test_a_load_that_came_aboard_explains_its_own_sinkage_and_trim():
    loads = LoadEffect(37.0, None, None, "hydrostatics", sinkage_m=0.05, trim_m=0.04)
    draughts = barge.marks(xs=ENDS) + barge.marks(3.07, 3.034, xs=ENDS, when="after")
    assert outcome(read(draughts, loads=loads)["draughts_changed"]) == (
        "+4 mm at x60, the changed loading allowed for",
        "met",
    )
    unknown = LoadEffect(37.0, None, None, "same KM")
    assert read(draughts, loads=unknown)["draughts_changed"].measured == "+70 mm at x0"


@pytest.mark.parametrize(("read_when", "lacking"), [("before", "after"), ("after", "before")])
def test_an_inclining_wants_draughts_before_and_after_and_a_survey_does_not(read_when, lacking):
    draughts = barge.marks(when=read_when)
    check = read(draughts, weights=WEIGHTS)["draughts_changed"]
    assert outcome(check) == (f"not read {lacking} the shifts", "unknown")
    assert "draughts_changed" not in read(draughts)


STATED = {"uncertainty": {"draught_m": 0.012}}
"""Twice this, and 0.1 mm for each of her 60 m, allow 30 mm."""


@pytest.mark.parametrize(
    ("off_mm", "found", "verdict", "severity"),
    [
        (14, "14 mm", "met", "note"),
        (-16, "16 mm; suspect x30", "not met", "note"),
        (29, "29 mm; suspect x30", "not met", "note"),
        (31, "31 mm; suspect x30", "not met", "action"),
    ],
)
def test_a_place_off_the_fit_is_a_note_and_at_twice_the_limit_asks_for_action(
    off_mm, found, verdict, severity
):
    """A parabola through five even places follows 17/35 of an error in the middle one."""
    places, read_m = barge.marks(xs=FIVE), 3 + off_mm / 1000 * 35 / 18
    places[2] |= {"port_m": read_m, "starboard_m": read_m}
    check = read(places, **STATED)["draught_misread"]
    assert (*outcome(check), check.severity) == (found, verdict, severity)
    assert check.limit == "15 mm at most"


@pytest.mark.parametrize(
    ("sag_m", "found"),
    [
        (0.089, ("89 mm of sag", "met")),
        (0.091, ("91 mm of sag", "not met")),
        (-0.089, ("89 mm of hog", "met")),
        (-0.091, ("91 mm of hog", "not met")),
    ],
)
def test_she_may_hog_or_sag_by_a_thousandth_of_her_length_more_than_a_misreading(sag_m, found):
    check = read(barge.marks(sag_m=sag_m, xs=ENDS), **STATED)["hog_or_sag"]
    assert (outcome(check), check.limit) == (found, "90 mm at most")


@pytest.mark.parametrize("tangent", [0.0, 0.007, -0.007])
@pytest.mark.parametrize(("twist_mm", "verdict"), [(29, "met"), (31, "not met")])
def test_two_places_must_show_the_same_list(tangent, twist_mm, verdict):
    aft, fore = barge.marks(xs=(2.0, 58.0), tangent=tangent, breadth_m=12.0)
    aft["starboard_m"] += twist_mm / 1000
    fore["port_m"] += twist_mm / 1000
    check = read([aft, fore], **STATED)["draught_list"]
    assert (*outcome(check), check.limit) == (f"{twist_mm} mm", verdict, "30 mm at most")


@pytest.mark.parametrize("side", ["port_m", "starboard_m"])
def test_one_place_in_five_is_off_the_common_list_by_four_fifths_of_its_error(side):
    places = barge.marks(xs=FIVE, breadth_m=12.0)
    places[1][side] += 0.05
    assert outcome(read(places, **STATED)["draught_list"]) == ("40 mm", "not met")


def test_gross_misreadings_are_given_to_the_millimetre():
    assert read(barge.marks(sag_m=-0.7, xs=ENDS))["hog_or_sag"].measured == "700 mm of hog"
    places = barge.marks(xs=FIVE)
    places[2] |= {"port_m": 4.4, "starboard_m": 4.4}
    assert read(places)["draught_misread"].measured == f"{1400 * 18 // 35} mm; suspect x30"
    aft, fore = barge.marks(xs=(2.0, 58.0), breadth_m=12.0)
    assert read([aft | {"port_m": 4.4}, fore])["draught_list"].measured == "700 mm"


def test_one_place_of_known_breadth_has_nothing_to_differ_from():
    assert "draught_list" not in read(barge.marks(tangent=0.007))


@pytest.mark.parametrize(
    ("name", "x_m", "wrong"),
    [
        ("Stern", 37.0, True),
        ("Aft of the hatch", 35.0, False),
        ("Fwd marks", 23.0, True),
        ("Fwd of the hatch", 25.0, False),
        ("Bow", 50.0, False),
        ("AP", 10.0, False),
        ("Forepeak", 10.0, False),
    ],
)
def test_a_place_named_for_the_other_end_is_queried_unless_it_is_amidships(name, x_m, wrong):
    check = read(barge.marks() + barge.marks(xs=(x_m,), name=name)).get("draught_ends")
    assert (check and outcome(check)) == (
        (f"{name} at the other end", "not met") if wrong else None
    )


@pytest.mark.parametrize("datum", ["baseline", "keel"])
@pytest.mark.parametrize(
    ("aft_m", "fore_m", "rake_m"), [(3.5, 2.9, 0.4), (3.1, 3.5, 0.4), (3.5, 3.2, 0.0)]
)
def test_the_water_under_her_is_counted_from_her_deepest_mark(datum, aft_m, fore_m, rake_m):
    plan = barge.plan(
        {"keel_m": 0.15, "rake_m": rake_m},
        {"datum": datum},
        draughts=barge.marks(aft_m, fore_m),
        conditions={"water_depth_m": 4.7},
    )
    assert judged(plan)["water_depth"].measured == "1.20 m"


def test_a_ship_that_sags_is_deepest_amidships():
    checks = read(barge.marks(sag_m=0.07, xs=ENDS), conditions={"water_depth_m": 4.0})
    assert checks["water_depth"].measured == "0.93 m"


@pytest.mark.parametrize(("depth_m", "verdict"), [(3.42, "met"), (3.41, "not met")])
def test_her_bilge_must_clear_the_bottom_at_four_degrees(depth_m, verdict):
    check = read(barge.marks(), conditions={"water_depth_m": depth_m})["water_depth"]
    assert check.limit == f"more than {6 * math.sin(math.radians(4)):.2f} m"
    assert check.verdict == verdict


def test_without_her_breadth_she_must_only_float():
    plan = barge.plan({"breadth_m": None}, conditions={"water_depth_m": 3.01})
    assert outcome(judged(plan)["water_depth"]) == ("0.01 m", "met")


@pytest.mark.parametrize(
    ("depth_m", "found"), [(7.46, ("7.5 m", "met")), (None, ("not recorded", "unknown"))]
)
def test_the_imo_code_wants_the_depth_of_water_recorded(depth_m, found):
    checks = read([], IMO, conditions={"water_depth_m": depth_m})
    assert outcome(checks["water_depth_recorded"]) == found
