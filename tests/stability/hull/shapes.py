"""Hulls 60 m long with straight sides, whose figures have closed forms, and plans with them."""

import math

import numpy as np

from config.hulls.outline import Slice
from config.hulls.packing import pack
from config.loading import checked_plan
from stability.hull.immersion import HullForm


def rectangle(port=-6.0, starboard=6.0, bottom=0.0, top=7.0):
    return [(port, bottom), (starboard, bottom), (starboard, top), (port, top)]


def body(outline_at, aft=0.0, fore=60.0, steps=4):
    """Sections for Simpson's rule, which is exact for a cubic."""
    weights = np.array([1, *[4, 2] * (steps // 2 - 1), 4, 1]) * (fore - aft) / steps / 3
    xs = np.linspace(aft, fore, steps + 1)
    return [
        Slice(float(x), float(weight), np.array(outline_at(x), float))
        for x, weight in zip(xs, weights, strict=True)
    ]


def box(**sides):
    return body(lambda x: rectangle(**sides))


def tapered():
    """12 m wide aft and 6 m wide forward. Her waterplane is a trapezium, with the figures below."""
    return body(lambda x: rectangle(x / 20 - 6, 6 - x / 20))


AREA = 60 * (12 + 6) / 2
LCF = 60 * (12 + 2 * 6) / (3 * (12 + 6))
ACROSS = 60 * (12 + 6) * (12**2 + 6**2) / 48
ALONG = 60**3 * (12**2 + 4 * 12 * 6 + 6**2) / (36 * (12 + 6))


def form(slices):
    return HullForm(slices, 60.0)


def box_kn(heel_deg, draught=3.0):
    """For a box 12 m wide, while her bilge is wet and her deck is dry."""
    heel = math.radians(heel_deg)
    return math.sin(heel) * (draught / 2 + 12 / draught * (1 + math.tan(heel) ** 2 / 2))


def plan_of(slices=None, ship=None, hull=None, **tables):
    if slices:
        tables["hull"] = {"sections": pack(slices)} | (hull or {})
    particulars = {"name": "A", "lpp_m": 60.0} | (ship or {})
    stated = {key: value for key, value in particulars.items() if value is not None}
    return checked_plan({"ship": stated, "hydrostatics": tables}, "plan")
