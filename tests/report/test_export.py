import csv
import errno
import json
import math
import os
import re
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import jsonschema
import openpyxl
import pytest

from daq import events as e
from daq.log import LogReader
from daq.session import logged_state
from report.export import export
from report.export.tables import write_samples
from tests.daq.logs import begin, contents, edit, samples, small_log
from tests.report import histories
from tests.support import ROOT, incline, incline_json, need
from tui.commands.progress import sample_progress

FILES = ["samples.csv", "shifts.csv", "test.json", "test.xlsx"]
RESULTS = ("GM", "KG", "Lightship mass", "Lightship VCG", "Lightship LCG", "Lightship TCG")


@pytest.fixture(scope="module")
def exports(tmp_path_factory):
    """A folder for each history, with its log beside it."""
    top = tmp_path_factory.mktemp("exports")
    for name in histories.NAMES:
        incline_json("export", histories.source(name, top), "--out", top / name)
    return top


def document(folder):
    return json.loads((folder / "test.json").read_text(encoding="utf-8"))


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def cells(path, **how):
    book = openpyxl.load_workbook(path, **how)
    return {(s.title, c.coordinate): c for s in book for row in s.iter_rows() for c in row}


def beside(sheet, label):
    return next(row[1] for row in sheet.iter_rows() if str(row[0].value).startswith(label))


def results(path):
    sheet = openpyxl.load_workbook(path, data_only=True)["Summary"]
    found = [row[:2] for row in sheet.iter_rows(values_only=True) if row[1] is not None]
    return {n: None if v == "unknown" else v for n in RESULTS for k, v in found if k.startswith(n)}


def closed(schema):
    """The published schema allows new keys. Those that we write must all be in it."""
    if not isinstance(schema, dict):
        return schema
    more = {"additionalProperties": False} if "properties" in schema else {}
    return {key: closed(value) for key, value in schema.items()} | more


@pytest.mark.parametrize("name", histories.NAMES)
def test_the_document_holds_to_its_schema(exports, name):
    schema = json.loads((ROOT / "docs" / "test.schema.json").read_text(encoding="utf-8"))
    jsonschema.validate(document(exports / name), closed(schema))
    assert sorted(contents(exports / name)) == FILES


@pytest.mark.parametrize(
    "name", ["simulated", "parallel_lines", "hard_day", "ballast", "awkward_text", "textbook"]
)
def test_the_shift_table_reads_back_to_the_same_points_and_gm(exports, name):
    test = document(exports / name)
    tonnes = test["floating"]["displacement_t"]
    [back] = incline_json("analyse", exports / name / "shifts.csv", "--displacement", tonnes)

    def figures(analysis):
        return [(p["shift"], p["moment_tm"], *p["tangent"].values()) for p in analysis["points"]]

    assert figures(back) == figures(test["analysis"])
    assert back["gm_m"] == pytest.approx(test["analysis"]["gm_m"], rel=1e-12)
    assert name == "awkward_text" or back["points"] == test["analysis"]["points"]


def test_a_hard_day_is_told_in_full(exports):
    test = document(exports / "hard_day")
    table = rows(exports / "hard_day" / "shifts.csv")
    assert table[0][2:] == ["fwd_tan", "fwd (2)_tan", "mid_tan", "aft_tan", "aft (2)_tan"]
    assert [row[0] for row in table[1:]] == list("12346789")
    assert test["analysis"]["gm_m"] == pytest.approx(1.0, abs=0.002)
    assert [(r["reason"], len(r["positions"])) for r in test["earlier_runs"]] == [
        ("A line was taut", 2)
    ]
    reasons = {r["station"]: r["set_aside"] for r in test["positions"][4]["readings"]}
    assert reasons == {"fwd": "Misread", "mid": None, "aft": None, "spare": "Stuck"}
    assert test["positions"][2]["missing"] == ["mid"]
    move = test["positions"][3]["moves"][0]
    assert abs(move["to_m"] - move["from_m"]) == 11.5


def test_the_samples_are_those_of_the_log(exports):
    with LogReader(exports / "simulated.sqlite") as log:
        logged = [(s.station, s.t_s, s.value, s.value2) for s in log.samples()]
    heading, *table = rows(exports / "simulated" / "samples.csv")
    assert heading == ["station", "t_s", "value", "value2", "unit", "fault", "number"]
    assert [(r[0], *(float(v) if v else None for v in r[1:4])) for r in table] == logged
    assert {(r[0], r[4]) for r in table} >= {("fwd", "mm"), ("mid", "mm"), ("aft", "deg")}
    assert rows(exports / "textbook" / "samples.csv") == [heading]


def test_samples_of_any_size_read_back_the_same(tmp_path, exports):
    values = [0.1 + 0.2, -1.2345e-7, 5e-324, 1.7e308, 1e22, -3.0, math.inf, -math.inf, None]
    stored = [
        (n, "null", n / 3, value, values[-1 - n], None, None, b"") for n, value in enumerate(values)
    ]
    state = logged_state(exports / "simulated.sqlite")
    assert write_samples(tmp_path / "samples.csv", state, [stored[:1], [], stored[1:]]) == 9
    _, *table = rows(tmp_path / "samples.csv")
    read = [(r[0], *(float(v) if v else None for v in r[1:4])) for r in table]
    assert read == [row[1:5] for row in stored]


@pytest.mark.parametrize(
    ("name", "simulated", "finished"),
    [("simulated", True, True), ("zero_only", False, False), ("textbook", False, True)],
)
def test_simulated_and_unfinished_are_said_on_every_sheet(exports, name, simulated, finished):
    test = document(exports / name)
    assert (test["simulated"], test["finished"]) == (simulated, finished)
    for sheet in openpyxl.load_workbook(exports / name / "test.xlsx"):
        said = str(sheet["A2"].value)
        assert ("SIMULATED" in said, "UNFINISHED" not in said) == (simulated, finished)


def test_users_text_never_becomes_a_formula(exports):
    folder = exports / "awkward_text"
    book = cells(folder / "test.xlsx")
    texts = {cell.value for cell in book.values() if cell.data_type == "s"}
    formulas = {cell.value for cell in book.values() if cell.data_type == "f"}
    assert texts >= {*histories.FORMULAS, "=2*3 &P: summary"}
    assert not formulas & set(histories.FORMULAS)
    with zipfile.ZipFile(folder / "test.xlsx") as archive:
        sources = re.findall("<c:f>(.*?)</c:f>", archive.read("xl/charts/chart1.xml").decode())
    assert sources and all(re.fullmatch(r"(Readings|Fit)![$A-Z0-9:]+", each) for each in sources)
    heading, table = rows(folder / "shifts.csv")[0], rows(folder / "samples.csv")
    assert heading[2:6] == ["'=1+1_tan", "'+A1_tan", "'-2+3_tan", "'@SUM(A1)_tan"]
    for text in (*heading, *(cell for row in table for cell in row)):
        assert not any(part.startswith(tuple("=+-@")) for part in text.split(";"))
    assert [each["name"] for each in document(folder)["series"]] == histories.FORMULAS


def longer_pendulum(book):
    beside(book["Inputs"], "pendulum").value = 12.5


def heavier_weights(book):
    for name in "1234":
        beside(book["Inputs"], name).value = 5.0


def shorter_moves(book):
    for row in book["Shifts"].iter_rows():
        if row[3].value in (18, -18):
            row[3].value /= 2


def misread(book, in_use=1):
    row = next(row for row in book["Readings"].iter_rows() if row[4].value == 250)
    row[3].value, row[4].value = in_use, 310


EDITS = {
    # GM = w·d·l/(Δ·a) = 4 × 18 × 10/(9000 × 0.125) = 0.64 m in the textbook.
    "length": (longer_pendulum, 0.8),
    "masses": (heavier_weights, 0.8),
    "distances": (shorter_moves, 0.32),
    # In steps of one weight, Σx² is 12, and 60 mm more at x = 2 adds 10 mm to the slope of 125.
    "misread": (misread, 0.64 * 125 / 135),
    "left out": (lambda book: misread(book, in_use=0), 0.64),
}


@pytest.fixture(scope="module")
def recalculated(exports):
    """openpyxl saves formulas without their values, so LibreOffice must work out every one."""
    bare, done = exports / "bare", exports / "recalculated"
    bare.mkdir()
    for name in (*histories.NAMES, *EDITS):
        book = openpyxl.load_workbook(
            exports / ("textbook" if name in EDITS else name) / "test.xlsx"
        )
        if name in EDITS:
            EDITS[name][0](book)
        book.save(bare / f"{name}.xlsx")
    assert results(bare / "textbook.xlsx") == {"Lightship LCG": None, "Lightship TCG": None}
    profile = f"-env:UserInstallation={(exports / 'profile').as_uri()}"
    command = [need("soffice"), profile, "--headless", "--convert-to", "xlsx", "--outdir", done]
    subprocess.run([*command, *bare.iterdir()], check=True, capture_output=True)
    return done


@pytest.mark.parametrize("name", histories.NAMES)
def test_libreoffice_finds_every_stored_value_and_our_results(exports, recalculated, name):
    ours, theirs = exports / name / "test.xlsx", recalculated / f"{name}.xlsx"
    stored, again = cells(ours, data_only=True), cells(theirs, data_only=True)
    for place, cell in cells(ours).items():
        if cell.data_type == "f":
            assert again[place].value == pytest.approx(stored[place].value, 1e-9, 1e-11), place
    test = document(exports / name)
    expected = {"GM": test["analysis"] and test["analysis"]["gm_m"]}
    if light := test["lightship"]:
        figures = [light["lightship"][key] for key in ("mass_t", "vcg_m", "lcg_m", "tcg_m")]
        expected |= zip(RESULTS[1:], [light["kg_m"][light["method"]], *figures], strict=True)
    if name == "us-barge":
        sizes = dict.fromkeys(RESULTS, 0.3048) | {"Lightship mass": 1.0160469088}
        expected = {key: value and value / sizes[key] for key, value in expected.items()}
    assert results(theirs) == pytest.approx(expected, abs=1e-8)


def test_the_workbook_takes_pressure_for_the_sine_of_heel(recalculated):
    assert results(recalculated / "pressure_cells.xlsx")["GM"] == pytest.approx(1.0, abs=1e-9)


def test_the_workbook_gives_the_known_answers(exports, recalculated):
    book = results(recalculated / "textbook.xlsx")
    assert [round(book[key], 2) for key in ("GM", "Lightship VCG")] == [0.64, 6.23]
    assert book["Lightship mass"] == pytest.approx(8594)
    assert results(recalculated / "polar.xlsx")["KG"] == pytest.approx(4.0, abs=0.0005)
    parallel = openpyxl.load_workbook(recalculated / "parallel_lines.xlsx", data_only=True)["Fit"]
    assert [beside(parallel, key).value for key in ("Step", "GM")] == pytest.approx([0.004, 1.0])


@pytest.mark.parametrize("name", EDITS)
def test_the_results_follow_a_changed_input(recalculated, name):
    gm_m, weights_t = EDITS[name][1], 20 if name == "masses" else 16
    kg_m = 7 - gm_m - 8 * 7**3 / 12 / 9000
    mass_t = 9000 - weights_t - 70 - 320
    moment_tm = 9000 * kg_m - weights_t * 12.2 - 70 * 10.7 - 100 * 9.4 - 180 * 6.1 - 40 * 11.6
    found = list(results(recalculated / f"{name}.xlsx").values())
    assert found[:4] == pytest.approx([gm_m, kg_m, mass_t, moment_tm / mass_t])


def test_the_chart_is_native_with_a_series_for_each_and_the_line(exports):
    plot, residuals = openpyxl.load_workbook(exports / "simulated" / "test.xlsx")["Summary"]._charts
    assert (plot.tagname, len(plot.series), len(residuals.series)) == ("scatterChart", 4, 3)
    points = document(exports / "simulated")["analysis"]["points"]
    drawn = [float(point.v) for point in plot.series[0].yVal.numRef.numCache.pt]
    assert drawn == pytest.approx([point["tangent"]["fwd"] for point in points])


@pytest.fixture
def log(tmp_path):
    small_log(tmp_path / "ship.sqlite")
    return tmp_path / "ship.sqlite"


def test_a_running_test_is_exported_as_of_one_moment(log):
    with closing(begin(log)) as recorder:
        fingerprint = recorder.state.fingerprint

        def meanwhile(*_):
            recorder.record(e.Noted("later"), samples=samples(200, 10))

        export(log, log.parent / "out", meanwhile)
        assert recorder.state.fingerprint != fingerprint
    assert document(log.parent / "out")["fingerprint"] == fingerprint
    assert len(rows(log.parent / "out" / "samples.csv")) == 1 + 110


def test_the_log_is_not_changed_and_its_link_table_not_read(log):
    edit(log, "DROP TABLE link")
    before = log.read_bytes()
    [said] = incline_json("export", log, "--out", log.parent / "a" / "b")
    assert (said["samples"], log.read_bytes()) == (110, before)
    assert sorted(path.name for path in log.parent.iterdir()) == ["a", log.name]


def test_a_changed_sample_stops_the_export_and_leaves_nothing(log):
    edit(log, "UPDATE samples SET value = 1 WHERE id = 105")
    before = contents(log.parent)
    result = incline("export", log, "--out", log.parent / "a" / "b")
    assert (result.exit_code, "sample 105" in result.stderr) == (2, True)
    assert contents(log.parent) == before


@pytest.mark.parametrize("step", ["sync", "take away", "put in place"])
def test_a_failure_leaves_the_earlier_export_whole(log, monkeypatch, step):
    (out := log.parent / "out").mkdir()
    for name in [*FILES[1:], "mine.txt"]:
        (out / name).write_text(f"old {name}")
    before, replace, synced = contents(out), Path.replace, []

    def fsync(file):
        synced.append(file)
        if step == "sync" and len(synced) == 3:
            raise OSError(errno.ENOSPC, "No space left on device")

    def held_open(old, new):
        names = {"take away": old.name, "put in place": new.name * (old.suffix == ".part")}
        if names.get(step) == "test.xlsx":
            raise PermissionError(errno.EACCES, "In use", str(old))
        return replace(old, new)

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        patch.setattr(Path, "replace", held_open)
        result = incline("export", log, "--out", out)
    assert (result.exit_code, "cannot be written" in result.stderr) == (2, True)
    assert step != "take away" or "test.xlsx" in result.stderr
    assert contents(out) == before
    incline_json("export", log, "--out", out)
    assert (sorted(contents(out)), document(out)["ship"]) == (["mine.txt", *FILES], "Måken")


def test_a_place_that_cannot_be_written_is_refused(log):
    top = log.parent
    (top / "file").write_text("mine")
    (top / "taken" / "test.xlsx").mkdir(parents=True)
    (top / "linked").mkdir()
    (top / "linked" / "test.json").symlink_to(log)
    before = contents(top)
    for out, cause in [
        (log, "would overwrite"),
        (f"{log}-wal", "would overwrite"),
        (top / "linked", "would overwrite"),
        (top / "file", "is a file"),
        (top / "file" / "below", "cannot be written"),
        (top / "taken", "is a folder"),
    ]:
        result = incline("export", log, "--out", out)
        assert (result.exit_code, cause in result.stderr) == (2, True), result.stderr
    assert incline("export", top / "absent.sqlite", "--out", top / "new").exit_code == 2
    assert contents(top) == before


@pytest.mark.parametrize(
    ("terminal", "total", "shown"), [(True, 10**6, True), (True, 99, False), (False, 10**6, False)]
)
def test_progress_is_for_long_work_on_a_terminal(capsys, monkeypatch, terminal, total, shown):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with sample_progress("Writing") as progress:
        for done in (0, total // 2, total) if progress else ():
            progress(done, total)
    out, err = capsys.readouterr()
    assert (out, bool(err), "50%" in err and "100%" in err) == ("", shown, shown)
