"""A recovered log never puts a reading at a position where the weights did not stand."""

import shutil

import pytest

from daq import events as e
from daq.log.verify import verify
from daq.recovery import recover
from daq.results import load_results
from daq.session import logged_state, planned
from tests.daq.damage import stored_events
from tests.daq.helpers import take_shift, typed_engine, typed_plan
from tests.daq.logs import edit
from tests.support import ROOT

CHANGED_DAY = ROOT / "tests" / "formats" / "changed-day.sqlite"


def kind(name, *shifts):
    """A condition for events of this kind, at these shifts if any are given."""
    among = f" AND json_extract(data, '$.shift') IN ({', '.join(map(str, shifts))})"
    return f"kind = '{name}'{among if shifts else ''}"


def lose(log, tmp_path, *conditions, **more):
    """The recovery of a copy in which these events are damaged, and the new log's state."""
    copy = shutil.copyfile(log, tmp_path / "damaged")
    edit(copy, f"UPDATE events SET t_s = t_s + 1 WHERE {' OR '.join(conditions) or 0}")
    found = recover(copy, tmp_path / "new", **more)
    assert verify(tmp_path / "new").intact
    return found, logged_state(tmp_path / "new")


def moments(state):
    return {p.shift: state.moment_tm(p.shift) for p in state.positions if p.readings}


def take(engine, count):
    for _ in range(count):
        engine.clock.t_s += 100
        take_shift(engine)


@pytest.fixture(scope="module")
def changed_day():
    """Loads came and went, stations were added and replaced, and the shifts planned again."""
    return logged_state(CHANGED_DAY)


def test_a_whole_changed_day_keeps_its_results_and_its_fingerprint(changed_day, tmp_path):
    found, _ = lose(CHANGED_DAY, tmp_path)
    before, after = load_results(CHANGED_DAY), load_results(tmp_path / "new")
    assert found == e.Recovered("damaged")
    assert after.analysis.gm_m == before.analysis.gm_m
    assert after.lightship.as_json() == before.lightship.as_json()
    assert verify(tmp_path / "new", changed_day.fingerprint).match == "earlier"


def test_a_lost_order_is_taken_from_the_plan_although_that_is_made_again_after_it(
    changed_day, tmp_path
):
    found, state = lose(CHANGED_DAY, tmp_path, kind("Ordered", 3))
    assert (found.assumed_shifts, found.unused) == ((3,), ())
    assert moments(state) == moments(changed_day)


def test_an_order_lost_with_its_new_plan_is_not_taken_from_the_old_one(changed_day, tmp_path):
    """The old plan ended with a shift 8 that moved another weight."""
    last = max(each.seq for each in changed_day.records if isinstance(each.event, e.Rerouted))
    found, state = lose(CHANGED_DAY, tmp_path, f"seq BETWEEN {last} AND {last + 1}")
    assert not found.assumed_shifts
    assert moments(state) == {shift: changed_day.moment_tm(shift) for shift in range(8)}


def test_a_lost_station_costs_only_its_own_entries(changed_day, tmp_path):
    added = kind("Amended") + """ AND data LIKE '%"stations"%'"""
    found, state = lose(CHANGED_DAY, tmp_path, added, kind("Accepted", 12))
    assert "Entered" in {each.kind for each in found.unused}
    assert moments(state) == moments(changed_day)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    with typed_engine(tmp_path_factory.mktemp("plain") / "log") as engine:
        take(engine, 3)
        engine.record(e.Queued(engine.state.marks(0), repeats=0))
        take(engine, 2)
        engine.record(e.SetAside(2, "fwd", "Misread"), e.SetAside(3, "aft", "Misread"))
        engine.record(e.Finished())
    return engine.log.path, moments(engine.state)


@pytest.mark.parametrize(
    ("conditions", "assumed", "added"),
    [
        ([kind("Landed", 1)], (), ["Landed"]),
        ([kind("Accepted", 1)], (), ["ReadingsLost"]),
        ([kind("Accepted", 4), kind("SetAside")], (), ["ReadingsLost"]),
        ([kind("Ordered", 4)], (4,), ["Ordered"]),
        ([kind("Ordered", 0, 1)], (0, 1), ["Ordered"] * 2),
        ([kind("Ordered", 1), kind("Queued")], (1,), ["Ordered"]),
    ],
)
def test_lost_steps_are_put_back_and_typed_readings_stay(
    plain, tmp_path, conditions, assumed, added
):
    found, state = lose(plain[0], tmp_path, *conditions)
    assert (found.assumed_shifts, found.unused, moments(state)) == (assumed, (), plain[1])
    edit(tmp_path / "damaged", f"DELETE FROM events WHERE {' OR '.join(conditions)}")
    kinds = [name for _, name, _ in stored_events(tmp_path / "new")]
    for _, name, _ in stored_events(tmp_path / "damaged"):
        kinds.remove(name)
    assert kinds == [*added, "Recovered"] and state.finished


def test_a_shift_that_is_lost_whole_costs_no_other(plain, tmp_path):
    found, state = lose(plain[0], tmp_path, "json_extract(data, '$.shift') = 1")
    assert found.assumed_shifts == (1,)
    assert moments(state) == {shift: tm for shift, tm in plain[1].items() if shift != 1}


def test_one_order_that_agrees_by_chance_does_not_show_that_the_plan_was_followed(tmp_path):
    with typed_engine(tmp_path / "log") as engine:
        take(engine, 1)
        zero, first, second = engine.state.planned[:3]
        second_move = {name: y_m for name, y_m in second.items() if y_m != first[name]}
        unmoved = next(name for name in zero if second[name] == zero[name])
        across = zero | {unmoved: -zero[unmoved]}
        engine.record(e.Rerouted((across, across | second_move, zero | second_move)))
        take(engine, 3)
    found, state = lose(tmp_path / "log", tmp_path, kind("Rerouted"), kind("Ordered", 1))
    assert (found.assumed_shifts, moments(state)) == ((), {0: 0})


def test_a_step_that_is_put_back_takes_the_time_of_the_event_after_it(plain, tmp_path):
    _, state = lose(plain[0], tmp_path, kind("Landed", 1), kind("Accepted", 1))
    entered, ordered = (
        next(r for r in state.records if isinstance(r.event, each) and r.event.shift == shift)
        for each, shift in ((e.Entered, 1), (e.Ordered, 2))
    )
    position = state.positions[1]
    assert (position.landed_s, position.to_s) == (entered.t_s, ordered.t_s) == (200, 300)
    assert position.wall == ordered.wall


def test_after_an_order_that_cannot_be_known_only_earlier_shifts_are_corrected(plain, tmp_path):
    found, state = lose(plain[0], tmp_path, kind("Queued"), kind("Ordered", 3))
    assert (list(moments(state)), list(state.excluded_readings)) == ([0, 1, 2], [(2, "fwd")])
    assert state.finished
    last = found.unused[-1]
    assert (last.wall, last.kind, last.data) == stored_events(plain[0])[-2]


def test_an_order_given_again_shows_that_the_first_was_withdrawn(tmp_path):
    with typed_engine(tmp_path / "log") as engine:
        take(engine, 1)
        engine.record(engine.state.next_order, e.Cancelled(1), e.Queued({"1": -6.0, "3": -6.0}))
        take(engine, 1)
    found, state = lose(tmp_path / "log", tmp_path, kind("Cancelled"))
    assert (found.unused, moments(state)) == ((), {0: 0, 1: 2 * 4.0 * -12})


@pytest.fixture(scope="module")
def restarted(tmp_path_factory):
    """A run of three positions, then one of five."""
    with typed_engine(tmp_path_factory.mktemp("restarted") / "log") as engine:
        take(engine, 3)
        engine.record(e.OrderCorrected(2, {"1": -6.0}), e.Noted("Slack"), e.Restarted("A tank"))
        take(engine, 5)
        engine.record(e.SetAside(0, "fwd", "Misread"))
    [seq] = [each.seq for each in engine.state.records if isinstance(each.event, e.Restarted)]
    return engine.log.path, seq, moments(engine.state)


@pytest.mark.parametrize("more", [0, 7])
def test_a_run_whose_start_is_lost_is_not_joined_to_the_one_before(restarted, tmp_path, more):
    log, seq, _ = restarted
    _, state = lose(log, tmp_path, f"seq BETWEEN {seq} AND {seq + more}")
    assert (state.run, list(moments(state)), state.excluded_readings) == (1, [0, 1, 2], {})


@pytest.mark.parametrize(("lost", "known"), [(1, True), (2, False)])
def test_a_new_run_is_used_only_if_it_is_known_where_its_weights_began(
    restarted, tmp_path, lost, known
):
    log, seq, true = restarted
    _, state = lose(log, tmp_path, f"seq = {seq - lost}")
    assert (state.run, moments(state)) == (2, true if known else {})


@pytest.mark.parametrize("lost", [False, True])
def test_a_plan_file_stands_in_only_for_a_plan_that_is_lost(plain, tmp_path, lost):
    log = shutil.copyfile(plain[0], tmp_path / "log")
    edit(log, "DELETE FROM link")
    other = planned(typed_plan(ship={"name": "Stand-in", "displacement_t": 2000.0}))
    found, state = lose(log, tmp_path, f"seq = {int(lost)}", plan=other)
    assert (found.plan_replaced, state.plan.ship.name == "Stand-in") == (lost, lost)
    assert state.records[0][:3] == (1, 0.0, stored_events(log)[lost][0])
    assert moments(state) == plain[1]
