"""Reading a log: whether it was closed, its samples across gaps, and who else may have it open."""

import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from config.errors import InputError
from daq import events as e
from daq.acquisition.sample import Sample
from daq.log import LogReader, LogWriter, chain
from daq.log.verify import require_intact, verify
from tests.daq.logs import contents, edit, samples


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A note after 20 samples and another after 40. Ten more samples follow."""
    with closing(LogWriter(tmp_path_factory.mktemp("reading") / "log")) as writer:
        for start in (1, 21):
            writer.append(samples(start, 20), [e.Noted("note")], wall="noon")
        writer.append(samples(41, 10))
    return writer.path


@pytest.fixture
def log(original, tmp_path):
    return shutil.copy(original, tmp_path / "log")


def read_samples(path, progress=None):
    with LogReader(path) as reader:
        return list(reader.samples(progress))


def changes(path):
    return [(each.table, each.what, each.first, each.last) for each in verify(path).changes.listed]


def lose(log, *stretches):
    """Samples are removed, and each stretch is entered as a recovery of its own would."""
    with closing(LogWriter(log)) as writer, LogReader(log) as reader:
        hashes = dict(reader.rows("SELECT id, hash FROM samples"))
        gaps = [(first, last, hashes[last].hex()) for first, last in stretches]
        writer.append(events=[e.Recovered("log", lost_samples=(gap,)) for gap in gaps])
    edit(log, ";".join(f"DELETE FROM samples WHERE id BETWEEN {a} AND {b}" for a, b in stretches))


def test_only_a_log_that_was_never_closed_gives_a_warning(log, tmp_path, caplog):
    assert verify(log).closed and not caplog.text
    with closing(LogWriter(log)) as writer:
        writer.append(events=[e.Noted("running")])
        copy = shutil.copy(log, tmp_path / "copy")
        assert not verify(log).closed
    assert not verify(copy).closed and caplog.text.count("never closed") == 2
    assert sorted(contents(tmp_path)) == ["copy", "log"]
    LogWriter(copy).close()
    assert verify(copy).closed and caplog.text.count("never closed") == 2


def test_a_log_that_another_program_has_locked_is_not_read(log, monkeypatch):
    connect = sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda *a, **k: connect(*a, **k | {"timeout": 0}))
    with closing(connect(log)) as db:
        db.execute("BEGIN EXCLUSIVE")
        with pytest.raises(InputError, match="another program has locked it"):
            read_samples(log)


@pytest.mark.parametrize(
    "stretches", [[(1, 3)], [(15, 25)], [(48, 50)], [(5, 6), (7, 9), (10, 10), (12, 12)]]
)
def test_samples_that_a_recovery_found_lost_are_passed_over(log, stretches):
    lose(log, *stretches)
    left = [n for n in range(1, 51) if not any(first <= n <= last for first, last in stretches)]
    assert read_samples(log) == [samples(n, 1)[0] for n in left]
    LogWriter(log).close()
    verdict = verify(log)
    assert (verdict.intact, verdict.recovered, verdict.samples) == (True, True, len(left))
    edit(log, "UPDATE samples SET value = 1 WHERE id = 30")
    assert changes(log) == [("samples", "changed", 30, 30)]


@pytest.mark.parametrize("last", [20, 40])
def test_a_last_sample_that_was_hashed_anew_is_caught_by_its_event(log, last):
    with closing(sqlite3.connect(log)) as db, db:
        db.execute("DELETE FROM samples WHERE id > ?", [last])
        *_, before, row = db.execute("SELECT * FROM samples")
        digest = chain.sample_hash(before[-1], (*row[:3], 9.0, *row[4:-1]))
        db.execute("UPDATE samples SET value = 9, hash = ? WHERE id = ?", [digest, last])
        db.execute("UPDATE head SET sample = ?, sample_hash = ?", [last, digest])
    with pytest.raises(InputError, match=f"at or before sample {last}"):
        read_samples(log)
    assert changes(log)[0] == ("samples", "rewritten", last - 19, last)


def test_samples_cut_off_with_the_head_moved_back_are_missed_by_a_later_event(log):
    edit(log, "DELETE FROM samples WHERE id > 30")
    edit(log, "UPDATE head SET (sample, sample_hash) = (SELECT max(id), hash FROM samples)")
    with pytest.raises(InputError, match="at the end of its samples"):
        read_samples(log)
    assert changes(log) == [("samples", "removed", 31, 40)]


@pytest.mark.parametrize(("head", "first"), [(45, 46), (-3, 1)])
def test_good_rows_beyond_the_head_count_as_inserted(log, head, first):
    edit(log, f"UPDATE head SET sample = {head}, sample_hash = x''")
    assert changes(log) == [("samples", "inserted", first, 50)]


def test_every_row_that_was_read_is_counted(log):
    edit(log, "DELETE FROM samples WHERE id = 5")
    verdict = verify(log)
    assert (verdict.events, verdict.samples, verdict.recovered) == (2, 49, False)
    log.write_bytes(log.read_bytes()[:5000])
    verdict = verify(log)
    assert (verdict.events, verdict.samples, verdict.closed) == (0, 0, True)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("PRAGMA user_version = 0", "The file: changed (there is no log format 0)."),
        ("CREATE VIEW v AS SELECT 1", '"v": added to the database (view).'),
        ("DROP TABLE _sqlite_migrations", '"_sqlite_migrations": dropped from the database.'),
        ("DELETE FROM head; DELETE FROM events; DELETE FROM samples", "The head: removed."),
    ],
)
def test_one_change_to_the_tables_is_told_once(log, script, message):
    edit(log, script)
    assert [each.message for each in verify(log).changes.listed] == [message]


def test_a_changed_log_is_refused_with_its_first_change(log):
    with LogReader(log) as reader:
        require_intact(reader)
    edit(log, "DELETE FROM samples WHERE id IN (5, 9)")
    with LogReader(log) as reader, pytest.raises(InputError, match=r"\(Sample 5: removed\)"):
        require_intact(reader)


def test_progress_goes_from_none_of_the_samples_to_all(log):
    told = []
    read_samples(log, lambda *both: told.append(both))
    assert told == [(0, 50), (50, 50)]


def test_a_log_with_nothing_in_it_is_read(tmp_path):
    LogWriter(tmp_path / "log").close()
    assert read_samples(tmp_path / "log") == []


def test_one_thread_may_open_a_log_and_another_write_and_close_it(log):
    writer = LogWriter(log)
    with ThreadPoolExecutor(1) as other:
        other.submit(writer.append, [Sample("fwd", 9.0, None, None, "port \udcff")]).result()
        [record] = other.submit(writer.append, events=[e.Finished()], t_s=-0.0).result()
        other.submit(writer.close).result()
    assert read_samples(log)[-1].fault == "port ?"
    assert verify(log).intact and record.seq == 3


def test_a_file_of_no_bytes_becomes_a_log_and_its_events_begin_at_time_zero(tmp_path):
    (log := tmp_path / "log").touch()
    with closing(LogWriter(log)) as writer:
        assert writer.append(events=[e.Finished()])[0].t_s == 0


def test_a_resumed_log_brings_its_main_file_up_to_date_at_once(log, tmp_path):
    with closing(LogWriter(log)) as writer:
        writer.append(samples(51, 5))
        copy = shutil.copy(log, tmp_path / "copy")
    assert verify(copy).samples == 55


def test_an_entry_reaches_the_main_file_even_if_housekeeping_comes_with_it(log, tmp_path):
    with closing(LogWriter(log)) as writer:
        writer.append(samples(51, 5))
        writer.append(samples(56, 5), [e.ClockStepped(2.0), e.Noted("note")])
        copy = shutil.copy(log, tmp_path / "copy")
    assert verify(copy).samples == 60
