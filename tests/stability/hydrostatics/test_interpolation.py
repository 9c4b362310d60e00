"""Straight lines between the rows of a table, and never beyond them."""

import pytest
from pytest import approx

from analysis.errors import Impossible
from analysis.quantities import LENGTH
from stability.hydrostatics.table import Row
from stability.interpolation import blend, bracket, look_up

LOW, HIGH = Row(2.0, 900.0, km_m=6.0), Row(4.0, 2100.0, kb_m=2.2)


def place(value, keys=(2.0, 2.5, 4.5)):
    return bracket(keys, value, "rows", "a draught", LENGTH)


@pytest.mark.parametrize(
    ("value", "found"),
    [(2.0, (0, 1, 0)), (2.1, (0, 1, 0.2)), (4.0, (1, 2, 0.75)), (4.5, (1, 2, 1))],
)
def test_a_value_is_placed_between_its_neighbours(value, found):
    assert place(value) == approx(found)


def test_a_table_of_one_row_serves_for_that_row():
    assert place(2.0, [2.0]) == (0, 0, 0)


@pytest.mark.parametrize("value", [1.999, 4.501])
def test_a_value_outside_the_table_is_refused_with_the_range(value):
    with pytest.raises(Impossible, match=f"rows: a draught of {value} m .* from 2 to 4.5"):
        place(value)


@pytest.mark.parametrize(("value", "share"), [(50_000 - 1e-8, 0), (60_000 + 1e-8, 1)])
def test_rounding_does_not_put_a_large_value_outside(value, share):
    assert place(value, [50_000, 60_000]) == approx((0, 1, share), abs=1e-9)


def test_a_column_that_one_row_lacks_is_known_only_at_the_other():
    assert blend(LOW, HIGH, 0.25) == Row(2.5, 1200.0)
    assert (blend(LOW, HIGH, 1e-12), blend(LOW, HIGH, 1 - 1e-12)) == (LOW, HIGH)


def test_rows_may_come_in_any_order():
    rows = [HIGH, Row(1.0, 400.0), LOW]
    found = look_up(rows, "displacement_t", 1800.0, "rows", "a displacement", LENGTH)
    assert found == (Row(3.5, 1800.0), (LOW, HIGH))
