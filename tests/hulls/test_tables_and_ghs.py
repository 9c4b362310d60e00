import numpy as np
import openpyxl
import pytest
from pytest import approx

from stability.hydrostatics.from_hull import hull_hydrostatics
from tests.hulls.forms import Form, sections_csv
from tests.hulls.plans import RefusedError, assert_close, figures, plan_with

FOOT = 0.3048
FORM = Form()
GRID = FORM.grid(21, 41)
TRUE = FORM.truth(3.1, 0.5)


def read(folder, content, ship=None, tables=None, name="hull.csv", **keys):
    return plan_with(folder, name, content, ship, tables, **keys)


@pytest.mark.parametrize(
    ("content", "tables"),
    [
        (sections_csv(GRID), {}),
        (sections_csv(GRID[::-1, ::-1] * (1, -1, 1) / FOOT, "X (ft)\tY (ft)\tZ (ft)", "\t"), {}),
        (sections_csv(GRID[..., ::-1] * 1000, "Lines\n\nz;y;x", ";").replace(".", ","), {}),
        (sections_csv(GRID * (1, 1000, 1000), "x_m,y_mm,z_mm"), {}),
        (sections_csv(GRID, "Spant Bredd Höjd", " "), {}),
        (sections_csv(np.concatenate([GRID[:, ::-1] * (1, -1, 1), GRID], axis=1)), {}),
        (
            sections_csv(GRID * (-1, 1, 1) + (30, 0, 0)),
            {"x_origin": "midships", "x_positive": "aft"},
        ),
    ],
    ids=["plain", "feet", "millimetres", "mixed", "unnamed", "whole", "nordic"],
)
def test_sections_are_read_however_they_were_written(tmp_path, content, tables):
    plan = read(tmp_path, content, tables=tables)
    assert_close(figures(plan, 3.1, 0.5), TRUE)
    assert plan.hydrostatics.hull.queries == []


def test_a_few_sections_are_joined_by_straight_lines(tmp_path):
    """A barge with a raked bow, whose waterline ends between two sections."""
    rows = "0,6,0\n0,6,4\n48,0,0\n48,6,0\n48,6,4\n60,0,3.6\n60,3,3.6\n60,6,3.6\n60,6,4\n"
    plan = read(tmp_path, "x_m,y_m,z_m\n" + rows)
    body, wedge, waterline_m = 48 * 12 * 2.1, 7 * 12 * 2.1 / 2, 55
    lcb_m = (24 * body + (48 + 7 / 3) * wedge) / (body + wedge)
    km_m = (1.05 * body + 1.4 * wedge + waterline_m * 12**3 / 12) / (body + wedge)
    assert_close(figures(plan, 2.1), (body + wedge, lcb_m, km_m), 1e-4)


def test_two_sections_at_nearly_one_place_make_a_step(tmp_path):
    places = ((0, 1), (20, 1), (20.001, 0), (60, 0))
    rows = "".join(f"{x},6,{z}\n{x},6,5\n" for x, z in places)
    assert figures(read(tmp_path, "x,y,z\n" + rows), 3)[0] == approx(12 * (40 + 120), rel=1e-4)


def test_a_catamaran_with_a_tunnel_in_its_sections(tmp_path):
    outline = ((0, 4), (4, 4), (4, 0), (6, 0), (6, 6))
    tunnel = "x,y,z\n" + "".join(f"{x},{y},{z}\n" for x in (0, 60) for y, z in outline)
    one_hull = "x,y,z\n0,1,0\n0,1,6\n60,1,0\n60,1,6\n"
    true = (480, 30, 1 + 2 * (2**3 / 12 + 2 * 25) / 8)
    assert figures(read(tmp_path, tunnel), 2) == approx(true)
    assert figures(read(tmp_path, one_hull, tables={"hull_spacing_m": 10.0}), 2) == approx(true)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("x,y,z\n0,6,0\n0,6,5\n60,6,0\n60,6,S\n", "line 5"),
        ("x,y,z\n0,6,0\n0,6,5\n60,6,0\n60,,5\n", "line 5: a value is missing"),
        ("x,y,z\n0,0,0\n0,6,0\n0,6,5\n0,0,0\n0,6,0\n0,6,5\n60,6,0\n", "line 2.*repeats"),
        ("x,y,z\n0,0,0\n0,5,3\n0,3,1\n0,1,4\n0,6,5\n60,6,0\n60,6,5\n", "line 2.*crosses"),
        ("x,y,z\n0,6,0\n0,6,5\n", "two places"),
        ("x_m,y_m,z_m\n0,6,0\n0,6,5\n30,6,0\n30,6,5\n", "30 m long"),
        ("x_m,y_m,z_m\n0,12,0\n0,12,5\n60,12,0\n60,12,5\n", "her breadth is 12 m"),
        ("x,y,z\n", "no points"),
        ("x,0,,4,5\n0,6,6,6,6\n60,6,6,6,6\n", "line 1: the heading of column 3"),
        ("Name,Mass\nBoat,3\n", "Sections need the columns"),
        ("x,0,2,4\n0,6,6,6\n60,6,-6,6\n", "line 3.*negative"),
        ("x,0,2,4\n0,6,6,6\n60,6,19-13-0,6\n", "line 3.*eighths"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(tmp_path, content, words):
    with pytest.raises(RefusedError, match=words):
        read(tmp_path, content)


XS, ZS = np.linspace(0, 60, 21), np.linspace(0, 7, 15)


def offsets(corner, heading, place, cell, blank="", xs=XS):
    def half_breadth(x, z):
        return cell(float(FORM.half_breadth(x, z))) if z >= FORM.keel(x) else blank

    rows = [[corner, *map(heading, ZS)]]
    return rows + [[place(x), *(half_breadth(x, z) for z in ZS)] for x in xs]


def as_csv(rows, between=","):
    return "".join(between.join(map(str, row)) + "\n" for row in rows)


def eighths(length_m):
    inches, rest = divmod(round(length_m / FOOT * 96), 8)
    return f"{inches // 12}-{inches % 12}-{rest}"


PLAIN = offsets("x_m", "{:g}".format, "{:g}".format, "{:.3f}".format)
NUMBERED = offsets("Station", "WL {:g} m".format, lambda x: f"{x / 6:g}", "{:.3f}".format, "–")


@pytest.mark.parametrize(
    "content",
    [
        as_csv(PLAIN),
        "Table of offsets\n\n" + as_csv(NUMBERED, ";").replace(".", ","),
        as_csv(
            offsets("x", lambda z: f"WL{1000 * z:.0f}", str, lambda y: round(1000 * y), "-"), " "
        ),
        as_csv(offsets("x (ft)", eighths, lambda x: f"{x / FOOT:.3f}", eighths, "-", XS[::-1])),
        as_csv(zip(*offsets("z", "z={:g}".format, str, "{:.3f}".format), strict=True)),
        as_csv(
            [[f"S{n}" if n else "No", *row, 1 if n else "Buttock 1"] for n, row in enumerate(PLAIN)]
        ),
    ],
    ids=["plain", "numbered", "millimetres", "eighths", "on its side", "more columns"],
)
def test_offsets_are_read_however_they_were_written(tmp_path, content):
    plan = read(tmp_path, content)
    assert_close(figures(plan, 3.1, 0.5), TRUE, 0.002, 0.01)
    assert plan.hydrostatics.hull.queries == []


def test_offsets_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Offsets")
    for row in offsets("x", float, float, float, None):
        sheet.append(row)
    book.save(tmp_path / "made.xlsx")
    plan = read(tmp_path, (tmp_path / "made.xlsx").read_bytes(), name="hull.xlsx", sheet="Offsets")
    assert_close(figures(plan, 3.1, 0.5), TRUE, 0.002, 0.01)


def test_waterlines_that_may_be_only_numbered_are_queried(tmp_path):
    plan = read(tmp_path, "x,WL0,WL1,WL2,WL3\n0,6,6,6,6\n60,6,6,6,6\n")
    assert "only the waterline's number" in plan.hydrostatics.hull.queries[0]


def shape(name, sections):
    """In feet, with lengths towards the stern."""
    lines = ["*", name, len(sections)]
    for x, points in sorted(sections, key=lambda each: -each[0]):
        lines += [f"{-x / FOOT:.4f},{len(points)}"]
        lines += [f"{y / FOOT:.4f},{z / FOOT:.4f},0" for y, z in points]
    return [*lines, "0,0,0"]


def prism(name, xs, y, z):
    return shape(name, [(x, [(y[0], z[0]), (y[1], z[0]), (y[1], z[1]), (y[0], z[1])]) for x in xs])


def component(name, side, of, effectiveness=1, shift="0,0,0"):
    return ["**", name, side, effectiveness, shift, of]


def part(name, kind, *members):
    return ["***", name, "WATER", kind, 1.025, "0,0,0", len(members), *members]


def ghs(*records):
    return "\r\n".join(map(str, ["A title", "P:M", *(x for r in records for x in r), "****", ""]))


def test_a_ghs_hull_of_half_sections(tmp_path):
    sections = [(s[0, 0] - 30, [*s[:, 1:], (0, 7)]) for s in GRID]
    content = ghs(shape("S", sections), component("C", 0, "S"), part("HULL", 1, "C"))
    assert_close(figures(read(tmp_path, content, name="ship.GF1"), 3.1, 0.5), TRUE)


def test_a_ghs_hull_of_several_components(tmp_path):
    content = ghs(
        prism("BOX", (0, 60), (-6, 6), (0, 5)),
        prism("CELL", (0, 10), (0, 2), (0, 5)),
        component("A", 1, "BOX"),
        component("B", 0, "CELL", -0.5, f"{-40 / FOOT},{4 / FOOT},0"),
        part("HULL", 1, "A", "B"),
        ["*CRT", "Vent", "1,2,3"],
        component("A", -1, "CELL"),
        [*part("FUEL", 4, "A"), "0.95"],
    )
    volume = 2160 - 60
    inertia = 60 * 12**3 / 12 - 10 * (6**3 - 4**3) / 3
    true = (volume, (2160 * 30 - 60 * 45) / volume, 1.5 + inertia / volume)
    assert figures(read(tmp_path, content, name="hull.txt"), 3) == approx(true, rel=1e-5)


def test_a_ghs_keel_adds_to_the_midship_area(tmp_path):
    content = ghs(
        prism("BOX", (0, 25, 60), (0, 6), (0, 5)),
        prism("KEEL", (20, 40), (0, 1), (-0.5, 0)),
        component("A", 0, "BOX"),
        component("B", 0, "KEEL"),
        part("HULL", 1, "A", "B"),
    )
    hull = hull_hydrostatics(read(tmp_path, content, name="hull.gf", baseline_at=0))
    assert hull.hull_row(3, 0).midship_area_m2 == approx(12 * 3 + 2 * 0.5, rel=1e-4)


BOX = [prism("BOX", (0, 60), (0, 6), (0, 5)), component("A", 0, "BOX")]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (ghs(*BOX, part("FUEL", 4, "A")), "holds no hull"),
        (ghs(*BOX, part("HULL", 1, "B")), r'line \d+: there is no component "B"'),
        (ghs(*BOX, part("HULL", 1, "A"))[:-40], "cut short"),
        (ghs(*BOX, part("HULL", 1, "A")).replace("19.6850,0", "?,0", 1), "line 8: 2 numbers"),
    ],
)
def test_a_bad_ghs_file_is_refused(tmp_path, content, words):
    with pytest.raises(RefusedError, match=words):
        read(tmp_path, content, name="hull.gf")
