"""What the influences of one source do to the lightship."""

import numpy as np
from pytest import approx

from stability.afloat.floating_condition import find_floating_condition
from stability.lightship.aboard import tank_states
from stability.uncertainty.flotation import Flotation
from stability.uncertainty.influences import list_influences


def effects(plan, source, test=None, known=False):
    """Mass and the moments along x, y and z, for each influence that does anything."""
    afloat = find_floating_condition(plan)
    ship = Flotation(plan, afloat, test, plan.hydrostatics.method)
    found = list_influences(ship, tank_states(plan, afloat.trim_m))
    rows = [
        (e.mass_t, e.x_tm, e.y_tm, e.z_tm) for e in found if (e.source, e.known) == (source, known)
    ]
    return np.reshape([row for row in rows if np.abs(row).max() > 1e-6], (-1, 4))


def rows(*expected, rel=1e-6):
    return approx(np.reshape(expected, (-1, 4)), rel=rel, abs=1e-6)


def upward(*moments_tm, rel=1e-6):
    return rows(*((0, 0, 0, each) for each in moments_tm), rel=rel)


def at(mass_t, x_m, y_m, z_m):
    return mass_t, mass_t * x_m, mass_t * y_m, mass_t * z_m
