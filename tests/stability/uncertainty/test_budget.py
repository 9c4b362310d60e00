"""Adding up influences into intervals, and how well her waterline is known."""

import math

import pytest
from pytest import approx

from stability.afloat.floating_condition import find_floating_condition
from stability.uncertainty.budget import Influence, centre_u95_m, mass_u95_t, rank_sources
from stability.uncertainty.waterline import draught_u95_m, list_u95_deg
from tests import barge


def test_independent_errors_add_in_squares():
    found = [Influence("a", 3.0), Influence("a", -4.0), Influence("b", 12.0), Influence("c")]
    assert mass_u95_t(found) == approx(13)


@pytest.mark.parametrize(("axis", "lever_m"), [(0, 20 - 7), (1, 7 + 3), (2, 9 - 7)])
def test_a_doubtful_mass_moves_her_centre_by_its_distance_from_it(axis, lever_m):
    found = [Influence("a", 5.0, 5 * 20.0, 5 * -3.0, 5 * 9.0), Influence("b")]
    assert centre_u95_m(found, axis, 400.0, 7.0) == approx(5 * lever_m / 400)


@pytest.mark.parametrize(
    ("known_t", "u95_t"),
    [
        ([0.3], math.hypot(4, 1.96 * 0.3)),
        ([-0.5, 0.2], math.hypot(4, 1.96 * 0.3)),
        ([2.0, -2.0], 4),
        ([0.0], 4),
        ([7.0, 3.0], 4 + 10),
        ([-10.0], 4 + 10),
    ],
)
def test_known_errors_count_as_one_standard_deviation_but_for_no_more_than_their_size(
    known_t, u95_t
):
    known = [Influence("b", each, known=True) for each in known_t]
    assert mass_u95_t([Influence("a", 4.0), *known]) == approx(u95_t)


def test_the_budget_ranks_the_sources_that_move_vcg():
    found = [
        Influence("Small", z_tm=-3.0),
        Influence("At her centre", 2.0, z_tm=2 * 5.0),
        Influence("Large", 1.0, 70.0, 80.0, 5 + 2.4),
        Influence("Large", z_tm=3.2),
    ]
    terms = rank_sources(found, 200.0, 5.0)
    assert [term.source for term in terms] == ["Large", "Small"]
    assert [term.vcg_u95_m for term in terms] == approx([4 / 200, 3 / 200])
    assert [term.percent for term in terms] == approx([64, 36])


def test_her_mean_draught_has_the_error_of_the_marks_and_half_that_of_a_reading():
    assert draught_u95_m(barge.plan(uncertainty={"marks_m": 0.03, "draught_m": 0.08})) == approx(
        0.05
    )


@pytest.mark.parametrize(
    ("ship", "draughts", "u95_deg"),
    [
        ({}, barge.marks(), math.degrees(0.02 * math.sqrt(2) / 12)),
        ({}, barge.marks(breadth_m=9.0), math.degrees(0.02 * math.sqrt(2) / 9 / math.sqrt(3))),
        ({}, barge.marks(xs=[30.0]), math.degrees(0.02 * math.sqrt(2) / 12)),
        ({"initial_list_deg": 0.0}, barge.marks(xs=[30.0], when="after"), 0.15),
        ({}, barge.marks(xs=(2.0, 58.0)), 0.5),
    ],
)
def test_her_list_is_as_good_as_the_two_readings_over_her_breadth(ship, draughts, u95_deg):
    plan = barge.plan(ship, draughts=draughts, uncertainty={"draught_m": 0.02, "list_deg": 0.15})
    assert list_u95_deg(plan, find_floating_condition(plan)) == approx(u95_deg)
