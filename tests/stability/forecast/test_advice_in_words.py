"""The sentences for a limit that the remaining shifts will break."""

from dataclasses import replace

import pytest

from analysis.quantities import FOOT_M, LONG_TON_T, units_in_use
from analysis.trial import Check, Deviation
from stability.forecast.look_ahead import Need, Shortfall
from stability.printed.look_ahead import describe_need, describe_shortfall

CHECK = Check("deflection", "Deflection", "150 mm", "136 mm", "3.5", "not met", advice="Add more.")


@pytest.mark.parametrize(
    ("certain", "gm_m", "start", "severity"),
    [
        (True, 0.918, "At GM 0.92 m a limit will be broken.", "action"),
        (False, 0.918, "At GM 0.92 m a limit may be broken.", "note"),
        (True, None, "As planned, a limit will be broken.", "action"),
    ],
)
def test_a_shortfall_asks_for_action_only_if_it_is_certain(certain, gm_m, start, severity):
    finding = describe_shortfall(Shortfall(CHECK, certain), gm_m)
    assert finding.message == f"{start} Deflection: 136 mm (wanted: 150 mm). Add more."
    assert (finding.cause, finding.severity, finding.clause) == ("will_fall_short", severity, "3.5")
    assert not finding.accepted


def test_a_shortfall_that_the_surveyor_has_accepted_is_no_longer_open():
    deviation = Deviation("deflection", "A. Surveyor", "No headroom", "Deflection", "136 mm")
    assert not describe_shortfall(Shortfall(replace(CHECK, accepted=deviation), True), 0.9).open


@pytest.mark.parametrize(
    ("need", "sentence"),
    [
        (
            Need(1.7, 0.203, 0.661, {"hold": 3.371, "engine": 3.2}),
            "Add 0.21 t a side, shift 0.67 m farther, or lengthen hold and engine to 3.38 m.",
        ),
        (Need(0.4, 0.1004, 0.551, {}), "Add 0.11 t a side, or shift 0.56 m farther."),
        (Need(-0.4, -0.0981, -0.551, {}), "Shift 0.099 t less a side, or shift 0.56 m less far."),
        (Need(-1.7, -0.203, -0.661, {}), "Shift 0.21 t less a side, or shift 0.67 m less far."),
        (Need(12.341, None, None, {}), "Use 12.35 t·m more."),
        (Need(-12.341, None, None, {}), "Use 12.35 t·m less."),
        (Need(0.0, None, None, {"hold": 5.001}), "Lengthen hold to 5.01 m."),
        (Need(0.0, None, None, {}), ""),
    ],
)
def test_each_way_to_meet_a_limit_is_rounded_so_that_it_is_enough(need, sentence):
    assert describe_need(need) == sentence


def test_us_figures_are_rounded_up_in_their_own_units():
    with units_in_use("us"):
        sentence = describe_need(Need(3.0, 0.501 * LONG_TON_T, 2.001 * FOOT_M, {}))
    assert sentence == "Add 0.51 LT a side, or shift 2.01 ft farther."
