"""The hull as it is seen from the side and from ahead, for drawing."""

from itertools import pairwise

import numpy as np

from config.hulls.outline import Array, enclosed_area
from stability.hull.immersion import HullForm

Band = list[tuple[float, float, float]]
"""x, and the lowest and highest z there."""


def profile_bands(hull: HullForm) -> list[Array]:
    """Closed outlines in x and z that together cover her profile. A bulb has one of its own."""
    bands: list[Band] = []
    growing: list[Band] = []
    for x_m, heights in _heights_by_section(hull):
        ends, growing = [(band, band[-1]) for band in growing], []
        for low_m, high_m in heights:
            met = [(band, end) for band, end in ends if end[1] < high_m and end[2] > low_m]
            continued = [band for band, end in met if band[-1] is end]
            if not continued:  # It begins here, or forks from a band that has already gone on.
                continued = [[met[0][1]] if met else []]
                bands += continued
            for band in continued:
                band.append((x_m, low_m, high_m))
            growing += continued
    return [
        np.array([(x, low) for x, low, _ in band] + [(x, high) for x, _, high in reversed(band)])
        for band in bands
    ]


def split_at_centreline(line: Array, side: int) -> list[Array]:
    """The parts of a line that lie to starboard (1) or to port (−1). NaN breaks the line."""
    runs: list[list[Array]] = []
    for start, end in pairwise(line):
        near, far = side * start[0], side * end[0]
        if not (near > 0 or far > 0) or np.isnan(near + far):
            continue
        crossing = start + (end - start) * near / (near - far) if near * far < 0 else start
        first, last = crossing if near < 0 else start, crossing if far < 0 else end
        if runs and np.array_equal(runs[-1][-1], first):
            runs[-1].append(last)
        else:
            runs.append([first, last])
    return [np.array(run) for run in runs]


def _heights_by_section(hull: HullForm) -> list[tuple[float, list[tuple[float, float]]]]:
    """For each x from aft, the ranges of height in which the hull has breadth."""
    ranges: dict[float, list[tuple[float, float]]] = {}
    for each in hull.slices:
        (y0, z0), (y1, z1) = each.points.T, np.roll(each.points, -1, axis=0).T
        flat = enclosed_area(each.points) < 1e-9
        sides = (z0 != z1) & (flat | (np.maximum(np.abs(y0), np.abs(y1)) > 1e-5 * hull.lpp_m))
        if each.length_m >= 0 and sides.any():
            pairs = zip(np.minimum(z0, z1)[sides], np.maximum(z0, z1)[sides], strict=True)
            ranges.setdefault(each.x_m, []).extend(pairs)
    return [(x_m, _merge(ranges[x_m])) for x_m in sorted(ranges)]


def _merge(ranges: list[tuple[float, float]]) -> list[tuple[float, float]]:
    merged: list[tuple[float, float]] = []
    for low, high in sorted(ranges):
        if merged and low <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        else:
            merged.append((low, high))
    return merged
