"""Reading a hydrostatic table as one does by hand. Lpp is 60 m."""

from dataclasses import replace

import pytest
from pytest import approx

from analysis.errors import Impossible, Unknown
from stability.hydrostatics.table import Row, at_displacement, at_draught, lcg_m


def table(*trims, **changes):
    """700 t to the metre. LCF is 6 m aft of midships, and LCB moves 2 m for a metre of trim."""
    rows = [
        Row(draught, 700 * draught + 70 * trim, trim, 6 + trim / 10, 1.6, 29 - 2 * trim, 24.0, 40.0)
        for trim in trims
        for draught in (2.0, 3.0, 4.0)
    ]
    return [replace(row, **changes) for row in rows]


@pytest.mark.parametrize(("own", "trim"), [(0.0, 0.8), (0.0, -0.5), (0.4, 1.5), (0.4, -0.3)])
def test_one_table_is_entered_at_the_draught_of_the_centre_of_flotation(own, trim):
    entry = at_draught(table(own), 60.0, 3.2, trim)
    mass = 700 * (3.2 + (trim - own) * 6 / 60) + 70 * own
    assert (entry.row.displacement_t, entry.extra_trim_m) == approx((mass, trim - own))
    assert (entry.draught_m, entry.trim_m, entry.lcf_m) == (3.2, trim, 24)
    lcg = 29 - 2 * own - 100 * 40 * (trim - own) / mass
    assert lcg_m(entry, 60.0, None) == approx(lcg)
    assert lcg_m(entry, 60.0, 4.6) == approx(lcg + (4.6 - 1.6) * own / 60)


def test_a_table_that_states_no_trim_is_for_level_trim():
    entry = at_draught([Row(2.0, 1400.0), Row(4.0, 2800.0)], 60.0, 3.2, 0.0)
    assert entry.row.displacement_t == approx(700 * 3.2)


def test_a_row_of_the_table_is_not_interpolated():
    assert [at_draught(table(0.0), 60.0, t, 0.0).interpolated for t in (3.0, 3.2)] == [False, True]


@pytest.mark.parametrize(
    ("trims", "trim", "used"),
    [((0, 1), 0.3, (0, 1)), ((-1, 0, 1), -0.8, (-1, 0)), ((-1, 0, 1), 0.7, (0, 1))],
)
def test_a_trim_between_two_tables_is_read_from_both(trims, trim, used):
    entry = at_draught(table(*trims), 60.0, 3.2, trim)
    assert (entry.row.displacement_t, entry.row.km_m) == approx((2240 + 70 * trim, 6 + trim / 10))
    assert [(row.trim_m, row.draught_m) for row in entry.between] == [
        (each, draught) for each in used for draught in (3, 4)
    ]


@pytest.mark.parametrize(("last", "way"), [(1.0, 1), (-0.5, -1)])
def test_several_tables_serve_up_to_one_percent_of_lpp_beyond_their_trims(last, way):
    rows = table(-0.5, 1.0)
    entry = at_draught(rows, 60.0, 3.2, last + 0.59 * way)
    assert (entry.row.trim_m, entry.extra_trim_m) == approx((last, 0.59 * way))
    with pytest.raises(Impossible, match=r"hydrostatics\.rows: a trim of"):
        at_draught(rows, 60.0, 3.2, last + 0.61 * way)


def test_without_lcf_a_table_serves_only_within_a_centimetre_of_its_trim():
    rows = table(0.5, lcf_m=None)
    assert at_draught(rows, 60.0, 3.2, 0.509).row.displacement_t == approx(2240 + 35)
    with pytest.raises(Unknown, match=r"hers is 0.489 m by the stern .* is 0.500 m by the stern"):
        at_draught(rows, 60.0, 3.2, 0.489)


@pytest.mark.parametrize(
    ("lacking", "trim", "lcg"),
    [
        ("mct_tm_cm", 0.509, 28 + 3 * 0.5 / 60),
        ("mct_tm_cm", 0.489, None),
        ("lcb_m", 0.5, None),
        ("kb_m", 0.5, 28),
    ],
)
def test_lcg_is_given_only_as_far_as_the_columns_allow(lacking, trim, lcg):
    entry = at_draught(table(0.5, **{lacking: None}), 60.0, 3.2, trim)
    assert lcg_m(entry, 60.0, 4.6) == approx(lcg)


def test_an_mct_of_zero_counts_as_missing():
    assert lcg_m(at_draught(table(0.0, mct_tm_cm=0.0), 60.0, 3.2, 0.5), 60.0, 4.6) is None


@pytest.mark.parametrize(("own", "lever"), [(0.0, 1.5), (0.0, -0.5), (0.4, 0.9)])
def test_she_trims_about_lcf_by_her_moment_over_mct(own, lever):
    balanced = 29 - 2 * own + (4.6 - 1.6) * own / 60
    entry = at_displacement(table(own), 60.0, 2240.0, balanced - lever, 4.6)
    extra = 2240 * lever / (100 * 40)
    assert (entry.trim_m, entry.lcf_m) == approx((own + extra, 24))
    assert entry.draught_m == approx((2240 - 70 * own) / 700 - extra * 6 / 60)


@pytest.mark.parametrize("trim", [-0.8, 0.0, 0.3, 0.9])
def test_between_tables_she_takes_the_trim_that_puts_b_under_g(trim):
    entry = at_displacement(table(-1, 0, 1), 60.0, 2240.0, 29 - 2 * trim + 3 * trim / 60, 4.6)
    assert (entry.trim_m, entry.draught_m) == approx((trim, (2240 - 70 * trim) / 700))
    assert (entry.row.km_m, len(entry.between)) == approx((6 + trim / 10, 4))


@pytest.mark.parametrize(("last", "way"), [(1.0, 1), (-0.5, -1)])
def test_an_lcg_that_trims_her_over_one_percent_of_lpp_beyond_the_tables_is_refused(last, way):
    def floated(extra, **changes):
        lcg = 29 - 2 * last - 100 * 40 * extra * way / 2240
        return at_displacement(table(-0.5, 1.0, **changes), 60.0, 2240.0, lcg, None)

    assert floated(0.59).trim_m == approx(last + 0.59 * way)
    for extra, changes in ((0.61, {}), (0.1, {"mct_tm_cm": None})):
        with pytest.raises(Impossible, match="her trim lies outside"):
            floated(extra, **changes)


@pytest.mark.parametrize(
    ("rows", "lcg"),
    [
        (table(-1, 0.2, 1), None),
        (table(-1, 0.2, 1, lcb_m=None), 28.0),
        (table(0.2, mct_tm_cm=None), 28.0),
        (table(0.2, lcf_m=None), 28.0),
    ],
    ids=["LCG", "LCB", "MCT", "LCF"],
)
def test_her_trim_is_unknown_for_want_of_one_figure(rows, lcg):
    entry = at_displacement(rows, 60.0, 2240.0, lcg, 4.6)
    assert (entry.trim_m, entry.extra_trim_m) == (None, 0)
    assert entry.draught_m == approx((2240 - 70 * 0.2) / 700)
