"""Limits that a plan and the day's entries show, and the readings of heel do not."""

import datetime
import math
import re
from collections.abc import Iterator
from dataclasses import replace

from analysis.errors import Impossible
from analysis.quantities import DENSITY, LENGTH, PERCENT, SMALL_LENGTH
from analysis.rules.limits import ADVICE, ADVICE_NOTE, Profile
from analysis.trial import Check
from analysis.wording import join_names
from config.schema.aboard import Sounding
from config.schema.plan import Plan
from config.schema.report_form import Checklist
from stability.afloat import waterline as draughts
from stability.afloat.floating_condition import (
    FloatingCondition,
    find_floating_condition,
)
from stability.afloat.waterline import Waterline
from stability.forecast.hull_checks import check_hull
from stability.forecast.input_checks import check_inputs
from stability.forecast.table_checks import check_tables
from stability.hydrostatics.booklet import trim_beyond_m
from stability.lightship.aboard import (
    TankState,
    ballast_lines,
    item_lines,
    people_lines,
    tank_state,
    weight_lines,
)
from stability.load_changes import LoadEffect
from stability.weight_list import known_sum

_NOT_RECORDED = "not recorded"
_NEARLY_FULL_PERCENT = 95


def plan_checks(
    plan: Plan, profile: Profile, today: datetime.date, loads: LoadEffect | None = None
) -> tuple[Check, ...]:
    """What is not recorded is "unknown". The floating condition names impossible draughts.

    `loads` have come or gone since the draughts, so those read afterwards may differ by as much.
    """
    afloat = find_floating_condition(plan)
    tanks, problems = _find_tank_states(plan, afloat)
    impossible = [
        ADVICE.judge("impossible_input", "Impossible input", "none", problem.rstrip("."), False)
        for problem in problems
    ]
    return (
        *impossible,
        *_check_trim(plan, profile, afloat),
        *check_tables(plan, afloat),
        *check_hull(plan, afloat.entry),
        *_check_densities(profile, afloat, tanks),
        *_check_places(plan, profile, afloat),
        *_check_draughts(plan, afloat, loads),
        *_check_tank_levels(profile, tanks),
        *_check_empty_tanks(plan, profile, tanks),
        *_check_missing_mass(plan, profile, afloat, tanks),
        *_check_certificates(plan, profile, today),
        *_check_surroundings(plan, profile, afloat),
        *check_inputs(plan, afloat),
    )


def _find_tank_states(plan: Plan, afloat: FloatingCondition) -> tuple[list[TankState], list[str]]:
    """As sounded. A tank not sounded yet is taken as the plan expects it, and has no sounding."""
    soundings = {each.tank: each for each in plan.soundings}
    states, problems = [], []
    for tank in plan.tanks:
        read = soundings.get(tank.name)
        try:
            expected = Sounding(tank=tank.name, percent=tank.expected_percent)
            state = tank_state(plan, tank, read or expected, afloat.trim_m, afloat.initial_list_deg)
            states.append(replace(state, sounding=read))
        except Impossible as error:
            states.append(TankState(tank, read))
            problems.append(str(error))
    return states, problems


def _check_trim(plan: Plan, profile: Profile, afloat: FloatingCondition) -> Iterator[Check]:
    if not (limit := profile.limit("trim_percent")):
        return
    found, met = _NOT_RECORDED, None
    if plan.hydrostatics.hull:
        found, met = "none: the hull is floated at her own trim", True
    elif afloat.trim_m is not None and plan.ship.lpp_m:
        percent = round(100 * trim_beyond_m(plan, afloat.trim_m) / plan.ship.lpp_m, 6)
        found, met = f"{percent:.2f} % of Lpp", limit.holds(percent)
    advice = "Trim her, or give hydrostatics for the real trim."
    yield limit.judge(
        "trim", "Trim beyond the table's", limit.describe(PERCENT), found, met, advice
    )


def _check_densities(
    profile: Profile, afloat: FloatingCondition, tanks: list[TankState]
) -> Iterator[Check]:
    if limit := profile.limit("water_density"):
        density = afloat.density_t_m3
        found = DENSITY.format(density) if density else _NOT_RECORDED
        yield limit.judge(
            "water_density", "Water density", "measured", found, bool(density) or None
        )
    if not tanks or not (limit := profile.limit("tank_density_percent")):
        return
    liquid_t = known_sum(tank.mass_t for tank in tanks)
    assumed = [t for t in tanks if t.percent != 0 and not (t.sounding and t.sounding.density_t_m3)]
    found, met = _NOT_RECORDED, None
    if liquid_t is not None and afloat.displacement_t:
        percent = 100 * liquid_t / afloat.displacement_t
        found, met = f"tanks hold {percent:.0f} %", True
        if assumed and not limit.holds(percent):
            found += f"; not measured in {join_names([each.tank.name for each in assumed])}"
            met = False if any(each.sounding for each in assumed) else None
    wanted = f"measured above {limit.max:g} % of displacement"
    advice = "Measure each density and enter it with the sounding."
    yield limit.judge("tank_density", "Density of tank contents", wanted, found, met, advice)


def _check_places(plan: Plan, profile: Profile, afloat: FloatingCondition) -> Iterator[Check]:
    """Rules that give a number of freeboards count them apart from the marks."""
    marks, freeboards = profile.limit("draught_places"), profile.limit("freeboard_places")
    line, limit = afloat.waterline, freeboards or marks
    if limit is None or plan.lifts:
        return
    read = [each for each in afloat.reduced if line and each.place in line.places]
    if freeboards:
        at_deck = len({each.place.x_m for each in read if each.read.kind == "freeboard"})
        at_marks = len({each.place.x_m for each in read if each.read.kind != "freeboard"})
        found = f"marks at {at_marks}, freeboards at {at_deck}"
        wanted = f"freeboards at {freeboards.describe()}"
        enough = freeboards.holds(at_deck) or bool(marks and marks.holds(at_marks))
        advice = "Read more freeboards, on both sides."
        if marks:
            wanted = f"marks at {marks.describe()}, or {wanted}"
            advice = "Read the marks fore, amidships and aft, or more freeboards, on both sides."
    else:
        count = len({each.place.x_m for each in read})
        found, wanted, enough = str(count), limit.describe(), limit.holds(count)
        advice = "Read marks fore and aft and freeboards amidships, on both sides."
    if line is None:
        found = _NOT_RECORDED
    elif line.shape == "line":
        found, enough = f"{found}, none amidships", False
    met = enough if line else None
    yield limit.judge("draught_places", "Places of draught", wanted, found, met, advice)


def _check_draughts(
    plan: Plan, afloat: FloatingCondition, loads: LoadEffect | None
) -> Iterator[Check]:
    line = afloat.waterline
    if line is None:
        return
    # Twice the stated ± of one reading: honest readings, averaged over two sides, stay inside it.
    allowed_m = max(2 * plan.uncertainty.draught_m, 0.01)
    yield from _check_misread(line, allowed_m + line.lpp_m / 10_000)
    found, met = (
        "not read after the shifts" if afloat.before else "not read before the shifts",
        None,
    )
    if changes := _find_draught_changes_m(afloat, loads):
        name = max(changes, key=lambda key: abs(changes[key]))
        met = abs(changes[name]) <= allowed_m + 1e-9
        found = f"{SMALL_LENGTH.format(1000 * changes[name], signed=True)} at {name}"
        if loads and loads.sinkage_m is not None:
            found += ", the changed loading allowed for"
    if plan.weights or plan.ballast or changes:
        advice = "Read it again. If it is right, find what came aboard, went ashore or leaked."
        wanted = f"within {SMALL_LENGTH.format(1000 * allowed_m)}"
        yield ADVICE.judge(
            "draughts_changed", "Draughts after the shifts", wanted, found, met, advice
        )


def _find_draught_changes_m(
    afloat: FloatingCondition, loads: LoadEffect | None
) -> dict[str, float]:
    if afloat.before is None:
        return {}
    before = {place.name: place.mean_m for place in afloat.before.places}
    return {
        each.place.name: each.place.mean_m
        - before.get(each.place.name, afloat.before.draught_m(each.place.x_m))
        - (loads.sinkage_at_m(each.place.x_m, afloat.before.lpp_m) if loads else 0.0)
        for each in afloat.reduced
        if each.read.when == "after"
    }


def _check_misread(line: Waterline, allowed_m: float) -> Iterator[Check]:
    again = "Read again, and check position, depth and keel there."
    if names := draughts.suspects(line):
        off_m = max(map(abs, line.residuals_m))
        met = off_m <= allowed_m / 2
        found = SMALL_LENGTH.format(1000 * off_m) + (
            "" if met else f"; suspect {' or '.join(names)}"
        )
        wanted = f"{SMALL_LENGTH.format(500 * allowed_m)} at most"
        limit = ADVICE if off_m > allowed_m else ADVICE_NOTE
        advice = f"{again} If they cannot be read better, state a larger uncertainty for draughts."
        yield limit.judge("draught_misread", "Draught off the fit", wanted, found, met, advice)
    if line.shape != "line":
        most_m = allowed_m + line.lpp_m / 1000
        found = SMALL_LENGTH.format(1000 * abs(line.sag_m))
        found += " of sag" if line.sag_m >= 0 else " of hog"
        advice = "A misread mark looks like this. Read again, and at more places."
        wanted = f"{SMALL_LENGTH.format(1000 * most_m)} at most"
        yield ADVICE_NOTE.judge(
            "hog_or_sag", "Hog or sag", wanted, found, abs(line.sag_m) <= most_m, advice
        )
    wide = {p.name: (p.starboard_m - p.port_m, p.breadth_m) for p in line.places if p.breadth_m}
    if len(wide) > 1:
        tangent = math.tan(math.radians(draughts.list_deg(line.places) or 0.0))
        off_m = max(abs(difference - tangent * breadth) for difference, breadth in wide.values())
        found, wanted = (
            SMALL_LENGTH.format(1000 * off_m),
            f"{SMALL_LENGTH.format(1000 * allowed_m)} at most",
        )
        subject = "Port and starboard off the common list"
        yield ADVICE_NOTE.judge("draught_list", subject, wanted, found, off_m <= allowed_m, again)
    wrong = [
        place.name
        for place in line.places
        if re.match(
            r"(aft|stern|ap)\b" if place.x_m > 0.6 * line.lpp_m else r"(fore|forward|fwd|bow|fp)\b",
            place.name.lower(),
        )
        and abs(place.x_m / line.lpp_m - 0.5) > 0.1
    ]
    if wrong:
        advice = "Check their positions and the origin of lengths: her trim may be reversed."
        found = f"{join_names(wrong)} at the other end"
        yield ADVICE.judge("draught_ends", "Places of draught", "as named", found, False, advice)


def _check_tank_levels(profile: Profile, tanks: list[TankState]) -> Iterator[Check]:
    slack = [tank for tank in tanks if tank.slack]
    if limit := profile.limit("slack_tanks"):
        unknown = not tanks or any(tank.percent is None for tank in tanks)
        met = False if not limit.holds(len(slack)) else None if unknown else True
        found = (
            f"{len(slack)}: {join_names([each.tank.name for each in slack])}" if slack else "none"
        )
        found = _NOT_RECORDED if met is None and not slack else found
        advice = "Empty them or press them up."
        yield limit.judge("slack_tanks", "Slack tanks", limit.describe(), found, met, advice)
    for each in slack:
        percent, subject = each.percent or 0.0, f"Tank {each.tank.name}"
        found = f"{percent:.1f} % full" + ("" if each.sounding else ", as expected")
        key = "deep_tank_fill_percent" if each.tank.kind == "deep" else "double_bottom_fill_percent"
        if percent >= _NEARLY_FULL_PERCENT and (limit := profile.limit("full_tank_percent")):
            advice = "Press it up until it overflows, or lower it."
            wanted = f"{limit.min:g} % to count as full"
            yield limit.judge("tank_not_full", subject, wanted, found, limit.holds(percent), advice)
        elif limit := profile.limit(key):
            advice = "Its free surface changes as she heels. Empty it, fill it or bring it within."
            wanted = f"{limit.min or 0:g}–{limit.max or 100:g} % if slack"
            yield limit.judge("tank_level", subject, wanted, found, limit.holds(percent), advice)


def _check_empty_tanks(plan: Plan, profile: Profile, tanks: list[TankState]) -> Iterator[Check]:
    if not (limit := profile.limit("empty_tanks")):
        return
    wet, consent = [each.tank.name for each in tanks if each.percent], plan.general.tank_consent
    found, met = _NOT_RECORDED, None
    if wet:
        found, met = f"liquid in {join_names(wet)}; consent: {consent or 'none'}", bool(consent)
    elif tanks and all(each.percent == 0 for each in tanks):
        found, met = "all empty", True
    advice = "Empty them, or get the authority's consent and enter its reference."
    yield limit.judge("tanks_not_empty", "Tanks", "empty, or with consent", found, met, advice)


def _check_missing_mass(
    plan: Plan, profile: Profile, afloat: FloatingCondition, tanks: list[TankState]
) -> Iterator[Check]:
    if not (limit := profile.limit("missing_mass_percent")):
        return
    lines = [*item_lines(plan), *people_lines(plan), *weight_lines(plan), *ballast_lines(plan)]
    changes = [each.added_t for each in (*lines, *(tank.line(-1) for tank in tanks))]
    lightship_t = known_sum([afloat.displacement_t, *changes])
    missing_t = known_sum(item.mass_t for item in plan.items if item.action == "add")
    found, met = _NOT_RECORDED, None
    if missing_t is not None and lightship_t is not None and lightship_t > 0:
        percent = round(100 * missing_t / lightship_t, 1)
        found, met = f"{PERCENT.format(percent)} of the lightship", limit.holds(percent)
    advice = "Complete her before the test."
    yield limit.judge("missing_mass", "Mass to add", limit.describe(PERCENT), found, met, advice)


def _check_certificates(plan: Plan, profile: Profile, today: datetime.date) -> Iterator[Check]:
    if plan.weights and (limit := profile.limit("weight_certificates")):
        lacking = [weight.name for weight in plan.weights if not weight.certificate]
        found = f"not recorded for {join_names(lacking)}" if lacking else "all recorded"
        met = None if lacking else True
        yield limit.judge("weight_certificate", "Weight certificates", "one each", found, met)
    if (water := plan.ballast) and (limit := profile.limit("ballast_approval")):
        advice = "Get the authority's approval beforehand, and enter its reference."
        found, met = water.approval or "none", bool(water.approval)
        yield limit.judge(
            "ballast_approval", "Ballast as test weight", "approved", found, met, advice
        )
    if not (limit := profile.limit("calibration_certificates")):
        return
    day = plan.general.date or today
    for station in (s for s in plan.heel_stations if not s.typed or s.instrument == "inclinometer"):
        record, subject = station.calibration, f"Calibration of {station.name}"
        advice = "Enter its certificate in the plan, or calibrate it (incline calibrate)."
        if record and record.expires and record.expires < day:
            found = f"expired on {record.expires}"
            yield limit.judge("calibration_expired", subject, "valid", found, False, advice)
        elif record and record.certificate:
            found = record.certificate + (f", until {record.expires}" if record.expires else "")
            yield limit.judge("calibration_expired", subject, "valid", found, True)
        else:
            note = replace(limit, severity="note")
            yield note.judge(
                "calibration_missing", subject, "valid", "no certificate", False, advice
            )


def _check_surroundings(plan: Plan, profile: Profile, afloat: FloatingCondition) -> Iterator[Check]:
    answers = vars(plan.checklist)
    refused = [key for key, answer in answers.items() if answer is False]
    confirmed = sum(answer is True for answer in answers.values())
    found = f"{confirmed} of {len(answers)} confirmed"
    advice = " ".join(f"Not so: {Checklist.model_fields[key].description}" for key in refused)
    met = False if refused else True if confirmed == len(answers) else None
    yield ADVICE_NOTE.judge("checklist", "Checklist", "all confirmed", found, met, advice)
    depth_m, line, ship = plan.conditions.water_depth_m, afloat.waterline, plan.ship
    if limit := profile.limit("water_depth"):
        found, met = (LENGTH.format(depth_m, 1), True) if depth_m else (_NOT_RECORDED, None)
        yield limit.judge("water_depth_recorded", "Depth of water", "recorded", found, met)
    if depth_m is not None and line:
        keel_m = (ship.keel_m or 0.0) if plan.hydrostatics.datum == "baseline" else 0.0
        ends_m = (line.aft_m + ship.rake_m / 2, line.fore_m - ship.rake_m / 2)
        deepest_m = max(*ends_m, line.mid_m) + keel_m
        # At 4° the bilge of a flat bottom dips by half her breadth times the sine.
        dip_m = (ship.breadth_m or 0.0) / 2 * math.sin(math.radians(4))
        found, wanted = (
            LENGTH.format(depth_m - deepest_m, 2),
            f"more than {LENGTH.format(dip_m, 2)}",
        )
        advice = "She may touch as she heels. Sound around her, or move her."
        met = depth_m - deepest_m > dip_m
        yield ADVICE_NOTE.judge("water_depth", "Water under the keel", wanted, found, met, advice)
