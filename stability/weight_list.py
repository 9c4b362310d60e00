"""The list of weights, on which lightship and loading condition are both one sum."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Centre(NamedTuple):
    """A centre of gravity. A coordinate that is not known is None."""

    x_m: float | None = None
    y_m: float | None = None
    z_m: float | None = None


@dataclass(frozen=True)
class WeightItem:
    """One line of the list. What is not known is None, and makes its sums unknown."""

    name: str
    kind: str
    """As in "Tanks" or "To deduct"."""
    mass_t: float | None
    """Negative to deduct."""
    centre: Centre
    fsm_tm: float | None = 0.0
    to: Centre | None = None
    """Where it is moved to; a coordinate that is None does not change."""
    deck: str = ""

    @property
    def group(self) -> str:
        """The heading under which it is listed and summed."""
        return f"{self.kind}: {self.deck}" if self.deck else self.kind

    @property
    def added_t(self) -> float | None:
        return self.mass_t if self.to is None else 0.0

    def moment_tm(self, axis: int) -> float | None:
        """What it adds to the moment along x (0), y (1) or z (2)."""
        arm_m = self.centre[axis]
        if self.to is not None:
            end_m = self.to[axis]
            if end_m is None:
                return 0.0
            arm_m = None if arm_m is None else end_m - arm_m
        if self.mass_t == 0:
            return 0.0
        return None if self.mass_t is None or arm_m is None else self.mass_t * arm_m


def known_sum(values: Iterable[float | None]) -> float | None:
    """The sum, unless any part is unknown."""
    result = 0.0
    for value in values:
        if value is None:
            return None
        result += value
    return result


def total(masses: Sequence[WeightItem], name: str = "Total") -> WeightItem:
    """The sum of the lines: mass, centre and free-surface moment."""
    mass_t = known_sum(mass.added_t for mass in masses)
    moments = [known_sum(mass.moment_tm(axis) for mass in masses) for axis in range(3)]
    centre = Centre(*(None if each is None or not mass_t else each / mass_t for each in moments))
    return WeightItem(name, "", mass_t, centre, known_sum(mass.fsm_tm for mass in masses))


def grouped(masses: Iterable[WeightItem]) -> dict[tuple[str, str], list[WeightItem]]:
    """The lines by kind and deck, each group where it first appears."""
    groups: dict[tuple[str, str], list[WeightItem]] = {}
    for mass in masses:
        groups.setdefault((mass.kind, mass.deck), []).append(mass)
    return groups
