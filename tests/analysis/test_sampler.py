import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.sampler import estimate, learn, replay
from tests.analysis.rolling import SteppedShip, sea

T = np.arange(300) / 5


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def calm(seed=0, seconds=60):
    return sea("calm", seed).record(seconds)


@pytest.mark.parametrize("kind", ["swell", "ringdown", "dirty"])
def test_error_is_far_below_a_plain_mean_and_inside_the_interval(kind):
    records = [sea(kind, seed).record(60) for seed in range(20)]
    found = [estimate(t, heel) for t, heel in records]
    assert rms([e.heel_deg for e in found]) < rms([heel.mean() for _, heel in records]) / 3
    assert sum(abs(e.heel_deg) <= e.u95_deg for e in found) >= 18
    assert np.median([e.u95_deg for e in found]) < 0.01


def test_error_is_near_the_best_that_the_true_spectrum_allows():
    ours, best = [], []
    for seed in range(30):
        ship = sea("swell", seed)
        t, heel = ship.record(60)
        ours.append(estimate(t, heel).heel_deg)
        best.append(ship.best_weights(t.size)[0] @ heel)
    assert rms(ours) < 1.3 * rms(best)


def test_white_noise_gives_about_the_textbook_interval():
    noise = np.random.default_rng(1).normal(0, 0.02, (9, T.size))
    textbook = 1.96 * 0.02 / math.sqrt(T.size)
    assert 0.8 * textbook < np.median([estimate(T, n).u95_deg for n in noise]) < 2 * textbook


def test_ring_down_in_flat_calm_settles_long_before_it_has_died():
    noise = np.random.default_rng(2).normal(0, 0.002, T.size)
    found, wait_s = replay(T, 2.5 + 0.8 * np.exp(-T / 25) * np.cos(0.6 * T) + noise)
    assert wait_s < 25
    assert found.heel_deg == pytest.approx(2.5, abs=0.01)


def test_time_origin_offset_and_order_make_no_difference():
    t, heel = calm()
    order = np.random.default_rng(0).permutation(t.size)
    plain, moved = estimate(t, heel), estimate(list(t[order] + 1.7e9), list(heel[order] - 3))
    assert moved.heel_deg == pytest.approx(plain.heel_deg - 3, abs=1e-5)
    assert moved.u95_deg == pytest.approx(plain.u95_deg, rel=0.05)


@pytest.mark.parametrize("rate_hz", [1, 2, 7.3, 100])
def test_any_rate(rate_hz):
    t = np.arange(0, 60, 1 / rate_hz)
    found = estimate(t, 1 + np.interp(t, *calm(1)))
    assert found.settled
    assert found.heel_deg == pytest.approx(1, abs=0.004)


def test_hours_of_record():
    t = np.arange(0, 3 * 3600, 0.05)
    found = estimate(
        t, 1 + 0.1 * np.sin(0.7 * t) + np.random.default_rng(0).normal(0, 0.01, t.size)
    )
    assert found.settled
    assert found.heel_deg == pytest.approx(1, abs=0.001)


def test_bursts_with_one_time_stamp_count_by_time_not_by_number():
    t, heel = calm()
    repeats = np.where(heel > 0, 20, 1)
    found = estimate(np.repeat(t, repeats), np.repeat(heel, repeats))
    assert found.heel_deg == pytest.approx(estimate(t, heel).heel_deg, abs=2e-4)


def test_wild_values_are_counted_even_at_the_ends_and_in_pairs():
    t, heel = calm()
    heel[[0, 100, 101, 299]] = 51, -4, -4, 2
    heel[50] = np.nan
    found = estimate(t, heel)
    assert (found.wild, found.settled) == (4, True)
    assert abs(found.heel_deg) < 0.002
    assert found.swing_deg == pytest.approx(calm()[1].std(), rel=0.05)


def test_a_sensor_that_holds_and_jumps_has_no_wild_values():
    t = np.arange(120) / 2
    held = np.repeat((0.2 * np.sin(0.8 * t[::2]) / 0.11).round() * 0.11, 2)
    assert estimate(t, held + 0.0057 * (np.arange(120) % 3 == 0)).wild == 0


def test_a_constant_value_is_no_better_than_its_last_digit():
    fine, coarse = estimate(T, np.full(T.size, 1.234)), estimate(T, np.full(T.size, 1.2))
    assert fine.settled and fine.u95_deg >= 0.0005
    assert coarse.u95_deg >= 0.0475
    assert (coarse.why, coarse.remaining_s) == ("sensor steps too coarse", None)


@pytest.mark.parametrize("truth", [1.235, 1.245, 1.26])
def test_coarse_steps_widen_the_interval_unless_the_roll_crosses_many(truth):
    still = estimate(T, (truth + 0.02 * np.sin(T)).round(1))
    assert not still.settled
    assert abs(still.heel_deg - truth) <= still.u95_deg
    rolling = estimate(T, (truth + 0.3 * np.sin(T)).round(1))
    assert rolling.settled
    assert rolling.heel_deg == pytest.approx(truth, abs=0.01)


def test_the_sensors_step_is_remembered():
    day = learn((), T, (0.06 * np.sin(T)).round(1))
    assert estimate(T, np.zeros(T.size), day=day).why == "sensor steps too coarse"


@pytest.mark.parametrize("samples", [1, 2, 5, 10, 20, 40])
def test_a_short_record_is_unsettled_with_a_wide_interval(samples):
    found = estimate(T[:samples], 0.3 * np.cos(0.4 * T[:samples]))
    assert not found.settled
    assert abs(found.heel_deg) < found.u95_deg


def test_no_samples():
    assert estimate([], []).why == "no samples"
    assert replay([], [])[1] is None


def test_a_step_is_named_and_the_heel_after_it_given():
    t, heel = calm()
    found = estimate(t + 1000, heel + 0.2 * (t >= 40))
    assert (found.settled, found.why) == (False, "stepped 20 s ago")
    assert 1040 <= found.steady_from_s < 1044
    assert found.heel_deg == pytest.approx(0.2, abs=0.01)


def test_a_levelling_u_tube_drifts_and_then_settles():
    t, heel = calm(seconds=120)
    heel += 2 - np.exp(-t / 8)
    early = estimate(t[:100], heel[:100])
    assert (early.settled, early.why, early.steady_from_s) == (False, "drifting", None)
    assert abs(early.heel_deg - 2) < early.u95_deg
    # It is within 0.01° of its level after 8·ln(100) = 37 s.
    assert 35 < estimate(t, heel).steady_from_s < 55
    found, wait_s = replay(t, heel)
    assert 37 < wait_s < 80
    assert found.heel_deg == pytest.approx(2, abs=0.01)


def test_a_steady_drift_never_settles():
    t, heel = calm()
    found, wait_s = replay(t, heel + 0.004 * t)
    assert (wait_s, found.why) == (None, "drifting")


def test_a_reading_settles_after_someone_has_crossed_the_deck_and_come_back():
    t, heel = calm(seconds=90)
    found, wait_s = replay(t, heel + 0.2 * np.interp(t, [3, 6, 12, 15], [0, 1, 1, 0]))
    assert 25 <= wait_s < 70
    assert abs(found.heel_deg) < 0.01


def test_the_time_still_expected_is_about_right():
    ratios = []
    for seed in range(6):
        t, heel = sea("ringdown", seed).record(90)
        found = estimate(t[:76], heel[:76])
        if not found.settled:
            ratios.append((15 + (found.remaining_s or math.inf)) / replay(t, heel)[1])
    assert 0.6 < np.median(ratios) < 1.7


def test_a_wider_tolerance_settles_sooner():
    record = sea("swell", 2).record(60)
    assert replay(*record, tolerance_deg=0.05)[1] < replay(*record)[1]


def test_wind_in_the_zero_reading_keeps_short_readings_unsettled():
    wrong_alone = wrong_with_zero = 0
    for seed in range(40):
        ship = sea("calm", seed, wind_deg=0.015, gust_s=60)
        day, record = learn((), *ship.record(120)), ship.record(30)
        alone, with_zero = estimate(*record), estimate(*record, day=day)
        wrong_alone += alone.settled and abs(alone.heel_deg) > 0.01
        wrong_with_zero += with_zero.settled and abs(with_zero.heel_deg) > 0.01
    assert wrong_with_zero <= 1 < wrong_alone


def test_without_a_zero_reading_a_slow_drift_is_not_taken_for_calm():
    for seed in range(4):
        t, heel = calm(seed, seconds=40)
        assert replay(t, heel + 0.0012 * t)[1] is None


def test_without_a_zero_reading_a_slow_roll_is_seen_whole_before_it_settles():
    noise = np.random.default_rng(3).normal(0, 0.002, T.size)
    found, wait_s = replay(T, 0.03 * np.cos(2 * np.pi * T / 24) + noise)
    assert wait_s > 24
    assert abs(found.heel_deg) < 0.005


def test_a_large_slow_roll_does_not_pass_for_a_ring_down_over_a_quick_one():
    ships = [SteppedShip("slow noise", seed) for seed in range(150)]
    found = [estimate(*ship.record(36)) for ship in ships]
    assert max(abs(e.heel_deg) / e.u95_deg for e in found) < 5


@pytest.mark.parametrize("period_s", [1.5, 26, 34])
def test_a_ring_down_of_an_unheard_of_period_gives_a_heel_within_its_interval(period_s):
    noise = np.random.default_rng(4).normal(0, 0.002, T.size)
    found = estimate(T, 2 + 0.5 * np.exp(-T / 40) * np.cos(2 * np.pi * T / period_s) + noise)
    assert abs(found.heel_deg - 2) < found.u95_deg


def test_half_a_minute_of_swell_seldom_hides_a_drift_of_a_tenth_of_a_degree_a_minute():
    records = [sea("swell", seed).record(30) for seed in range(60)]
    assert sum(estimate(t, heel).settled for t, heel in records) >= 24
    assert sum(estimate(t, heel + 0.002 * t).settled for t, heel in records) < 6


def test_the_zero_reading_shows_what_drives_the_roll():
    by_waves, by_noise = (
        [learn((), *sea(kind, seed).record(120))[-1] for seed in range(5)]
        for kind in ("swell", "buffeted")
    )
    assert np.median(by_waves) < -2 < 0 < np.median(by_noise)


def test_a_day_from_an_older_log_still_shows_its_wind():
    ship = sea("calm", 1, wind_deg=0.03, gust_s=20)
    day, record = learn((), *ship.record(120)), ship.record(30)
    assert estimate(*record, day=day[:-1]).u95_deg > 2 * estimate(*record).u95_deg


def test_a_calm_zero_hides_neither_swell_nor_wind():
    day = learn((), *calm(seconds=120))
    assert estimate(*calm(seconds=25), day=day).settled
    t, heel = sea("swell", 2).record(12)
    assert not estimate(t, 2 * heel, day=day).settled
    windy = [sea("calm", seed, wind_deg=0.06, gust_s=10).record(60) for seed in range(5)]
    assert not any(estimate(*record, day=day).settled for record in windy)


def test_a_step_in_the_zero_reading_is_not_learnt_as_wind():
    t, heel = calm(seconds=120)
    assert estimate(*calm(seconds=25), day=learn((), t, heel + 0.3 * (t > 30))).settled


def test_the_day_is_small_json_and_a_foreign_one_is_ignored():
    record = calm()
    day = learn(learn((), *record), [], [])
    assert tuple(json.loads(json.dumps(day))) == day
    assert 0 < len(day) < 100
    assert estimate(*record, day=(1.0, 2.0)) == estimate(*record)
    assert estimate(*record, day=(math.nan,) * len(day)) == estimate(*record)


@given(st.lists(st.tuples(st.floats(0, 100) | st.floats(), st.floats(-90, 90)), max_size=60))
def test_any_record_gives_finite_figures(samples):
    t, heel = [s[0] for s in samples], [s[1] for s in samples]
    found = estimate(t, heel, day=learn((), t, heel))
    assert math.isfinite(found.heel_deg + found.swing_deg)
    assert 0 < found.u95_deg < math.inf
    assert found.settled == (found.why == "")
    assert len(found.why) <= 24


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("drops_out", [False, True])
def test_a_sensor_that_freezes_is_never_settled(seed, drops_out):
    t, heel = sea("swell", seed).record(60)
    heel = np.where(t < 8, heel + 2, 0 if drops_out else heel[40] + 2).round(3)
    found, settled_at_s = replay(t, heel)
    assert (settled_at_s, found.why) == (None, "may be stuck")


def test_a_swing_that_dies_away_below_the_last_digit_is_not_stuck():
    heel = (1.23 + 0.3 * np.exp(-T / 4) * np.cos(2 * T)).round(2)
    found = estimate(T, heel)
    assert found.why != "may be stuck"
    assert found.heel_deg == pytest.approx(1.23, abs=0.005)
