import pytest

from config.loading import checked_plan
from stability.lightship.aboard import tank_states

TANK = {"name": "Fuel", "density_t_m3": 0.85, "volume_m3": 20.0, "x_m": 12.0, "vcg_m": 1.1}
TANK |= {"y_m": -2.5}


def state(**sounding):
    data = {"ship": {"name": "A"}, "tanks": [TANK], "soundings": [{"tank": "Fuel"} | sounding]}
    return tank_states(checked_plan(data, "plan"), 0.4)[0]


def test_a_full_tank_needs_only_its_volume_and_centre():
    full = state(percent=100.0)
    assert (full.mass_t, full.fsm_tm, full.missing) == (17.0, 0.0, "")
    assert (full.level.x_m, full.level.y_m, full.level.z_m) == (12.0, -2.5, 1.1)


@pytest.mark.parametrize("sounding", [{"percent": 98.0}, {"sounding_m": 1.0}])
def test_a_slack_one_still_needs_its_table(sounding):
    assert state(**sounding).mass_t is None
    assert "only when it is full" in state(**sounding).missing
