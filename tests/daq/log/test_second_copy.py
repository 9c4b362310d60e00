"""Which file the second copy takes, and what it holds at each step."""

import shutil
import threading
from contextlib import closing
from types import SimpleNamespace

import pytest

from daq import events as e
from daq.log import LogWriter, second_copy
from daq.log.second_copy import SecondCopy
from daq.log.verify import verify
from tests.daq.logs import contents, samples
from tests.daq.test_copies import wait_for

FIRST = (samples(1, 5), [e.Noted("first")])
SECOND = (samples(6, 7), [e.Noted("second")])


def write(path, *steps):
    with closing(LogWriter(path)) as writer:
        for step in steps:
            writer.append(*step)
    return path


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    return write(tmp_path_factory.mktemp("control") / "ship.sqlite", FIRST, SECOND)


def copied(log, folder):
    (copy := SecondCopy(log, folder)).close()
    return copy


@pytest.mark.parametrize(
    ("steps", "name"),
    [
        ([], "ship.sqlite"),
        ([FIRST], "ship.sqlite"),
        ([(samples(1, 3),)], "ship.sqlite"),
        ([FIRST, (samples(7, 1),)], "ship-2.sqlite"),
        ([(samples(2, 1),)], "ship-2.sqlite"),
        ([((), [e.Noted("another test")])], "ship-2.sqlite"),
    ],
)
def test_only_an_earlier_copy_of_the_same_log_is_added_to(log, tmp_path, steps, name):
    write(tmp_path / "ship.sqlite", *steps)
    copy = copied(log, tmp_path)
    verdict = verify(tmp_path / name, verify(log).fingerprint)
    assert (copy.path.name, copy.problem) == (name, None)
    assert (verdict.match, verdict.samples, verdict.closed) == ("current", 12, True)


def test_neither_the_log_itself_nor_another_file_is_taken_for_the_copy(log, tmp_path):
    log = shutil.copy(log, tmp_path / "ship.sqlite")
    (tmp_path / "ship-2.sqlite").write_text("The crew list")
    before = contents(tmp_path)
    assert copied(log, tmp_path).path.name == "ship-3.sqlite"
    assert before.items() < contents(tmp_path).items()


def test_the_copy_is_a_sound_log_after_every_step(log, tmp_path, monkeypatch):
    found, insert_rows = [], second_copy.insert_rows

    def look_first(*rows):
        verdict = verify(tmp_path / log.name)
        found.append((verdict.intact, verdict.samples, verdict.events))
        insert_rows(*rows)

    monkeypatch.setattr(second_copy, "_SAMPLES_A_STEP", 4)
    monkeypatch.setattr(second_copy, "insert_rows", look_first)
    copied(log, tmp_path)
    assert found[:4] == [(True, 0, 0), (True, 4, 0), (True, 8, 1), (True, 12, 2)]


def test_copying_a_running_test_gives_no_warning_that_it_is_open(tmp_path, caplog):
    (stick := tmp_path / "stick").mkdir()
    with closing(LogWriter(tmp_path / "log")) as writer:
        shutil.copy(writer.path, stick)
        writer.append(*FIRST)
        assert (copied(writer.path, stick).path.name, caplog.text) == ("log", "")


def test_a_problem_is_told_in_the_words_of_its_cause(log, tmp_path):
    assert copied(log, tmp_path / "absent").problem == "No such file or directory"
    (text := log.with_name("notes.txt")).write_text("No log")
    assert copied(text, tmp_path).problem.startswith("is not a test log")


@pytest.mark.parametrize(
    ("first", "then", "problem"),
    [(1, 0, "its disk has been taken out"), (1, 2, None), (0, 0, None)],
)
def test_the_folder_that_a_stick_leaves_behind_is_not_used(log, tmp_path, first, then, problem):
    """Disk 0 is the log's own."""

    class Stick(type(tmp_path)):
        disk = first

        def stat(self, **how):
            if self != tmp_path:
                return super().stat(**how)
            return SimpleNamespace(st_dev=log.stat().st_dev + Stick.disk)

    copy = SecondCopy(log, Stick(tmp_path))
    wait_for(lambda: copy.path)
    Stick.disk = then
    copy.close()
    assert copy.problem == problem


def test_it_is_tried_again_every_ten_seconds_and_awaited_for_fifteen(log, tmp_path, monkeypatch):
    waits, wait, join = [], threading.Event.wait, threading.Thread.join

    def noting(method):
        return lambda self, timeout=None: (waits.append(timeout), method(self, timeout))[1]

    monkeypatch.setattr(threading.Event, "wait", noting(wait))
    monkeypatch.setattr(threading.Thread, "join", noting(join))
    copy = SecondCopy(log, tmp_path / "absent")
    wait_for(lambda: any(waits))
    copy.close()
    assert list(filter(None, waits)) == [10, 15]
