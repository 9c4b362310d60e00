"""Rows read straight from a file's pages are those that SQLite put there."""

import io
import sqlite3
import struct
from contextlib import closing

import pytest

from daq.log.pages import Pages


def database(path, values, size=4096):
    with closing(sqlite3.connect(path)) as db:
        db.executescript(
            f"""PRAGMA synchronous = OFF; PRAGMA page_size = {size};
            CREATE TABLE t (id INTEGER PRIMARY KEY, value)"""
        )
        with db:
            db.executemany("INSERT INTO t VALUES (?, ?)", values)
    return path


def pages_of(path, file=io.BytesIO):
    return Pages(path, file(path.read_bytes()))


def all_rows(path, file=io.BytesIO):
    pages = pages_of(path, file)
    return [row for number in range(2, pages.count + 1) for row in pages.rows(number)]


def patch(path, at, new):
    content = bytearray(path.read_bytes())
    content[at : at + len(new)] = new
    path.write_bytes(content)


def test_every_kind_of_value_is_read(tmp_path):
    whole = [sign * 3 * 2**bits for bits in range(0, 62, 4) for sign in (1, -1)]
    values = [None, 0, 1, *whole, -2.75, "", "x", "Måken", b"", b"\xff", b"\0" * 70]
    rows = [
        *enumerate(values, 120),
        (2**14, "an empty middle byte"),
        (2**56 - 1, "the largest number"),
    ]
    assert all_rows(database(tmp_path / "db", rows)) == rows


def test_a_row_number_beyond_any_log_is_unreadable(tmp_path):
    assert all_rows(database(tmp_path / "db", [(1, "a"), (2**56, "b")])) == [(1, "a"), None]


def test_a_table_without_row_numbers_keeps_its_first_column(tmp_path):
    with closing(sqlite3.connect(tmp_path / "db")) as db:
        db.executescript("CREATE TABLE t (a, b); INSERT INTO t VALUES ('key', NULL)")
    assert all_rows(tmp_path / "db") == [("key", None)]


@pytest.mark.parametrize(
    ("size", "lengths"),
    [(512, [*range(440, 1540), 40000]), (4096, range(4040, 4080)), (16384, range(16340, 16350))],
)
def test_long_rows_are_followed_over_their_other_pages(tmp_path, size, lengths):
    rows = [(length, (bytes(range(251)) * 160)[:length]) for length in lengths]
    path = database(tmp_path / "db", rows, size)
    assert sorted(all_rows(path)) == rows
    pages = pages_of(path)
    spilt = {
        row[0]
        for number in range(2, pages.count + 1)
        for index, row in enumerate(pages.rows(number))
        if pages.spills(number, index)
    }
    with closing(sqlite3.connect(path)) as db:
        [(chains,)] = db.execute("SELECT count(*) FROM dbstat WHERE path GLOB '*+000000'")
    assert spilt == set(lengths[-chains:])


@pytest.mark.parametrize(
    ("at", "new"),
    [(0, bytes(16) + (1024).to_bytes(2)), (16, (256).to_bytes(2)), (16, (3000).to_bytes(2))],
)
def test_with_a_damaged_header_pages_are_taken_to_be_of_the_usual_size(tmp_path, at, new):
    patch(path := database(tmp_path / "db", [(1, "a")]), at, new)
    assert all_rows(path) == [(1, "a")]


def test_a_page_that_is_cut_short_still_gives_the_rows_that_are_whole(tmp_path):
    path = database(tmp_path / "db", [(1, b"first" * 9), (2, "second")])
    path.write_bytes(path.read_bytes()[:-50])  # A page is filled from its end.
    assert all_rows(path) == [None, (2, "second")]


def test_a_bad_sector_costs_only_its_own_page(tmp_path):
    class Scratched(io.BytesIO):
        def read(self, size):
            if self.tell() == 3 * 4096:
                raise OSError("Input/output error")
            return super().read(size)

    path = database(tmp_path / "db", [(n, "x" * 3000) for n in (1, 2, 3)])
    assert [row[0] for row in all_rows(path, Scratched)] == [1, 3]


def test_a_wild_count_or_place_of_rows_spares_those_that_are_good(tmp_path):
    path = database(tmp_path / "db", [(1, "a"), (2, "b")])
    patch(path, 4096 + 3, b"\xff\xff")
    patch(path, 4096 + 8, b"\xff\xff")
    rows = all_rows(path)
    assert rows[:2] == [None, (2, "b")] and len(rows) == (4096 - 8) / 2
    assert not pages_of(path).spills(2, 0)


def test_a_row_whose_columns_do_not_fill_it_is_unreadable(tmp_path):
    path = database(tmp_path / "db", [(1, "abc")])
    patch(path, 2 * 4096 - 4, bytes([13 + 2 * 2]))  # A text of two bytes.
    assert all_rows(path) == [None]


@pytest.mark.parametrize("link", [0, 4])
def test_a_row_that_goes_on_outside_the_file_is_unreadable(tmp_path, link):
    path = database(tmp_path / "db", [(1, "x" * 5000)])
    patch(path, 2 * 4096 - 4, link.to_bytes(4))
    assert all_rows(path) == [None]


def wal(frames, order, salts=b"saltSALT"):
    """A -wal file as sqlite.org describes it. A frame is (page number, content, commits)."""
    sums = [0, 0]

    def checksum(data):
        words = struct.unpack(f"{order}{len(data) // 4}I", data)
        for at in range(0, len(words), 2):
            sums[0] = (sums[0] + words[at] + sums[1]) % 2**32
            sums[1] = (sums[1] + words[at + 1] + sums[0]) % 2**32
        return struct.pack(">II", *sums)

    head = struct.pack(">IIII8s", 0x377F0682 + (order == ">"), 3007000, 512, 0, b"saltSALT")
    parts = [head, checksum(head)]
    for number, page, commits in frames:
        start = struct.pack(">II", number, 3 * commits)
        parts += [start, salts, checksum(start + page), page]
    return b"".join(parts)


@pytest.fixture(scope="module")
def frames(tmp_path_factory):
    """The second replaces page 2 and commits. So does the fourth, with a new page 3."""
    folder = tmp_path_factory.mktemp("frames")
    pages = [database(folder / text, [(1, text)], 512).read_bytes()[512:] for text in "bcde"]
    return list(zip((2, 2, 2, 3), pages, (False, True, False, True), strict=True))


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("spoil", "texts"),
    [
        (lambda whole: whole, "de"),
        (lambda whole: whole[:-1], "c"),
        (lambda whole: whole[: -24 - 512], "c"),
        (lambda whole: whole[:-600] + b"?" + whole[-599:], "c"),
        (lambda whole: whole[:100] + b"?" + whole[101:], "a"),
        (lambda whole: b"?" + whole[1:], "a"),
        (lambda whole: whole[:21], "a"),
    ],
)
def test_the_wal_counts_up_to_its_last_whole_commit(tmp_path, frames, order, spoil, texts):
    path = database(tmp_path / "db", [(1, "a")], 512)
    (tmp_path / "db-wal").write_bytes(spoil(wal(frames, order)))
    assert all_rows(path) == [(1, text) for text in texts]


def test_frames_left_from_an_earlier_wal_do_not_count(tmp_path, frames):
    path = database(tmp_path / "db", [(1, "a")], 512)
    (tmp_path / "db-wal").write_bytes(wal(frames, "<", salts=b"saltOLD!"))
    assert all_rows(path) == [(1, "a")]
