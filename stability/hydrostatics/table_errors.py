"""How far a hydrostatic table, read by straight lines, is likely to be from the ship.

The table itself shows it: second differences between its rows, and its change with draught and
trim. docs/lightship.md gives the reasoning. Draughts are those at which the table is entered.
"""

import bisect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from analysis.fitting.reading_table import Array, extend_line
from config.schema.trim import by_trim
from stability.hydrostatics.table import Row

_OF_BOUND = 0.35
"""The share of the bound that is left in doubt, once LCF has shown where her waterplane grows."""
_OF_BOUND_UNSIGNED = 0.8
"""The same for a table without TPC or LCF, which cannot show it."""
_LEAST_OF_BOUND = 0.2
_KINK = 3.0
"""A kink midway between two rows gives this much more error than its second differences suggest."""


@dataclass(frozen=True)
class Error:
    """The ship's true value less the table's: what is expected, and the ± of that at 95 %."""

    expected: float = 0.0
    u95: float = 0.0

    def __add__(self, other: "Error") -> "Error":
        return Error(self.expected + other.expected, self.u95 + other.u95)

    def __mul__(self, factor: float) -> "Error":
        return Error(self.expected * factor, self.u95 * abs(factor))

    @property
    def largest(self) -> float:
        return abs(self.expected) + self.u95


@dataclass(frozen=True)
class TableError:
    """The errors in the three columns that reach the lightship."""

    displacement_t: Error = Error()
    km_m: Error = Error()
    lcb_m: Error = Error()


def interpolation_error(keys: Sequence[float], values: Sequence[float], at: float) -> Error:
    """Of a straight line between two of the rising keys, by the second differences around them."""
    if len(keys) < 3:
        return Error()
    low = min(max(bisect.bisect_right(keys, at), 1), len(keys) - 1) - 1
    x = np.asarray(keys, float)
    second = np.diff(np.diff(values) / np.diff(x)) / (x[2:] - x[:-2])
    errors = second * (at - keys[low]) * (at - keys[low + 1])
    inner, outer = (
        [float(errors[row]) for row in rows if 0 <= row < len(errors)]
        for rows in ((low - 1, low), (low - 2, low + 1))
    )
    expected = fmean(inner)
    # A smooth column has the same second differences farther out. A kink has none there.
    rough = _KINK * abs(expected - fmean(outer)) if outer else abs(expected)
    return Error(expected, math.hypot(rough, (max(inner) - min(inner)) / 2))


def error_between_rows(rows: Sequence[Row], draught_m: float, trim_m: float) -> TableError:
    """From reading between the rows of the one or two tables next to her trim."""
    tables, totals = by_trim(rows), dict.fromkeys(("displacement_t", "km_m", "lcb_m"), Error())
    for table_trim_m, table in tables.items():
        share = float(np.interp(trim_m, list(tables), np.equal(list(tables), table_trim_m)))
        if share and len(table := _rising(table)) > 1:
            for key in totals:
                totals[key] += _column_error(table, key, draught_m) * share
    return TableError(**totals)


def estimate_trim_effect(
    table: Sequence[Row], draught_m: float, extra_m: float, lpp_m: float
) -> TableError:
    """What a trim of `extra_m` more than the table's does, from a table for one trim alone.

    No section then floats more than about r = trim/2 deeper or shallower. So the waterplane's
    inertia changes by no more than it does between the draughts T − r and T + r: the bound.
    """
    table, reach_m, slope = _rising(table), abs(extra_m) / 2, extra_m / lpp_m
    if not reach_m:
        return TableError()
    if len(table) < 2:  # KM moves by up to 2 % for a trim of 1 % of Lpp
        return TableError(km_m=Error(0.0, 2 * abs(slope) * (table[0].km_m or 0.0) if table else 0))
    draughts = np.array([row.draught_m for row in table])

    def around(values: Array) -> Array:
        return extend_line(draught_m + reach_m * np.array([-1.0, 0.0, 1.0]), draughts, values)

    masses = np.array([row.displacement_t for row in table])
    mass_t, per_m = float(around(masses)[1]), np.gradient(masses, draughts)
    lcf, tpc, mct = (_column(table, key) for key in ("lcf_m", "tpc_t_cm", "mct_tm_cm"))
    aft, of_bound = 0.0, _OF_BOUND_UNSIGNED
    if lcf is not None and tpc is not None:
        # If her waterplane grows aft, LCF moves aft as she sinks, and trim by the stern adds to it.
        grown = around(tpc)[2] - around(tpc)[0]
        gained = -around(tpc)[1] * (around(lcf)[2] - around(lcf)[0]) * slope / reach_m
        aft, of_bound = float(np.clip(gained / grown, -1, 1)) if grown else 0.0, _OF_BOUND

    def change(inertia: Array) -> Error:
        """Of an inertia of the waterplane, over the displacement."""
        below, _, above = (around(inertia) - around(inertia)[1]) / mass_t
        expected = aft * (above - below) / 2 + (above + below) / 6
        bound = float(max(abs(above), abs(below)))
        room = max(bound - abs(expected), _LEAST_OF_BOUND * bound)
        return Error(float(expected), float(min(of_bound * bound, room)))

    along = per_m * lpp_m**2 / 14 if mct is None else 100 * lpp_m * mct
    added_t = float(around(along)[2] - around(along)[0]) / (4 * reach_m) * slope**2
    table_slope = table[0].trim_m / lpp_m  # KB is least at level trim
    squares = (table_slope + slope) ** 2 - table_slope**2
    kb_rise = Error(float(around(along)[1]) / mass_t / 2 * squares)
    across = transverse_inertia(table)
    return TableError(
        Error(added_t, abs(added_t) / 2),
        Error() if across is None else change(across) + kb_rise,
        Error(change(along).expected / 2, change(along).u95) * -slope,
    )


def error_of_trim(
    rows: Sequence[Row], draught_m: float, trim_m: float, effect: Callable[[float], TableError]
) -> TableError:
    """From her trim lying between the tables' trims, or beyond them.

    `effect` estimates what so many metres of trim do, where the tables cannot show it.
    """
    tables = {trim: _rising(table) for trim, table in by_trim(rows).items()}
    trims = sorted(tables, key=lambda each: abs(each - trim_m))
    mass_t = _read(tables[trims[0]], "displacement_t", "draught_m", draught_m) or 0.0
    km_m = {trim: _read(table, "km_m", "displacement_t", mass_t) for trim, table in tables.items()}

    def km_slope(first_m: float, second_m: float) -> float | None:
        first, second = km_m[first_m], km_m[second_m]
        return None if first is None or second is None else (second - first) / (second_m - first_m)

    if not min(trims) < trim_m < max(trims):
        extra_m = trim_m - trims[0]
        found = effect(extra_m)
        if len(trims) < 2 or (slope := km_slope(*trims[:2])) is None:
            return found
        doubt_m = math.hypot(found.km_m.u95, (slope * extra_m - found.km_m.expected) / 2)
        return TableError(found.displacement_t, Error(slope * extra_m, doubt_m), found.lcb_m)

    low, high = max(t for t in trims if t <= trim_m), min(t for t in trims if t > trim_m)
    product = (trim_m - low) * (high - trim_m)
    stern, bow, errors = effect(math.sqrt(product)), effect(-math.sqrt(product)), {}
    for key in ("displacement_t", "km_m", "lcb_m"):
        read = {t: _read(table, key, "draught_m", draught_m) for t, table in tables.items()}
        known = {trim: value for trim, value in read.items() if value is not None}
        if len(known) > 2:
            errors[key] = interpolation_error(list(known), list(known.values()), trim_m)
            continue
        # A straight line between two tables misses only what is the same by the stern and the bow.
        both = (getattr(stern, key) + getattr(bow, key)) * -0.5
        kink = abs(km_slope(low, high) or 0.0) * product / (high - low) / 2 if key == "km_m" else 0
        errors[key] = Error(both.expected, math.hypot(kink, both.u95 / 4))
    return TableError(**errors)


def km_at_displacement(rows: Sequence[Row], displacement_t: float, trim_m: float) -> float | None:
    """KM between the tables' trims, or at the nearest. None where they do not give it."""
    read = {
        trim: _read(_rising(table), "km_m", "displacement_t", displacement_t)
        for trim, table in by_trim(rows).items()
    }
    known = {trim: km_m for trim, km_m in read.items() if km_m is not None}
    return float(np.interp(trim_m, list(known), list(known.values()))) if known else None


def transverse_inertia(table: Sequence[Row]) -> Array | None:
    """The waterplane's inertia times density at each rising row, but for a constant.

    It is KM·Δ − KB·Δ, and KB·Δ grows by T·dΔ, so the table need not give KB.
    """
    if (km_m := _column(table, "km_m")) is None:
        return None
    draughts, masses = np.array([(row.draught_m, row.displacement_t) for row in table]).T
    layers = (draughts[1:] + draughts[:-1]) / 2 * np.diff(masses)
    return np.asarray(km_m * masses - np.cumsum([0.0, *layers]))


def nearest_table(rows: Sequence[Row], trim_m: float) -> list[Row]:
    """The rows for the trim nearest to this one, by rising draught."""
    tables = by_trim(rows)
    return _rising(tables[min(tables, key=lambda each: abs(each - trim_m))])


def _column_error(table: Sequence[Row], key: str, draught_m: float) -> Error:
    if (values := _column(table, key)) is None:
        return Error()
    draughts = [row.draught_m for row in table]
    masses = np.array([row.displacement_t for row in table])
    if key == "displacement_t":
        return interpolation_error(draughts, list(masses), draught_m)
    # A centre is a moment over the displacement, and the moment is the straighter of the two.
    mass_t = float(np.interp(draught_m, draughts, masses))
    moments = (values - np.interp(draught_m, draughts, values)) * masses / mass_t
    found = Error(float(np.interp(draught_m, draughts, moments)))
    if len(table) > 2:
        return found + interpolation_error(draughts, list(moments), draught_m)
    spread = (mass_t - masses[0]) * (masses[1] - mass_t) / mass_t**2
    return found + Error(0.0, abs(spread * values.mean()) / 2 if key == "km_m" else 0.0)


def _rising(table: Sequence[Row]) -> list[Row]:
    by_draught = {row.draught_m: row for row in table if row.displacement_t > 0}
    return [by_draught[draught_m] for draught_m in sorted(by_draught)]


def _column(table: Sequence[Row], key: str) -> Array | None:
    values = [getattr(row, key) for row in table]
    return None if None in values or not values else np.array(values, float)


def _read(table: Sequence[Row], key: str, by: str, at: float) -> float | None:
    keys, values = _column(table, by), _column(table, key)
    if keys is None or values is None or not keys[0] - 1e-6 <= at <= keys[-1] + 1e-6:
        return None
    return float(np.interp(at, keys, values))
