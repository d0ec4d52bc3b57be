"""Scenes, outputs and reference values for the tests of pores."""

import itertools

import numpy as np
from scipy.spatial import ConvexHull, HalfspaceIntersection

from .checks import assert_close, assert_same_liquid
from .scenes import lattice, scene, wet, wet_granular

DT = 0.02
BRIDGE = "1 20 0.02"
CONTACT = "hertz/material 300 0.3 0.3 tangential mindlin NULL 1 0.5 damping tsuji"
WET_FLOOR = "fix floor all wall/capillary 1 20 0.005 zplane 0 NULL\n"
FLOOR = f"fix base all wall/gran granular {CONTACT} zplane 0 NULL\n" + WET_FLOOR
SETTLE = "fix move all nve/sphere\nfix drag all viscous 0.3\n"

FIELDS = "saturation", "suction", "pore"
WATCH = "".join(f"compute {name} all capillary/atom {name}\n" for name in FIELDS)
CELLS = " ".join(f"c_{name}" for name in FIELDS)


def run(lmp, script, ranks=1, **columns):
    """The script must contain WATCH."""
    return lmp.run(script, ranks, atoms=CELLS, **columns)


def pores(keywords, coefficients=BRIDGE):
    return wet(f"pores {keywords}", coefficients)


def granular_pores(keywords, coefficients=BRIDGE):
    return wet_granular(f"pores {keywords}", coefficients, CONTACT)


def grains(cells=(5, 5, 4), spacing=2.1, speed=0.0, drift=(0, 0, 0), **settings):
    """Unequal spheres, some of which touch, and the box that they fill."""
    spheres, box = lattice(cells, spacing, (0.9, 1.1), 0.1, speed, **settings)
    return [sphere._replace(v=sphere.v + drift) for sphere in spheres], box


def place(spheres, box, boundary="p p p", **settings):
    """A sphere of radius 1 has a mass of about 1."""
    return scene(spheres, box, boundary, **{"dt": DT, "density": 0.24, **settings})


def layer(cells=(5, 5, 4), speed=0.0, drift=(0, 0, 0), types=1, **settings):
    """Grains on the plane z = 0, with air above."""
    spheres, box = grains(cells, speed=speed, drift=drift, types=types)
    return place(spheres, box + (0, 0, 6), "p p f", types=types, **settings)


def bulk(speed=0.0, **settings):
    """Grains that fill a periodic box."""
    return place(*grains((5, 5, 5), speed=speed), **settings)


def solids(frame):
    return 4 / 3 * np.pi * frame.atoms["radius"] ** 3


def cell_volumes(frame):
    return frame.atoms["c_pore"] + solids(frame)


def laguerre_volumes(frame, planes_of=lambda centre: [], which=None):
    """By Qhull, for cells that no envelope cuts. `planes_of` gives each wall's nearest point."""
    centres, radii = frame.atoms["x y z"], frame.atoms["radius"]
    shifts = np.array(list(itertools.product(*[(-1, 0, 1) if wraps else (0,)
                                               for wraps in frame.periodic]))) @ frame.cell
    images = (centres + shifts[:, None]).reshape(-1, 3)
    image_radii = np.tile(radii, len(shifts))
    volumes = []
    for i in range(len(radii)) if which is None else which:
        offsets = images - centres[i]
        squares = (offsets ** 2).sum(axis=1)
        near = (squares > 0) & (squares < 50)
        planes = np.column_stack([offsets, (image_radii ** 2 - radii[i] ** 2 - squares) / 2])[near]
        walls = [[*(point - centres[i]), -((point - centres[i]) ** 2).sum()]
                 for point in planes_of(centres[i])]
        corners = HalfspaceIntersection(np.vstack([planes, *walls]), np.zeros(3)).intersections
        volumes.append(ConvexHull(corners).volume)
    return np.array(volumes)


def assert_same_pores(frame, expected, tolerance=1e-10):
    assert_same_liquid(frame, expected, tolerance)
    for name in "fx fy fz", *CELLS.split():
        assert_close(frame.atoms[name], expected.atoms[name], tolerance, name)


def assert_partly_drained(frame):
    """Guards a comparison against passing because nothing happened."""
    saturation = frame.atoms["c_saturation"]
    assert saturation.min() < 0.5 and saturation.max() == 1
    assert min(frame.ledger.bridges, frame.ledger.ruptured, frame.ledger.evaporated) > 0


def forces_of_bridges(frame):
    """What the rows of compute capillary/local add up to, for particles with IDs from 1."""
    forces = np.zeros_like(frame.forces)
    for (i, j, wall), force in zip(frame.keys, frame.bridges["fx fy fz"]):
        forces[i - 1] += force
        if not wall:
            forces[j - 1] -= force
    return forces
