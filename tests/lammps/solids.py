"""Scenes, outputs and formulas for the tests of solute and solid necks."""

from collections import namedtuple
from math import fsum

import numpy as np
from scipy.optimize import brentq

from .checks import assert_close
from .scenes import wet, words

TOTALS = "solute solute_supplied solute_removed solid solids broken".split()
WATCH = (f"compute totals all capillary {' '.join(TOTALS)}\n"
         "compute solute all capillary/atom solute\ncompute crust all capillary/atom crust\n")
Totals = namedtuple("Totals", TOTALS)
Solid = namedtuple("Solid", "young shear tensile_strength shear_strength")

CEMENT = Solid(1e3, 400, 1.0, 0.7)
DEPOSIT = 0.00146  # of a bridge of 0.01 with a concentration of 0.146
AT_ONCE = "solute 0.146 0.5 evaporation 1e9"  # the first step dries every bridge


def run(lmp, script, ranks=1, thermo="", atoms="", **settings):
    """The script must contain WATCH."""
    columns = " ".join(f"c_totals[{k + 1}]" for k in range(len(TOTALS)))
    return lmp.run(script, ranks, thermo=f"{columns} {thermo}", atoms=f"c_solute c_crust {atoms}",
                   fields="solute solid neck load", **settings)


def totals(frame):
    return Totals(*(frame.thermo[f"c_totals[{k + 1}]"] for k in range(len(TOTALS))))


def coefficients(solid=CEMENT, liquid="1 20 0.01"):
    return f"{liquid} solid {words(solid)}"


def cemented(solid=CEMENT, walls=""):
    """Bridges between all particles within reach have become dry necks."""
    return wet(AT_ONCE, coefficients(solid)) + walls + WATCH + "run 1 post no\n"


def neck_radius(volume=DEPOSIT, gap=0.0, radius=1.0):
    return brentq(lambda b: np.pi * b ** 2 * (gap + b ** 2 / (2 * radius)) - volume, 0, 10,
                  xtol=1e-15)


class Beam:
    def __init__(self, radius=neck_radius(), length=2.0, solid=CEMENT):
        area, inertia = np.pi * radius ** 2, np.pi * radius ** 4 / 4
        self.stiffness = {"tension": solid.young * area / length,
                          "shear": solid.shear * area / length,
                          "bending": solid.young * inertia / length,
                          "twist": 2 * solid.shear * inertia / length}
        self.strength = {"tension": solid.tensile_strength * area,
                         "shear": solid.shear_strength * area,
                         "bending": solid.tensile_strength * inertia / radius,
                         "twist": solid.shear_strength * 2 * inertia / radius}


def assert_both_ledgers_close(*frames):
    """For the liquid and the solute, the terms add up, and each is the sum of its rows."""
    assert frames
    for frame in frames:
        ledger, total, rows, atoms = frame.ledger, totals(frame), frame.bridges, frame.atoms
        assert np.isfinite(rows.rows).all() and np.isfinite(atoms.rows).all()
        assert min(rows["solid"].min(initial=0), atoms["c_crust"].min(), atoms["film"].min()) >= 0
        assert (rows["volume"] > 0).sum() == ledger.bridges
        assert (rows["neck"] > 0).sum() == total.solids
        assert ((rows["volume"] > 0) | (rows["neck"] > 0)).all()
        assert len(set(frame.keys)) == len(rows)
        assert ledger.formed - ledger.ruptured - ledger.dried == ledger.bridges
        liquid = fsum([ledger.volume, ledger.films, ledger.evaporated, ledger.removed])
        assert abs(liquid - ledger.supplied) <= 1e-12 * ledger.supplied, frame.step
        tolerance = 1e-12 * total.solute_supplied
        assert abs(total.solute + total.solute_removed - total.solute_supplied) <= tolerance
        assert abs(fsum(atoms["c_solute"]) - total.solute) <= tolerance
        assert abs(fsum([*rows["solid"], *atoms["c_crust"]]) - total.solid) <= tolerance
        assert total.solid <= total.solute + tolerance


def assert_same_solids(frame, expected, tolerance=1e-9):
    assert frame.keys == expected.keys
    assert totals(frame)[-2:] == totals(expected)[-2:] and frame.ledger[-3:] == expected.ledger[-3:]
    for name in "volume", "solute", "solid", "neck", "load":
        assert_close(frame.bridges[name], expected.bridges[name], tolerance, name)
    for name in "film", "c_solute", "c_crust", "fx fy fz", "tqx tqy tqz":
        assert_close(frame.atoms[name], expected.atoms[name], tolerance, name)
