import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from analysis.analyse import analyse
from analysis.trial import Series
from config.profile import profile_from
from tests.analysis.simulated import STANDARD, balance, simulate, table

PROFILE = profile_from(None)
MOMENTS = 60.0 * np.array(STANDARD)
LINE = MOMENTS / 2000 / 1.2
NOISE = 1e-4 * np.array([0.3, -1.1, 0.8, 1.4, -0.2, -0.9, -1.2, 0.6, 0.1])
LONG_TON_T, FOOT_M = 1.0160469, 0.3048


@pytest.mark.parametrize(
    ("long_tons", "weight", "feet", "tangent", "gm_ft"),
    [(2600, 3, 40, 2 / 12 / 29.5, 8.17), (9000, 100, 30, math.tan(math.radians(8)), 2.37)],
)
def test_nicholls_one_line_problems(long_tons, weight, feet, tangent, gm_ft):
    moments = [0, weight * LONG_TON_T * feet * FOOT_M]
    result = analyse(
        table(moments, {"a": [0, tangent]}, displacement_t=long_tons * LONG_TON_T), PROFILE
    )
    assert result.gm_m / FOOT_M == pytest.approx(gm_ft, abs=0.005)
    assert result.gm_u95_m is None
    assert not result.acceptable


def test_fifteen_tonnes_moved_4_2_m_for_two_degrees_means_gm_0_4():
    trial = table([0, 15 * 4.2], {"a": [0, math.tan(math.radians(2))]}, displacement_t=4515)
    assert analyse(trial, PROFILE).gm_m == pytest.approx(0.4, abs=0.001)


def test_textbook_inclining():
    levels = np.array(STANDARD)
    trial = table(72 * levels, {"a": 0.125 / 10 * levels}, displacement_t=9000)
    result = analyse(trial, PROFILE)
    assert result.gm_m == pytest.approx(0.64)
    assert 0 < result.gm_u95_m < 0.001


@pytest.mark.parametrize("count", [3, 4, 7, 8, 9])
def test_one_station_gives_the_textbook_regression(count):
    moments, tangents = MOMENTS[:count], (LINE + NOISE + 0.01)[:count]
    fit = analyse(table(moments, {"a": tangents}), PROFILE).fit
    reference = stats.linregress(moments, tangents)
    assert fit.slope == pytest.approx(reference.slope)
    assert fit.offsets["a"] == pytest.approx(reference.intercept)
    assert fit.slope_u95 == pytest.approx(
        reference.stderr * stats.t.ppf(0.975, count - 2), rel=1e-3
    )


def test_stations_that_share_their_errors_do_not_shrink_the_interval():
    one = analyse(table(MOMENTS, {"a": LINE + NOISE}), PROFILE)
    four = analyse(
        table(MOMENTS, {name: LINE + NOISE + i for i, name in enumerate("abcd")}), PROFILE
    )
    assert four.gm_m == pytest.approx(one.gm_m)
    assert four.gm_u95_m == pytest.approx(one.gm_u95_m)


def with_own_intervals(trial, u95_tan):
    points = [replace(p, u95_tan=dict.fromkeys(p.tangent, u95_tan)) for p in trial.points]
    return replace(trial, points=tuple(points))


def test_points_that_lie_on_a_line_by_chance_are_no_better_than_their_own_intervals():
    trial = with_own_intervals(table(MOMENTS + 30, {"a": LINE, "b": LINE}), 2e-4)
    # The moments are 60 t·m × (0, 1, 2, 1, 0, −1, −2, −1, 0) about their mean.
    wanted = 2e-4 / (60 * math.sqrt(12))
    result = analyse(trial, PROFILE)
    assert result.fit.slope_u95 == pytest.approx(wanted)
    assert result.gm_u95_m == pytest.approx(1.2 * wanted * 2000 * 1.2, rel=1e-3)


def test_narrow_intervals_of_the_readings_do_not_hide_their_scatter():
    trial = table(MOMENTS, {"a": LINE + NOISE})
    narrow = analyse(with_own_intervals(trial, 1e-6), PROFILE)
    assert narrow.gm_u95_m == pytest.approx(analyse(trial, PROFILE).gm_u95_m)


def test_one_reading_with_a_wide_interval_that_lies_on_the_line_does_not_widen_gm():
    trial = with_own_intervals(table(MOMENTS, {"a": LINE}), 2e-4)
    hasty = replace(trial.points[2], u95_tan={"a": 0.02})
    changed = replace(trial, points=(*trial.points[:2], hasty, *trial.points[3:]))
    assert analyse(changed, PROFILE).gm_u95_m == analyse(trial, PROFILE).gm_u95_m


def test_the_interval_reaches_both_of_two_stations_that_differ():
    result = analyse(table(MOMENTS, {"a": LINE, "b": LINE * 1.01}), PROFILE)
    assert result.station_fits["a"].gm_m == pytest.approx(1.2)
    assert result.station_fits["b"].gm_m == pytest.approx(1.2 / 1.01)
    assert result.gm_u95_m == pytest.approx(1.2 - result.gm_m, rel=0.02)


def test_parallel_lines_are_plain_least_squares_with_dummies():
    wind = 0.004 * (np.arange(9) >= 5)
    tangents = {"a": LINE + wind + NOISE, "b": LINE + wind - NOISE[::-1] + 0.3}
    tangents["b"][2] = np.nan
    trial = table(MOMENTS, tangents)
    fit = analyse(trial, PROFILE).fit
    rows = [(p, name) for p in trial.points for name in p.tangent]
    design = [[p.moment_tm, p.shift >= 5, name == "a", name == "b"] for p, name in rows]
    readings = [p.tangent[name] for p, name in rows]
    slope, step, a, b = solution = np.linalg.lstsq(design, readings)[0]
    assert (fit.slope, *fit.step) == pytest.approx((slope, 5, step))
    assert fit.offsets == pytest.approx({"a": a, "b": b})
    assert [fit.residual(*row) for row in rows] == pytest.approx(readings - design @ solution)
    assert fit.expected("a", 10) == pytest.approx(a + step + 10 * slope)


def test_a_station_that_lost_its_zero_gets_a_second_intercept():
    early = np.arange(9) < 4
    tangents = {"a": np.where(early, LINE, np.nan), "a (2)": np.where(early, np.nan, LINE + 0.02)}
    result = analyse(
        table(MOMENTS, tangents, series=(Series("a", "a"), Series("a (2)", "a"))), PROFILE
    )
    assert result.gm_m == pytest.approx(1.2)
    assert result.fit.offsets == pytest.approx({"a": 0, "a (2)": 0.02})
    assert [finding.cause for finding in result.findings] == ["too_few_stations"]


def test_a_series_with_one_reading_changes_nothing():
    plain = analyse(table(MOMENTS, {"a": LINE + NOISE}), PROFILE)
    extra = analyse(table(MOMENTS, {"a": LINE + NOISE, "b": [None] * 8 + [0.5]}), PROFILE)
    assert (extra.gm_m, extra.gm_u95_m) == pytest.approx((plain.gm_m, plain.gm_u95_m))


@pytest.mark.parametrize("bm_m", [5.0, None])
def test_the_bend_of_a_wall_sided_hull_is_no_fault_but_widens_the_interval(bm_m):
    tan_4 = math.tan(math.radians(4))
    moments = 2000 * tan_4 * (0.5 + 2.5 * tan_4**2) / 2 * np.array(STANDARD)
    heel = balance(moments, 0.5, 5.0)
    result = analyse(table(moments, {"a": heel, "b": heel}, bm_m=bm_m), PROFILE)
    assert result.acceptable
    assert 0.009 < result.gm_m - 0.5 < result.gm_u95_m < 0.015
    (note,) = result.findings
    assert note.cause == "hull_form"
    assert "0.500 m" in note.message


def test_intervals_hold_the_truth():
    rng = np.random.default_rng(1)
    cases = [simulate(rng, missing=0.05) for _ in range(120)]
    results = [analyse(case.trial, PROFILE) for case in cases]
    errors = np.array([abs(r.gm_m - c.gm_m) for r, c in zip(results, cases, strict=True)])
    widths = np.array([r.gm_u95_m for r in results])
    assert np.mean(errors <= widths) >= 0.92
    assert np.mean(errors <= widths / 4) < 0.6


@pytest.mark.parametrize(
    "trial",
    [
        table([], {}),
        table([0], {"a": [0]}),
        table([50, 50, 50], {"a": [0.01, 0.011, 0.012]}),
        table(MOMENTS, {"a": -LINE, "b": -LINE}),
        table(MOMENTS, {"a": LINE, "b": LINE, "c": -LINE}),
        table(MOMENTS, {"a": 0 * LINE, "b": 0 * LINE}),
        table(MOMENTS, {"a": NOISE, "b": NOISE}),
    ],
)
def test_readings_that_hold_no_gm_give_none(trial):
    result = analyse(trial, PROFILE)
    assert (result.gm_m, result.gm_u95_m, result.acceptable) == (None, None, False)


def test_without_a_displacement_there_is_a_line_but_no_gm():
    result = analyse(replace(table(MOMENTS, {"a": LINE}), displacement_t=None), PROFILE)
    assert result.fit.slope == pytest.approx(1 / 2400)
    assert result.gm_m is None
