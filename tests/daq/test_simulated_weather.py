import math

import numpy as np
import pytest

from config.heel_record import read_wind_record
from daq.session import logged_state
from daq.simulation import WEATHER_NAMES
from daq.simulation.autopilot import direct
from daq.simulation.disturbances import FRESH_MS, Disturbance
from daq.simulation.motion import Motion
from daq.simulation.scenario import Hull
from daq.simulation.session import simulated_test
from daq.simulation.ship import Ship
from daq.simulation.weather import WEATHERS, Weather, make_motion
from tests.support import incline, incline_json

T = np.arange(0, 40, 0.2)


def write_motion(path, wind="{wind:.2f}", heading="time_s,heel_deg,wind_ms"):
    rows = [f"{t:.1f},{0.02 * math.sin(t * math.pi / 4):.4f}," + wind.format(wind=3) for t in T]
    path.write_text("\n".join([heading, *rows]), encoding="utf-8")
    return path


def test_a_record_is_played_to_the_instruments_and_repeated():
    motion = Motion(T + 500, 0.3 * np.sin(T * math.pi / 4), 2 + T / 10)
    ship = Ship(Hull.of(1), 0.0, 0.0, Disturbance(), motion)
    shown = [ship.step() for _ in range(620)]
    # At 58 s the record is 18 s into its second round, on a crest; at 62 s it is in a trough.
    assert shown[579]["aft"][0].value - shown[619]["aft"][0].value == pytest.approx(0.6, abs=0.015)
    assert shown[579]["wind"][0] == pytest.approx((3.8, 270))


def test_the_weather_has_the_wind_and_the_heel_that_it_was_given():
    assert tuple(WEATHERS) == WEATHER_NAMES
    motion = make_motion(Weather(5.0, 0.03, turbulence=0.15, heel_deg_per_ms2=0.004), 8.0, seed=3)
    wind_ms = [motion.wind_ms(t) for t in range(6000)]
    assert (np.mean(wind_ms), np.std(wind_ms)) == pytest.approx((5, 0.75), rel=0.1)
    assert motion.find_heel_deg_per_ms2() == pytest.approx(0.004, rel=0.15)


def test_a_faults_wind_heels_her_as_the_records_wind_does():
    wind_ms = 3 + np.sin(np.arange(600) / 30)
    motion = Motion(np.arange(600.0), 0.005 * wind_ms**2, wind_ms)
    calm, windy = (Ship(Hull.of(1), 0, 0, Disturbance(ms), motion).step() for ms in (0, FRESH_MS))
    pressure = windy["wind"][0].value ** 2 - calm["wind"][0].value ** 2
    assert windy["aft"][0].value - calm["aft"][0].value == pytest.approx(0.005 * pressure, rel=0.05)


def test_the_crane_takes_three_minutes_and_the_readings_are_timed(tmp_path):
    log, file = tmp_path / "log.sqlite", write_motion(tmp_path / "motion.csv")
    found = incline_json("demo", "--unattended", "--db", log, "--motion", file)[-1]
    positions = logged_state(log).positions
    assert positions[1].landed_s - positions[0].to_s == pytest.approx(180, abs=1.5)
    assert found["reading_s"] == pytest.approx(positions[8].to_s - positions[0].to_s - 1440, abs=12)
    assert found["gm_m"] == pytest.approx(found["true_gm_m"], rel=0.005)
    assert positions[3].wind.beam_ms == pytest.approx(3)


def test_a_resumed_test_keeps_its_motion_and_refuses_another(tmp_path):
    log, file = tmp_path / "log.sqlite", write_motion(tmp_path / "motion.csv")
    with simulated_test(log, motion_path=file, speed=1e9) as session:
        next(direct(session.rehearsal))
    with simulated_test(log) as session:
        assert session.rehearsal.motion.wind_ms(1) == 3
    write_motion(file, wind="4")
    for options, cause in ((), "changed or moved"), (("--motion", file), "another motion"):
        result = incline("demo", "--unattended", "--db", log, *options)
        assert result.exit_code == 2
        assert cause in result.stderr


@pytest.mark.parametrize(
    ("heading", "wind_ms"),
    [("time_s,heel_deg,wind_kn", 3 * 1852 / 3600), ("Time,Roll,Wind speed (m/s)", 3), ("", 3)],
)
def test_the_wind_is_read_in_its_unit(tmp_path, heading, wind_ms):
    file = write_motion(tmp_path / "motion.csv", heading=heading)
    assert read_wind_record(file)[1] == pytest.approx(np.full(T.size, wind_ms))


def test_a_wind_that_cannot_be_is_refused_before_a_log_is_made(tmp_path):
    log, file = tmp_path / "log.sqlite", write_motion(tmp_path / "motion.csv", wind="-2")
    result = incline("demo", "--unattended", "--db", log, "--motion", file)
    assert result.exit_code == 2
    assert "line 2" in result.stderr
    assert not log.exists()


def test_what_is_ignored_in_a_record_of_motion_is_told(tmp_path):
    file = write_motion(tmp_path / "motion.csv", heading="Berth 4\ntime_s,heel_deg,wind_ms")
    notes = []
    with simulated_test(tmp_path / "log.sqlite", motion_path=file, on_motion_note=notes.append):
        assert notes == ['line 1 was ignored as a title: "Berth 4"']
