"""What a tank holds, from its reading. The tank is 10 × 4 × 2 m, in a ship of 60 m."""

import math

import pytest
from pytest import approx

from analysis.errors import Impossible
from stability.lightship.aboard import tank_states
from tests.stability.sheets import small_plan, without

PLACED = {"name": "T", "density_t_m3": 0.85, "x_m": 20.0, "y_m": 3.0}
BOX = PLACED | {"length_m": 10.0, "breadth_m": 4.0, "height_m": 2.0, "bottom_m": 1.5}
LIST_DEG = math.degrees(math.atan(0.02))


def rows(key="sounding_m", **more):
    """An ullage is from 2.5 m above the bottom."""
    return [
        {key: m if key == "sounding_m" else 2.5 - m, "volume_m3": 40 * m, "vcg_m": 1.5 + m / 2}
        | {"inertia_m4": 50.0}
        | more
        for m in (0.0, 0.5, 1.0, 1.5, 2.0)
    ]


TABLE = PLACED | {"table": rows()}
ULLAGES = PLACED | {"table": rows("ullage_m")}
TWO_TRIMS = PLACED | {"table": rows() + rows(trim_m=1.0)}


def sounded(tank, trim_m=0.0, list_deg=None, ship=None, tables=None, **read):
    plan = small_plan(
        {"lpp_m": 60.0} | (ship or {}),
        tanks=[tank],
        soundings=[{"tank": "T"} | read],
        hydrostatics=tables or {},
    )
    return tank_states(plan, trim_m, list_deg)[0]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_tank_is_a_line_with_its_mass_centre_and_free_surface(sign):
    line = sounded(BOX, sounding_m=1.2).line(sign)
    assert (line.name, line.group) == ("T", "Tanks")
    assert (line.mass_t, line.fsm_tm) == approx((sign * 0.85 * 48, 0.85 * 10 * 4**3 / 12))
    assert line.centre == approx((20, 3, 1.5 + 0.6))


def test_a_measured_density_goes_before_the_usual_one():
    assert sounded(BOX, sounding_m=1.2, density_t_m3=0.9).mass_t == approx(0.9 * 48)


@pytest.mark.parametrize(
    ("percent", "slack"), [(0, False), (0.5, True), (99.5, True), (100, False)]
)
def test_a_tank_is_slack_between_empty_and_pressed_up(percent, slack):
    state = sounded(BOX, percent=float(percent))
    assert (state.slack, state.fsm_tm > 0) == (slack, slack)
    assert state.mass_t == approx(0.85 * 80 * percent / 100)


def test_an_empty_tank_needs_no_description():
    state = sounded({"name": "T"}, percent=0.0)
    assert (state.mass_t, state.fsm_tm, state.missing) == (0, 0, "")


@pytest.mark.parametrize("tank", [BOX, TABLE])
@pytest.mark.parametrize(
    ("pipe", "hidden"),
    [
        ({"pipe_x_m": 16.0}, ""),
        ({"pipe_x_m": 24.0}, "0.04 m"),
        ({"pipe_y_m": 4.5}, ""),
        ({"pipe_x_m": 24.0, "pipe_y_m": 1.5}, "0.07 m"),
    ],
)
def test_a_dry_pipe_means_an_empty_tank_with_a_note_if_it_is_at_the_high_end(tank, pipe, hidden):
    state = sounded(tank | pipe, 0.6, LIST_DEG, sounding_m=0.0)
    assert (state.mass_t, state.fsm_tm) == (0, 0)
    assert f"stay dry with {hidden} of liquid" in state.note if hidden else not state.note


@pytest.mark.parametrize(("positive", "x_m", "aft"), [("forward", 20.0, -1), ("aft", -10.0, 1)])
def test_trim_by_the_stern_moves_the_liquid_aft_and_deepens_it_there(positive, x_m, aft):
    ship = {"x_positive": positive, "x_origin": "midships"}
    tank = BOX | {"x_m": x_m, "pipe_x_m": x_m + 4 * aft}
    level = sounded(tank, 0.6, ship=ship, sounding_m=1.24).level
    assert level.volume_m3 == approx(40 * (1.24 - 4 * 0.01))
    assert level.x_m == approx(x_m + aft * 10**2 * 0.01 / (12 * 1.2))


@pytest.mark.parametrize(("trim_m", "lpp_m"), [(None, 60.0), (0.6, None)])
def test_without_trim_or_lpp_the_liquid_lies_level(trim_m, lpp_m):
    level = sounded(BOX, trim_m, ship={"lpp_m": lpp_m}, sounding_m=1.2).level
    assert (level.x_m, level.z_m) == approx((20, 2.1))


def test_a_box_without_a_place_has_a_mass_and_no_centre():
    line = sounded(without(BOX, "x_m", "y_m", "bottom_m"), sounding_m=1.2).line(1)
    assert (line.mass_t, line.centre) == (approx(0.85 * 48), (None, None, None))
    assert sounded(without(BOX, "y_m"), sounding_m=1.2).line(1).centre[:2] == (20, None)


@pytest.mark.parametrize("tank", [BOX, TABLE, ULLAGES, TWO_TRIMS])
@pytest.mark.parametrize("read", [{"sounding_m": 1.2}, {"ullage_m": 1.3}])
@pytest.mark.parametrize("side", [1, -1])
def test_a_pipe_on_her_low_side_reads_too_deep(tank, read, side):
    piped = tank | {"pipe_y_m": 4.5, "pipe_height_m": 2.5}
    state = sounded(piped, 0.0, side * LIST_DEG, **read)
    assert state.level.volume_m3 == approx(40 * (1.2 - side * 1.5 * 0.02))


def test_a_little_liquid_lies_as_a_wedge_on_her_low_side():
    """30 mm deep at the side, it reaches 1.5 m across."""
    state = sounded(BOX | {"pipe_y_m": 5.0}, 0.0, LIST_DEG, sounding_m=0.03)
    assert state.level.volume_m3 == approx(10 * 1.5 * 0.03 / 2, rel=0.001)


@pytest.mark.parametrize("tank", [BOX, TABLE])
def test_a_percentage_is_corrected_for_neither_trim_nor_list(tank):
    state = sounded(tank | {"pipe_x_m": 16.0, "pipe_y_m": 4.5}, 0.6, LIST_DEG, percent=30.0)
    assert state.level.volume_m3 == approx(24)


@pytest.mark.parametrize(("positive", "stated_m"), [("stern", 0.3), ("bow", -0.3)])
def test_a_table_for_one_trim_is_corrected_only_for_the_rest_of_hers(positive, stated_m):
    tank = PLACED | {"table": rows(trim_m=stated_m), "pipe_x_m": 16.0}
    state = sounded(tank, 0.9, tables={"trim_positive": positive}, sounding_m=1.2)
    assert state.level.volume_m3 == approx(40 * (1.2 - 4 * 0.6 / 60))


@pytest.mark.parametrize("trim_m", [0.0, 0.25])
def test_tables_for_several_trims_are_read_at_hers_and_not_corrected_again(trim_m):
    less = [row | {"volume_m3": 0.9 * row["volume_m3"]} for row in rows(trim_m=1.0)]
    tank = PLACED | {"table": rows() + less, "pipe_x_m": 16.0}
    assert sounded(tank, trim_m, sounding_m=1.2).level.volume_m3 == approx(48 * (1 - 0.1 * trim_m))
    assert sounded(tank, trim_m, percent=45.0).level.z_m == approx(1.95 + 0.05 * trim_m)


def test_a_tables_own_centre_goes_before_the_tanks():
    assert sounded(TABLE, sounding_m=1.2).line(1).centre == approx((20, 3, 2.1))
    own = PLACED | {"table": rows(x_m=22.0, y_m=-1.0)}
    assert sounded(own, sounding_m=1.2).line(1).centre == approx((22, -1, 2.1))
    along, across = (PLACED | {"table": rows(**own)} for own in ({"x_m": 22.0}, {"y_m": -1.0}))
    assert sounded(along, sounding_m=1.2).line(1).centre == approx((22, 3, 2.1))
    assert sounded(across, sounding_m=1.2).line(1).centre == approx((20, -1, 2.1))


def test_a_pressed_up_tank_is_its_last_row_whatever_her_trim():
    state = sounded(TWO_TRIMS, None, percent=100.0)
    assert (state.mass_t, state.fsm_tm, state.level.z_m) == approx((0.85 * 80, 0, 2.5))


@pytest.mark.parametrize(("inertia_m4", "used_m4"), [(50.0, 50), (None, 10 * 4**3 / 12)])
def test_length_and_breadth_give_the_inertia_that_a_table_lacks(inertia_m4, used_m4):
    state = sounded(BOX | {"table": rows(inertia_m4=inertia_m4)}, sounding_m=1.2)
    assert state.fsm_tm == approx(0.85 * used_m4)


@pytest.mark.parametrize(
    ("tank", "percent", "volume_m3"), [(BOX, 100.0, 78), (BOX, 50.0, 40), (TABLE, 100.0, 80)]
)
def test_a_stated_volume_serves_for_a_full_tank_without_a_table(tank, percent, volume_m3):
    state = sounded(tank | {"volume_m3": 78.0}, percent=percent)
    assert state.level.volume_m3 == approx(volume_m3)


NO_INERTIA = PLACED | {"table": rows(inertia_m4=None), "length_m": 10.0}
PIPED = {"pipe_x_m": 16.0}


@pytest.mark.parametrize(
    ("tank", "given", "words"),
    [
        (BOX, {"sounding_m": None}, "The sounding of"),
        (without(BOX, "density_t_m3"), {}, "The density of"),
        (without(BOX, "length_m"), {}, "length, breadth and height"),
        (without(BOX, "breadth_m"), {}, "length, breadth and height"),
        (without(BOX, "height_m"), {}, "length, breadth and height"),
        (NO_INERTIA, {}, "The free surface of"),
        (TWO_TRIMS, {"trim_m": None}, "The trim, at which"),
        (ULLAGES, {}, "An ullage for"),
        (BOX, {"sounding_m": None, "ullage_m": 1.3}, "(pipe_height_m)"),
        (TABLE, {"sounding_m": None, "ullage_m": 1.3}, "(pipe_height_m)"),
        (BOX | PIPED, {"trim_m": None}, "The trim, Lpp and the place"),
        (TABLE | PIPED, {"trim_m": None}, "The trim, Lpp and the place"),
        (BOX | PIPED, {"ship": {"lpp_m": None}}, "The trim, Lpp and the place"),
        (without(BOX, "x_m") | PIPED, {}, "The trim, Lpp and the place"),
        (without(BOX, "y_m") | {"pipe_y_m": 4.5}, {"list_deg": 0.5}, "The side (y_m)"),
    ],
)
def test_a_tank_that_cannot_be_worked_out_says_what_it_lacks(tank, given, words):
    state = sounded(tank, **{"sounding_m": 1.2} | given)
    assert None in (state.mass_t, state.fsm_tm)
    assert words in state.missing
    assert 'tank "T"' in state.missing


def test_an_upright_ship_needs_no_side_for_her_tank():
    state = sounded(without(TABLE, "y_m") | {"pipe_y_m": 4.5}, sounding_m=1.2)
    assert (state.level.volume_m3, state.missing) == (approx(48), "")


@pytest.mark.parametrize("tank", [BOX, TABLE])
def test_an_ullage_must_lie_between_the_tanks_top_and_its_bottom(tank):
    piped = tank | {"pipe_height_m": 2.5}
    assert [sounded(piped, ullage_m=m).percent for m in (0.5, 2.5)] == approx([100, 0])
    with pytest.raises(Impossible, match=r"2\.010 m is over full: the tank's top is at 2 m"):
        sounded(piped, ullage_m=0.49)
    with pytest.raises(Impossible, match=r"longer than the pipe, 2\.5 m"):
        sounded(piped, ullage_m=2.51)


def test_a_sounding_of_zero_enters_an_ullage_table_at_its_bottom():
    assert sounded(ULLAGES | {"pipe_height_m": 2.5}, sounding_m=0.0).percent == 0


@pytest.mark.parametrize(
    ("tank", "trim_m", "tangent", "where"),
    [
        (BOX, 0.0, 0.0, ""),
        (BOX, 0.6, 0.0, "mid-length"),
        (TABLE, 0.6, 0.0, "mid-length"),
        (TWO_TRIMS, 0.6, 0.0, ""),
        (BOX | PIPED, 0.6, 0.0, ""),
        (BOX, 0.0, 0.0049, ""),  # 9.8 mm at the tank's side
        (BOX, 0.0, -0.0051, "mid-breadth"),
        (BOX | {"pipe_y_m": 4.5}, 0.0, 0.03, ""),
        (TABLE, 0.0, 0.03, ""),
        (BOX, -0.6, 0.03, "mid-length and mid-breadth"),
    ],
)
def test_a_note_says_where_a_pipe_without_a_place_is_taken_to_be(tank, trim_m, tangent, where):
    note = sounded(tank, trim_m, math.degrees(math.atan(tangent)), sounding_m=1.2).note
    assert f"sounded at {where}, as" in note if where else not note


@pytest.mark.parametrize("read", [{"percent": 60.0}, {"sounding_m": 0.0}])
def test_a_percentage_or_an_empty_tank_needs_no_pipe(read):
    assert not sounded(BOX, 0.6, 1.0, **read).note


def test_a_sounding_is_not_corrected_for_list_without_the_pipes_place():
    assert sounded(BOX, 0.0, LIST_DEG, sounding_m=0.01).level.volume_m3 == approx(0.4)


def test_a_small_tanks_table_is_corrected_like_a_large_ones():
    small = [row | {"volume_m3": row["volume_m3"] / 100} for row in rows()]
    state = sounded(PLACED | PIPED | {"table": small}, 0.6, sounding_m=1.24)
    assert state.level.volume_m3 == approx(0.4 * 1.2)
