# SPDX-License-Identifier: MIT
"""A step's particles and bridges as solids, and the direction from which they are seen."""
from dataclasses import dataclass, replace
from typing import Optional

import numpy as np
from scipy.spatial import cKDTree

from .dumps import Box, Frame
from .shapes import bridge_lines, particle_points
from .table import BadFile

# Azimuth and elevation, in degrees. The names are those of the axes that point right and up.
VIEWS = {"oblique": (30.0, 20.0), "xy": (0.0, 90.0), "xz": (0.0, 0.0), "yz": (90.0, 0.0)}
VIEW_ALONG = [VIEWS["yz"], VIEWS["xz"], VIEWS["xy"]]

# A rod's radius, over its bridge's `width`, or without that over the usual length of a bridge. At
# their full width the rods of a dense packing would hide its particles.
RADIUS_PER_WIDTH, RADIUS_PER_LENGTH = 0.25, 0.08


def basis_of(azimuth: float, elevation: float) -> np.ndarray:
    """As rows: right, up, and towards the viewer, who at 0 and 0 looks along y with z up."""
    turn, tilt = np.radians([azimuth, elevation])
    right = np.array([np.cos(turn), np.sin(turn), 0])
    towards = np.array([np.sin(turn) * np.cos(tilt), -np.cos(turn) * np.cos(tilt), np.sin(tilt)])
    return np.array([right, np.cross(towards, right), towards]).round(15)


@dataclass
class Solids:
    """Spheres, with one corner each, or rods, with two."""
    corners: np.ndarray  # indexed by solid, corner and axis
    radii: np.ndarray
    values: dict[str, np.ndarray]

    def column(self, name: str) -> np.ndarray:
        """Of a vector, its length or a component, such as v or vx."""
        if name not in self.values:
            return self.values[name[:-1]][:, "xyz".index(name[-1])]
        values = self.values[name]
        return np.linalg.norm(values, axis=1) if values.ndim > 1 else values

    @property
    def names(self) -> list[str]:
        return [name + axis for name, values in self.values.items()
                for axis in (["", "x", "y", "z"] if values.ndim > 1 else [""])]


@dataclass
class Scene:
    step: int
    time: Optional[float]
    box: Box
    particles: Solids
    bridges: Solids  # two rods for each, from its ends to its middle
    walls_left_out: int
    radius_is_guessed: bool


def make_scene(particles: Optional[Frame], bridges: Optional[Frame],
               radius: Optional[float]) -> Scene:
    """One of the frames may be missing. `radius` takes the place of the particles' own."""
    frame = particles if particles is not None else bridges
    assert frame is not None
    spheres, rods = (Solids(np.empty((0, corners, 3)), np.empty(0), {}) for corners in (1, 2))
    left_out, guessed = 0, False
    if particles is not None:
        particles = _with_z(particles)
        spheres = _spheres(particles, radius)
        guessed = radius is None and "radius" not in spheres.values
    if bridges is not None:
        rods = _rods(bridges, particles)
        left_out = len(bridges) - len(rods.radii) // 2
    return Scene(frame.step, frame.time, frame.box, spheres, rods, left_out, guessed)


def _with_z(frame: Frame) -> Frame:
    """The dump of a run in two dimensions need not have it."""
    for suffix, middle in [("", 0.0), ("s", 0.5), ("u", 0.0), ("su", 0.5)]:
        if f"x{suffix} y{suffix}" in frame:
            if f"z{suffix}" in frame:
                break
            return replace(frame, names=[*frame.names, f"z{suffix}"],
                           rows=np.column_stack([frame.rows, np.full(len(frame), middle)]))
    return frame


def _wrapped(points: np.ndarray, box: Box) -> np.ndarray:
    """The margin keeps a point on a face on one side, though a dump has only six digits."""
    images = np.floor((points - box.corner) @ np.linalg.inv(box.edges) + 1e-4) * box.periodic
    return points - images @ box.edges


def _touching_radius(centres: np.ndarray, box: Box) -> float:
    distinct = np.unique(centres, axis=0)
    if len(distinct) < 2:
        return float(box.lengths.min() / 20)
    return float(np.median(cKDTree(distinct).query(distinct, k=2)[0][:, 1]) / 2)


def _spheres(frame: Frame, radius: Optional[float]) -> Solids:
    points = particle_points(frame)
    centres = _wrapped(points.corners, frame.box)
    if radius is None and "radius" in points.values:
        radii = _sizes(frame, "radius", points.values["radius"])
    else:
        radii = np.full(len(frame), radius or _touching_radius(centres[:, 0], frame.box))
    return Solids(centres, radii, {**points.values, **dict(zip("xyz", centres[:, 0].T))})


def _sizes(frame: Frame, name: str, values: np.ndarray) -> np.ndarray:
    bad = values[~(np.isfinite(values) & (values >= 0))]
    if bad.size:
        raise BadFile(f"{frame.origin} has a {name} of {bad[0]:g}; are the columns named in the "
                      "right order?")
    return values


def _rods(frame: Frame, particles: Optional[Frame]) -> Solids:
    """In halves, so that a bridge across a periodic boundary shows on both of its particles."""
    lines = bridge_lines(frame, particles)
    halves = (lines.corners[:, 1] - lines.corners[:, 0]) / 2
    first, second = _wrapped(lines.corners, frame.box).transpose(1, 0, 2)
    corners = np.concatenate([np.stack([first, first + halves], axis=1),
                              np.stack([second, second - halves], axis=1)])
    if "width" in lines.values:
        # A solid neck that has dried has no wetted circle.
        widths = np.maximum(lines.values["width"], 2 * lines.values.get("neck", np.zeros(1)))
        radii = RADIUS_PER_WIDTH * _sizes(frame, "width", widths)
    else:
        length = 2 * np.median(np.linalg.norm(halves, axis=1)) if len(halves) else 0
        radii = np.full(len(halves), RADIUS_PER_LENGTH * length)
    return Solids(corners, np.tile(radii, 2),
                  {name: np.concatenate([column] * 2) for name, column in lines.values.items()})
