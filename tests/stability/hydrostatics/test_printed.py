"""Hydrostatics as text and as CSV."""

import pytest

from analysis.quantities import units_in_use
from stability.hydrostatics.table import Row
from stability.printed.hydrostatics import (
    cross_curves_csv,
    hydrostatics_csv,
    row_figures,
    table_notes,
)
from tests.stability.hull.shapes import box, plan_of

ROW = Row(3.1, 2287.8, 0.4, 5.421, None, -1.25, 2.5, 36.9, 7.38, 37.2)
ROWS = [{"draught_m": t, "displacement_t": 738 * t, "trim_m": 0.5} for t in (2.0, 4.0)]


@pytest.mark.parametrize("end", ["stern", "bow"])
def test_a_row_is_printed_with_its_units_and_directions(end):
    assert dict(row_figures(plan_of(x_origin="midships", trim_positive=end), ROW)) == {
        "Draught": "3.100 m",
        "Trim": f"0.400 m by the {end}",
        "Displacement": "2287.80 t",
        "KM": "5.421 m",
        "KB": "unknown: the table has no such column. The hull would give it.",
        "LCB": "−1.250 m from midships, positive forward",
        "LCF": "2.500 m from midships, positive forward",
        "TPC": "7.38 t/cm",
        "MCT": "36.90 t·m/cm",
        "Midship area": "37.20 m²",
    }


@pytest.mark.parametrize(
    ("datum", "words"), [("baseline", "the baseline"), ("keel", "the underside of the keel")]
)
def test_the_notes_give_the_datum_and_the_density(datum, words):
    notes = table_notes(plan_of(rows=ROWS, datum=datum, density_t_m3=1.01), 0.5)
    assert list(notes) == [f"Draughts are amidships, from {words}, in water of 1.01 t/m³."]


@pytest.mark.parametrize(
    ("slices", "trim", "warned"), [(None, 0.509, False), (None, 0.511, True), (box(), 0.9, False)]
)
def test_tables_alone_warn_of_a_trim_over_a_centimetre_from_theirs(slices, trim, warned):
    notes = " ".join(table_notes(plan_of(slices, rows=ROWS), trim))
    assert ("No table is for this trim" in notes) == warned


def test_csv_has_four_decimals_and_only_the_columns_that_are_known():
    rows = [Row(2.0, 1476.12346, -1e-7, mct_tm_cm=36.9), Row(3.0, 2214.0, midship_area_m2=36.0)]
    assert list(hydrostatics_csv(rows)) == [
        "Draught (m),Trim (m),Displacement (t),MCT (tm/cm),Midship area (m2)",
        "2.0000,0.0000,1476.1235,36.9000,",
        "3.0000,0.0000,2214.0000,,36.0000",
    ]


def test_csv_in_us_units_has_their_names_and_figures():
    long_ton, foot, inch_cm = 1.0160469088, 0.3048, 2.54
    row = Row(10 * foot, 900 * long_ton, tpc_t_cm=20 * long_ton / inch_cm, mct_tm_cm=0.0)
    with units_in_use("us"):
        assert list(hydrostatics_csv([row])) == [
            "Draught (ft),Trim (ft),Displacement (LT),TPI (LT/in),MTI (ftLT/in)",
            "10.0000,0.0000,900.0000,20.0000,0.0000",
        ]


def test_kn_is_printed_with_five_decimals():
    heading, line = cross_curves_csv([(ROW, [0.095996, 0.192034])])
    assert heading.startswith("Displacement (t),Trim (m),1° (m),2° (m),")
    assert line == "2287.8000,0.4000,0.09600,0.19203"
