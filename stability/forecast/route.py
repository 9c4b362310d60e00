"""The fewest lifts that take the weights from where they stand through all that is still wanted.

It is a breadth-first search, one lift deep at a time. Positions with nearly the same moment are
treated as one, so the work grows with the number of weights and not with their combinations.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from analysis.fitting.reading_table import NEAR_ZERO
from analysis.rules.heel_rules import NEAR_LARGEST
from config.schema.plan import Placement

SIDES = (-1, 1)
"""Port, then starboard: the order of every pair in this module."""
_NEARLY = 0.99
_STEPS = 60
"""Moments are told apart to this share of the range that the weights can reach."""


@dataclass(frozen=True)
class Deck:
    """The weights that can be moved."""

    placement: Placement
    moment_tm: float
    """At that placement."""
    marks: Mapping[str, Sequence[float]]
    """Where each weight may be put."""
    moment_per_m: Mapping[str, float]
    home: Placement
    """Where they stood at the zero reading."""

    def lifts(self, placement: Placement, moment_tm: float) -> Iterator[tuple[Placement, float]]:
        """Each placement that one lift leads to, with its moment."""
        for name, marks in self.marks.items():
            for mark in marks:
                if mark != placement[name]:
                    change_tm = self.moment_per_m[name] * (mark - placement[name])
                    yield placement | {name: mark}, moment_tm + change_tm


@dataclass(frozen=True)
class Aim:
    """What the rest of the test must add to the positions that are taken."""

    taken_tm: Sequence[float]
    shifts: int
    """The least number of shifts still to take."""
    reach_tm: tuple[float, float]
    """The size of moment that the rules ask for on each side; 0 where they are met."""
    reached_tm: tuple[float, float]
    """The largest that has been read with the stations as they are now."""
    most_tm: float
    between: int
    """Points wanted between zero and the largest moment, on each side."""
    closed: bool
    """A closing zero has been taken."""
    not_first: Sequence[Placement] = ()

    def without_first(self, placements: Sequence[Placement]) -> "Aim":
        """The same, but none of these may come next."""
        return replace(self, not_first=placements)


class Route(NamedTuple):
    """The positions to take, in order."""

    positions: list[Placement]
    has_points_between: bool


class _Progress(NamedTuple):
    reached: tuple[bool, ...]
    between: tuple[int, ...]


class _Node(NamedTuple):
    placement: Placement
    moment_tm: float
    path: tuple[tuple[Placement, float], ...] = ()
    squares: float = 0.0


class _Goal:
    """The moments to steer for, given what the weights can reach."""

    def __init__(self, aim: Aim, levels: Sequence[float]) -> None:
        self._aim = aim
        self._taken_tm = [max(side * m for m in (0.0, *aim.taken_tm)) for side in SIDES]
        self._levels = [*levels, *aim.taken_tm]
        self._least_tm = [NEAR_ZERO * max(side * m for m in self._levels) for side in SIDES]
        self._target_tm = [self._choose_target(index, levels) for index in range(2)]
        self.largest_tm = list(map(max, self._taken_tm, self._target_tm))
        self._between = tuple(aim.between if self._has_room(index) else 0 for index in range(2))
        self.has_points_between = min(self._between) >= aim.between
        self.met = _Progress((True, True), self._between)
        start = _Progress((False, False), (0, 0))
        for moment_tm in aim.taken_tm:
            start = self.advance(start, moment_tm)
        # Where a limit is not met, only what was read with the present stations counts.
        so_far_tm = [aim.reached_tm[i] if aim.reach_tm[i] else self._taken_tm[i] for i in range(2)]
        reached = (so_far_tm[i] >= _NEARLY * self._target_tm[i] for i in range(2))
        self.start = start._replace(reached=tuple(reached))

    def advance(self, progress: _Progress, moment_tm: float) -> _Progress:
        reached, between = list(progress.reached), list(progress.between)
        index = int(moment_tm > 0)
        reached[index] |= abs(moment_tm) >= _NEARLY * self._target_tm[index]
        if self._lies_between(index, moment_tm):
            between[index] = min(between[index] + 1, self._between[index])
        return _Progress(tuple(reached), tuple(between))

    def is_zero(self, moment_tm: float) -> bool:
        return abs(moment_tm) <= 0.9 * NEAR_ZERO * max(self.largest_tm)

    def _lies_between(self, index: int, moment_tm: float, largest_tm: float | None = None) -> bool:
        largest_tm = self.largest_tm[index] if largest_tm is None else largest_tm
        return self._least_tm[index] < SIDES[index] * moment_tm < 0.98 * NEAR_LARGEST * largest_tm

    def _has_room(self, index: int, largest_tm: float | None = None) -> bool:
        return any(self._lies_between(index, m, largest_tm) for m in self._levels)

    def _choose_target(self, index: int, levels: Sequence[float]) -> float:
        """The least moment that is enough and leaves room for a point between, or else the most."""
        sizes = sorted(max(SIDES[index] * moment_tm, 0.0) for moment_tm in levels)
        for size_tm in sizes:
            room = not self._aim.between or self._has_room(
                index, max(size_tm, self._taken_tm[index])
            )
            if size_tm >= self._aim.reach_tm[index] and room:
                return size_tm
        return sizes[-1]


def find_route(deck: Deck, aim: Aim, one_lift_a_shift: bool = True) -> Route | None:
    """None if no lifts lead back to zero. What the weights cannot reach is left out of the aim."""
    span_tm = sum(deck.moment_per_m[n] * (max(m) - min(m)) for n, m in deck.marks.items())
    step_tm = (span_tm or 1.0) / _STEPS
    goal = _Goal(aim, _find_levels(deck, aim, step_tm))
    first = _Node(deck.placement, deck.moment_tm)
    progress = goal.advance(goal.start, deck.moment_tm)
    if goal.start == goal.met and aim.shifts <= 0 and aim.closed:
        return Route([], goal.has_points_between)
    if progress.reached != goal.start.reached and deck.placement not in aim.not_first:
        # A station has been changed. Reading it where the weights stand costs no lift.
        first = first._replace(path=((deck.placement, deck.moment_tm),))
    else:
        progress = goal.start
    nodes = {(0, progress): first}
    for lifts in range(max(aim.shifts, 0) + 4 * len(deck.marks) + 4 * aim.between + 4):
        ends = [
            node
            for (_, progress), node in nodes.items()
            if progress == goal.met and lifts >= aim.shifts and goal.is_zero(node.moment_tm)
        ]
        if ends:
            best = min(
                ends, key=lambda node: (round(abs(node.moment_tm) / step_tm), _rank(deck, node))
            )
            path = best.path if one_lift_a_shift else _join_lifts(deck, best.path, goal, aim)
            return Route([placement for placement, _ in path], goal.has_points_between)
        nodes = _lift_once(deck, aim, goal, nodes, step_tm)
    return None


def _lift_once(
    deck: Deck, aim: Aim, goal: _Goal, nodes: Mapping[tuple[int, _Progress], _Node], step_tm: float
) -> dict[tuple[int, _Progress], _Node]:
    found: dict[tuple[int, _Progress], tuple[tuple[int, float], _Node]] = {}
    for (_, progress), node in nodes.items():
        for placement, moment_tm in deck.lifts(node.placement, node.moment_tm):
            too_much = abs(moment_tm) > max(aim.most_tm, abs(node.moment_tm) - step_tm)
            if too_much or (not node.path and placement in aim.not_first):
                continue
            key = round(moment_tm / step_tm), goal.advance(progress, moment_tm)
            path = (*node.path, (placement, moment_tm))
            new = _Node(placement, moment_tm, path, node.squares + moment_tm**2)
            rank = _rank(deck, new)
            if key not in found or rank < found[key][0]:
                found[key] = rank, new
    return {key: node for key, (_, node) in found.items()}


def _rank(deck: Deck, node: _Node) -> tuple[int, float]:
    """Of equal routes, the better has more weights at home, and then the wider spread."""
    away = sum(mark != deck.home[name] for name, mark in node.placement.items())
    return away, -round(node.squares, 6)


def _find_levels(deck: Deck, aim: Aim, step_tm: float) -> list[float]:
    """The moments that the weights can give within the limit, the extremes among them."""
    levels = [deck.moment_tm]
    for name, marks in deck.marks.items():
        here = deck.placement[name]
        changes = [deck.moment_per_m[name] * (mark - here) for mark in (here, *marks)]
        sums = sorted((level + change for level in levels for change in changes), key=abs)
        levels = list({round(level / step_tm): level for level in reversed(sums)}.values())
    return [0.0, *(level for level in levels if abs(level) <= aim.most_tm)]


def _join_lifts(
    deck: Deck, path: Sequence[tuple[Placement, float]], goal: _Goal, aim: Aim
) -> list[tuple[Placement, float]]:
    """Leave out readings that no rule needs, for a plan that moves several weights a shift."""
    kept = list(path)
    for index in [*range(0, len(path) - 1, 2), *range(1, len(path) - 1, 2)]:
        fewer = [each for each in kept if each is not path[index]]
        progress = goal.start
        for _, moment_tm in fewer:
            progress = goal.advance(progress, moment_tm)
        placements = [placement for placement, _ in fewer]
        moves = all(one != two for one, two in pairwise(placements))
        # A first reading where the weights stand is no shift.
        enough = len(placements) - (placements[0] == deck.placement) >= aim.shifts
        if enough and moves and progress == goal.met and placements[0] not in aim.not_first:
            kept = fewer
    return kept
