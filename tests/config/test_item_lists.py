"""Lists of items and soundings as people keep them. The lists are made up."""

import re
import subprocess

import pytest
from pytest import approx

from config.errors import InputError
from daq.results import load_results
from tests.config.booklets import ITEM_HEADINGS as HEADINGS
from tests.config.booklets import ITEMS, SHIP, as_text, load, queries, save_workbook, total
from tests.support import need

PLAN = 'items = {file = "t", action = "deduct"}'
A, B, C, D = ITEMS


def values(plan):
    return [[each.name, each.mass_t, each.x_m, each.y_m, each.vcg_m] for each in plan.items]


def plan_with(keys):
    return PLAN.replace("}", f", {keys}}}")


def with_side(port, starboard):
    return [[*r[:3], abs(r[3]), port if r[3] < 0 else starboard, r[4]] for r in ITEMS]


LISTS = {
    "a total in Czech": [HEADINGS, *ITEMS, total("Celkem", ITEMS)],
    "a total of the mass alone": [HEADINGS, *ITEMS, total("Összesen", ITEMS)[:2]],
    "moments in the row of totals": [HEADINGS, *ITEMS, ["Celkem", 9.5, 91.05, 5.3, 61.96]],
    "a column of units": [
        ["Item", "Weight", "Unit", *HEADINGS[2:]],
        *([r[0], *((r[1] * 1000, "kg") if r[1] < 1 else (r[1], "t")), *r[2:]] for r in ITEMS),
    ],
    "codes before the names": [
        ["Item", "Omschrijving", *HEADINGS[1:]],
        *([f"K-{n}", *row] for n, row in enumerate(ITEMS)),
    ],
    "a row of means": [HEADINGS, *ITEMS, ["Average", 2.375, 0.125, 0.375, 6.25]],
    "a total on top": [HEADINGS, total("Kokku", ITEMS), *ITEMS],
    "totals above their groups": [
        HEADINGS,
        total("Aft", [A, B]),
        A,
        B,
        total("Fore", [C, D]),
        C,
        D,
    ],
    "totals without names": [HEADINGS, A, B, total("", [A, B]), C, D, total("", [C, D])],
    "groups and a grand total": [
        HEADINGS,
        *(A, B, C, total("Paluba 1 ukupno", [A, B, C])),
        *(D, total("Paluba 2 ukupno", [D])),
        total("Sve ukupno", ITEMS),
    ],
    "every column summed": [
        HEADINGS,
        *ITEMS,
        ["Kopā", *(round(sum(row[at] for row in ITEMS), 2) for at in range(1, 5))],
    ],
    "unknown headings": [
        ["Lp.", "Nazwa", "Ciężar [kg]", "X [m]", "Y [m]", "Z [m]"],
        *([n, r[0], round(1000 * r[1]), *r[2:]] for n, r in enumerate(ITEMS, 1)),
    ],
    "moments beside the levers": [
        ["Item", "Mass (t)", "LCG", "Mom. wzdł.", "TCG", "VCG", "Mz pion."],
        *([*r[:3], round(r[1] * r[2], 2), *r[3:], round(r[1] * r[4], 2)] for r in ITEMS),
    ],
    "a count times a mass": [
        ["Item", "Adet", "Birim (kg)", "Ağırlık (t)", *HEADINGS[2:]],
        *([r[0], n, 1000 * r[1] / n, *r[1:]] for n, r in zip((4, 1, 2, 5), ITEMS, strict=True)),
    ],
    "the unit in a title": [
        ["All weights in kg"],
        ["Item", "Weight", "LCG", "TCG", "VCG"],
        *([r[0], round(1000 * r[1]), *r[2:]] for r in ITEMS),
    ],
    "units in the formats": {
        "A": [
            ["Item", "Weight", "LCG", "TCG", "VCG"],
            *(
                [
                    r[0],
                    (1000 * r[1], "#,##0\\ \\k\\g"),
                    (r[2], '0.0" m";[Red]-0.0" m"'),
                    (-r[3], '0.00" P";0.00" S"'),
                    (1000 * r[4], '0 "mm"'),
                ]
                for r in ITEMS
            ),
        ]
    },
    "sides in French": [[*HEADINGS[:4], "Bord", HEADINGS[4]], *with_side("Bâbord", "Tribord")],
    "sides without a heading": [[*HEADINGS[:4], "", HEADINGS[4]], *with_side("BB", "StB")],
    "port positive": [
        [*HEADINGS[:3], "TCG (m, +P/-S)", HEADINGS[4]],
        *([*r[:3], -r[3], r[4]] for r in ITEMS),
    ],
    "a column for each side": [
        ["Item", "Mass (t)", "LCG (m)", "TCG (m)", "", "VCG (m)"],
        ["", "", "", "Port", "Stbd", ""],
        *([*r[:3], *([-r[3], ""] if r[3] < 0 else ["", r[3]]), r[4]] for r in ITEMS),
    ],
    "a letter for each side": [
        [*HEADINGS[:3], "TCG S (m)", "TCG P (m)", HEADINGS[4]],
        *([*r[:3], *([0, -r[3]] if r[3] < 0 else [r[3], 0]), r[4]] for r in ITEMS),
    ],
    "a group heading in German": [
        ["Bezeichnung", "Gewicht", "Schwerpunkt", "", ""],
        ["", "[t]", "x [m]", "y [m]", "z [m]"],
        *ITEMS,
    ],
    "decks as captions": [HEADINGS, ["Main deck"], A, B, ["Engine room"], C, D],
    "a minus behind": [
        HEADINGS,
        *([r[0], *(f"{-v}-" if v < 0 else v for v in r[1:])] for r in ITEMS),
    ],
    "names with blanks, in columns": "".join(
        f"{r[0]:16}" + "".join(f"{c:>10}" for c in r[1:]) + "\n" for r in [HEADINGS, *ITEMS]
    ),
    "on its side": list(zip(HEADINGS, *ITEMS, strict=True)),
}


@pytest.mark.parametrize("name", LISTS)
def test_a_list_in_any_layout_reads_like_a_clean_one(tmp_path, name):
    plan = load(tmp_path, PLAN, LISTS[name])
    assert (values(plan), queries(plan)) == (ITEMS, "")


@pytest.mark.parametrize(
    "rows",
    [
        [A, B, ["Anchor", 2.7, 25.0, 0.0, 5.0], C],
        [A, ["Ladders 2", *A[1:]], ["Rope", 0.8, *A[2:]], B],
        [A, B, ["Total station", 0.02, 1.0, 2.0, 9.0]],
    ],
)
def test_an_item_that_only_looks_like_a_total_is_kept(tmp_path, rows):
    plan = load(tmp_path, PLAN, [HEADINGS, *rows])
    assert (values(plan), queries(plan)) == (rows, "")


@pytest.mark.parametrize(
    "table",
    [
        [HEADINGS, ["Weights to remove"], A, B, C, ["Weights to be added"], D],
        [["Items to deduct", *HEADINGS[1:]], A, B, C, [], ["Items to add", *HEADINGS[1:]], D],
        [["Surplus"], HEADINGS, A, B, C, total("Sum", [A, B, C]), [], ["Missing"], HEADINGS, D],
        [[*HEADINGS, "Åtgärd"], *([*r, "Avgår"] for r in (A, B, C)), [*D, "Tillkommer"]],
    ],
)
def test_actions_in_captions_or_under_any_heading(tmp_path, table):
    plan = load(tmp_path, PLAN, table)
    assert [each.action for each in plan.items] == ["deduct", "deduct", "deduct", "add"]
    assert (values(plan), queries(plan)) == (ITEMS, "")


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ([HEADINGS, *ITEMS, ["Total", 12.0]], "do not add up"),
        ([HEADINGS, *ITEMS, ["Celkem", 9.9, *total("", ITEMS)[2:]]], "do not add up"),
        ([HEADINGS[:2], *(row[:2] for row in ITEMS), ["Celkem", 9.5]], "equals the sum"),
        ([HEADINGS, A, B, ["Hozzáadandó"], C, D], "Hozzáadandó.* was taken for a heading"),
        ([[*HEADINGS, "Toimi"], *([*r, w] for r, w in zip(ITEMS, "ppll", strict=True))], "sorts"),
        ([[*HEADINGS, "Add", "Deduct"], [*A, "x", ""], [*B, "", "x"]], '"Add" sorts'),
        ([[*HEADINGS, "Action"], [*A, "add"], [*B, ""]], "no action in line 3"),
        ([[*HEADINGS[:4], "Side", "VCG"], *with_side("P", "")], "no direction in line 3, line 5"),
        ([[*HEADINGS[:4], "", "VCG"], *with_side("V", "O")], "letters are not known"),
        ([[*HEADINGS[:4], "Korkeus (m)"], *ITEMS], '"Korkeus .m." has numbers'),
        ([[*HEADINGS, "Moment fri flate (tm)"], [*A, 14.0], [*B, ""]], "has numbers.* fsm"),
        ([[*HEADINGS, "Mass revised (t)"], [*A, 0.4], [*B, 2.9]], 'and not column "Mass revised'),
        ([[*HEADINGS, "Darab"], *([*r, 2] for r in ITEMS)], '"Darab" has numbers'),
        ([[*HEADINGS[:4], "VCG above deck (m)"], *ITEMS], '"deck" were not understood'),
        ([["Item", "Mass", "LCG (m from stern)"], A[:3]], "x_origin"),
        ({"Deck 1": [HEADINGS, A, B], "Deck 2": [HEADINGS, C, D]}, '"Deck 2" holds such a table'),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_could_change_a_result_is_queried(tmp_path, table, said):
    assert re.search(said, queries(load(tmp_path, PLAN, table)))


@pytest.mark.parametrize(
    ("keys", "written"),
    [
        ('x_origin = "forward perpendicular"', lambda x_m: 30 - x_m),
        ('x_origin = "forward perpendicular", x_positive = "forward"', lambda x_m: x_m - 30),
        ('x_origin = "aft perpendicular", x_origin_m = -2.5', lambda x_m: x_m + 32.5),
        ('x_positive = "aft"', lambda x_m: -x_m),
    ],
)
def test_each_file_has_an_axis_of_its_own(tmp_path, keys, written):
    table = [HEADINGS, *([*row[:2], written(row[2]), *row[3:]] for row in ITEMS)]
    assert values(load(tmp_path, plan_with(keys), table)) == ITEMS


def test_an_encoding_is_named_if_guessed_and_may_be_stated(tmp_path):
    (tmp_path / "t").write_bytes(as_text([HEADINGS, ["Řetěz", *A[1:]]]).encode("cp852"))
    assert "the encoding was guessed" in load(tmp_path, PLAN, None).notes[0]
    plan = load(tmp_path, plan_with('encoding = "cp852"'), None)
    assert (plan.items[0].name, plan.notes) == ("Řetěz", [])
    with pytest.raises(InputError, match='no encoding "cp0"'):
        load(tmp_path, plan_with('encoding = "cp0"'), None)


@pytest.fixture(scope="module")
def workbooks(tmp_path_factory):
    """One workbook with all that a cell can show, as LibreOffice saves it too."""
    folder = tmp_path_factory.mktemp("workbooks")
    struck = [(cell, {"font_strikeout": True}) for cell in ["Gone", 9.0, 1.0, 1.0, "S", 1.0]]
    rows = [[r[0], (1000 * r[1], '0" kg"'), *r[2:]] for r in with_side("P", "S")]
    items = [[*HEADINGS[:4], "Side", "VCG"], rows[0], rows[2], ["Old", 7, 1, 1, "S", 1]]
    items += [rows[1], rows[3], struck]
    sheets = {"Items": items, "Tanks": [["Tank", "Fill"], ["T", (0.35, "0%")]]}
    sheets["Broken"] = [HEADINGS, A, [*B[:4], "=1/0"]]

    def change(sheet):
        sheet.merge_range(1, 4, 2, 4, "P")
        sheet.set_row(3, options={"hidden": True})

    save_workbook(folder / "a.xlsx", sheets, change)
    for kind in ("xls", "ods"):
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = [need("soffice"), profile, "--headless", "--convert-to", kind, "a.xlsx"]
        subprocess.run(command, cwd=folder, capture_output=True)
    return folder


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_what_a_workbook_shows_counts(workbooks, kind):
    def read(plan):
        return load(workbooks, plan.replace('"t"', f'"a.{kind}"'), None)

    assert "row 4, row 7" in queries(read(plan_with('sheet = "Items"')))
    plan = read(plan_with('sheet = "Items", hidden_rows = "skip"'))
    assert (values(plan), queries(plan)) == ([A, C, B, D], "")
    assert len(read(plan_with('sheet = "Items", hidden_rows = "read"')).items) == 6
    assert read('tanks = [{name = "T"}]\nsoundings = "t"').soundings[0].percent == approx(35)
    if kind != "xlsx":  # Only LibreOffice has worked the formula out.
        with pytest.raises(InputError, match=r"row 3.*#DIV/0!"):
            read(plan_with('sheet = "Broken"'))


@pytest.mark.parametrize(
    ("rows", "change", "said"),
    [
        ([A, B], lambda sheet: sheet.merge_range(1, 1, 2, 1, 2.7), "row 3.*one merged cell"),
        ([[A[0], (400, '0" ton"')]], None, '"ton" is not a unit'),
        ([[A[0], (400, '0" kg"')], [B[0], 2300]], None, "others state no unit"),
    ],
)
def test_a_mass_in_doubt_is_refused(tmp_path, rows, change, said):
    with pytest.raises(InputError, match=said):
        load(tmp_path, PLAN, {"A": [["Item", "Mass", *HEADINGS[2:]], *rows]}, change)


@pytest.mark.parametrize("between", ["\t", "  ", "; ", ","])
@pytest.mark.parametrize("columns", [2, 3])
def test_a_number_in_a_name_stays_in_the_name(tmp_path, between, columns):
    rows = [("Tank", "Sounding (cm)", "Density (t/m3)"), ("FO 1", "25", "0.85"), ("FW 2", "6", "1")]
    text = "\n".join(between.join(row[:columns]) for row in rows)
    plan = load(tmp_path, 'tanks = [{name = "FO 1"}, {name = "FW 2"}]\nsoundings = "t"', text)
    assert {s.tank: s.sounding_m for s in plan.soundings} == approx({"FO 1": 0.25, "FW 2": 0.06})


def test_fractions_for_percent_are_queried(tmp_path):
    plan = 'tanks = [{name = "A"}, {name = "B"}]\nsoundings = "t"'
    assert "If 1 means full" in queries(load(tmp_path, plan, "Tank,Fill\nA,1\nB,0.4\n"))


@pytest.mark.parametrize(
    ("item", "said"),
    [
        ("mass_t = 450.0", "very heavy.* 30 %"),
        ("x_m = -39.0", "outside the ship, at an LCG of −39 m"),
        ("y_m = -14.5", "outside the ship, at a TCG of −14.5 m"),
        ("vcg_m = 52.0", "outside the ship, at a VCG of 52 m"),
        ("mass_t = 150.0, x_m = 33.0, y_m = 6.5, vcg_m = 24.0", None),
    ],
)
def test_an_unlikely_item_is_queried(tmp_path, item, said):
    plan = f'items = [{{name = "Crane", {item}}}]'
    load(tmp_path, plan, None, ship=SHIP + "displacement_t = 1500.0")
    findings = load_results(tmp_path / "plan.toml").findings
    found = [(f.severity, f.message) for f in findings if f.cause == "unlikely_item"]
    assert [(s, bool(re.search(said, m))) for s, m in found] == ([("action", True)] if said else [])


def test_heavy_masses_without_a_unit_are_queried(tmp_path):
    ship = SHIP + "displacement_t = 1500.0"
    table = "Item,Weight\nTools,45\nPaint,80\n"
    assert 'units = { mass = "kg" }' in queries(load(tmp_path, PLAN, table, ship=ship))
    plan = load(tmp_path, plan_with('units = {mass = "kg"}'), table, ship=ship)
    assert (plan.items[0].mass_t, queries(plan)) == (0.045, "")
