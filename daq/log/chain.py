"""The hashes that chain a log's rows. Each event also covers every sample before it."""

import json
import struct
from collections.abc import Sequence
from dataclasses import asdict
from hashlib import sha256
from typing import Any, NamedTuple

SAMPLE_COLUMNS = "id, station, t_s, value, value2, fault, number, hash"
EVENT_COLUMNS = "seq, t_s, wall, kind, data, last_sample, sample_hash, hash"
HEAD_COLUMNS = "event, event_hash, sample, sample_hash"

WRONG_TYPE = (TypeError, ValueError, AttributeError, struct.error)
"""What hashing raises for a value that the writer cannot have stored."""

_pack = struct.Struct("<qqddd????I").pack


class Head(NamedTuple):
    event: int
    event_hash: bytes
    sample: int
    sample_hash: bytes


SampleGap = tuple[int, int, str]
"""Samples that a recovery found lost: the first, the last, and the last one's hash in hex."""


def sample_hash(previous: bytes, row: Sequence[Any]) -> bytes:
    """`row` holds SAMPLE_COLUMNS, less the hash."""
    row_id, station, t_s, value, value2, fault, number = row
    # SQLite stores NaN as NULL, and −0.0 as 0.0, which adding 0.0 does too.
    no_value, no_value2 = value is None or value != value, value2 is None or value2 != value2
    name = station.encode()
    numbers = _pack(
        row_id,
        0 if number is None else number,
        t_s + 0.0,
        0.0 if no_value else value + 0.0,
        0.0 if no_value2 else value2 + 0.0,
        number is None,
        no_value,
        no_value2,
        fault is None,
        len(name),
    )
    text = name if fault is None else name + fault.encode()
    return sha256(previous + numbers + text).digest()[:16]


def count_good_samples(previous: bytes, rows: Sequence[Sequence[Any]]) -> int:
    """How many stored rows, from the first on, agree with their hashes.

    This is `sample_hash` for rows as SQLite returns them, written out for speed.
    """
    good, new_hash = 0, sha256().copy  # Copying an empty hash is quicker than making one.
    try:
        for row_id, station, t_s, value, value2, fault, number, stored in rows:
            name = station.encode()
            numbers = _pack(
                row_id,
                0 if number is None else number,
                t_s,
                0.0 if value is None else value,
                0.0 if value2 is None else value2,
                number is None,
                value is None,
                value2 is None,
                fault is None,
                len(name),
            )
            found = new_hash()
            found.update(previous + numbers + (name if fault is None else name + fault.encode()))
            if found.digest()[:16] != stored:
                break
            previous = stored
            good += 1
    except WRONG_TYPE:
        pass
    return good


def event_data(event: Any) -> str:
    return storable(json.dumps(asdict(event), allow_nan=False, ensure_ascii=False))


def storable(text: str) -> str:
    """Half a character, as from a terminal in another encoding, could never be read back."""
    return text.encode(errors="replace").decode()


def event_hash(previous: bytes, row: Sequence[Any]) -> bytes:
    """`row` holds EVENT_COLUMNS, less the hash."""
    return sha256(previous + row[6] + json.dumps(row[:6]).encode()).digest()


def fingerprint(hash_hex: str) -> str:
    """The first 80 bits of an event's hash, in groups that a surveyor can write down."""
    return "-".join(hash_hex[start : start + 4] for start in range(0, 20, 4)).upper()
