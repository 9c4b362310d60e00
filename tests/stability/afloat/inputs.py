"""Parts of plans for the box barge, and the result of a test on her, made without any fitting."""

import math
from dataclasses import replace

import numpy as np

from config.hulls.sections import hull_from_half_sections
from stability.kg.as_inclined import Inclined
from stability.kg.kn_methods import Levers
from tests import barge

_HALF = [(0.0, 0.0), (6.0, 0.0), (6.0, 6.0), (0.0, 6.0)]
BOX_HULL = hull_from_half_sections({6.0 * station: _HALF for station in range(11)}).model_dump()
HOOKS = [
    {"name": "Aft", "load_t": 1250.0, "tare_t": 50.0, "x_m": 11.0},
    {"name": "Fore", "load_t": 830.0, "tare_t": 30.0, "x_m": 56.0},
]
"""2000 t, with the centre at 29 m."""


def water(density_t_m3):
    return [{"name": "Midships", "density_t_m3": density_t_m3}]


def only(**limits):
    """An [uncertainty] section in which all else is exact."""
    return dict.fromkeys(vars(barge.plan().uncertainty), 0.0) | limits


def kn_curve(mass_t, km_m=5.5, cubic_m=2.0, angles=range(1, 8), trim_m=0.0):
    """KN = sin φ·(KM + cubic·tan²φ). With vertical sides, `cubic_m` is half of BM."""
    levers = [math.sin(h) * (km_m + cubic_m * math.tan(h) ** 2) for h in map(math.radians, angles)]
    return {"displacement_t": mass_t, "trim_m": trim_m, "heel_deg": [*angles], "lever_m": levers}


def inclined(heel_deg=(-3.0, 0.0, 3.0), **changes):
    """The barge at 3 m with GM 1.5 m and KG 4 m. Of the levers, only the heels mean anything."""
    heel = np.radians(heel_deg)
    test = Inclined(
        displacement_t=2214.0,
        fsm_tm=0.0,
        slope_tm=2214 * 1.5,
        gm_m=1.5,
        gm_u95_m=None,
        fluid_kg_m={"classical": 4.0, "generalised": 4.0, "polar": 4.0},
        upright_gm_m=1.5,
        hull_form_u95_m=0.0,
        curve_known=True,
        stations=(),
        shifts=tuple(range(len(heel))),
        levers=Levers(heel, 0 * heel, 0 * heel, 0.0, 0.0),
        why_no_levers=None,
    )
    return replace(test, **changes)
