"""A log's hashes, worked out from their description in docs/log.md."""

import json
import math
import sqlite3
import struct
from contextlib import closing
from hashlib import sha256

import pytest

from daq import events as e
from daq.acquisition.sample import Sample
from daq.log import LogReader, LogWriter
from daq.log.verify import verify

SAMPLES = [
    Sample("för", 0.25, -1.5, 2.5, None, 7),
    Sample("aft", 0.5, None, None, "støy", None),
    Sample("aft", -0.0, math.nan, -0.0, "", 0),
    Sample("aft", 1.0, -0.0, math.nan, None, -1),
]


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    with closing(LogWriter(tmp_path_factory.mktemp("hashes") / "log")) as writer:
        writer.append(SAMPLES[:1], [e.Noted("blåst")], t_s=3, wall="noon")
        writer.append(SAMPLES[1:], [e.Finished(), e.Opened("1.0")])
    return writer.path


def stored(log, sql):
    with closing(sqlite3.connect(log)) as db:
        return db.execute(sql).fetchall()


def test_samples_are_hashed_as_described(log):
    digest, rows = b"", stored(log, "SELECT * FROM samples")
    for row_id, station, t_s, value, value2, fault, number, found in rows:
        data = digest + struct.pack("<2q3d", row_id, number or 0, t_s, value or 0, value2 or 0)
        data += bytes(each is None for each in (number, value, value2, fault))
        data += len(station.encode()).to_bytes(4, "little") + (station + (fault or "")).encode()
        digest = sha256(data).digest()[:16]
        assert found == digest
    assert [row[0] for row in rows] == [1, 2, 3, 4]
    with LogReader(log) as reader:
        assert list(reader.samples())[:2] == SAMPLES[:2]


def test_events_are_hashed_as_described_and_the_fingerprint_passes_over_housekeeping(log):
    [first, _, _, last] = [digest for (digest,) in stored(log, "SELECT hash FROM samples")]
    digests = [b""]
    for sample_hash, values in (
        (first, [1, 3.0, "noon", "Noted", '{"text": "blåst"}', 1]),
        (last, [2, 0.0, "", "Finished", "{}", 4]),
        (last, [3, 0.0, "", "Opened", '{"version": "1.0"}', 4]),
    ):
        digests.append(sha256(digests[-1] + sample_hash + json.dumps(values).encode()).digest())
    assert stored(log, "SELECT hash FROM events") == [(each,) for each in digests[1:]]
    assert stored(log, "SELECT * FROM head") == [(3, digests[3], 4, last)]
    assert verify(log).fingerprint == digests[2][: 80 // 8].hex("-", 2).upper()


def test_the_file_is_marked_as_described(log):
    assert log.read_bytes()[68:72] == b"INCL"
    assert stored(log, "PRAGMA user_version") == [(1,)]


def test_an_event_with_a_number_that_json_lacks_is_not_written(tmp_path):
    with closing(LogWriter(tmp_path / "log")) as writer:
        with pytest.raises(ValueError, match="JSON"):
            writer.append(events=[e.ClockStepped(math.nan)])
        assert writer.last_sample_s() == 0
    assert verify(writer.path).events == 0
