# SPDX-License-Identifier: MIT
"""Frames as geometry: a point for each particle, a line for each bridge and edge of the box."""
from dataclasses import dataclass, field
from itertools import product
from typing import Optional

import numpy as np

from .dumps import Box, Frame
from .table import BadFile

ENDS = "x1 y1 z1 x2 y2 z2"
ID_NAMES = ["id1 id2", "batom1 batom2"]  # the compute's, and those that OVITO knows
WHOLE_NUMBERS = {"id", "type", "mol", "proc", "id1", "id2", "batom1", "batom2", "wall"}
VECTORS = ["v", "f", "omega", "angmom", "tq"]


@dataclass
class Shapes:
    corners: np.ndarray  # indexed by shape, corner and axis: 1 corner for points, 2 for lines
    values: dict[str, np.ndarray] = field(default_factory=dict)  # with a row for each shape


def _values(frame: Frame, geometry: str) -> dict[str, np.ndarray]:
    """The columns but those in `geometry`, with vx, vy, vz and their like joined into vectors."""
    values = {name: frame[name] for name in frame.names if name not in geometry.split()}
    for name in WHOLE_NUMBERS & values.keys():
        if not np.all(values[name] == np.round(values[name])) or np.isinf(values[name]).any():
            raise BadFile(f"{frame.origin} has numbers that are not whole in the column {name}; "
                          "are the columns named in the right order?")
        values[name] = values[name].astype(np.int64)
    for name in VECTORS:
        if name not in values and all(name + axis in values for axis in "xyz"):
            values[name] = np.column_stack([values.pop(name + axis) for axis in "xyz"])
    return values


def _finite(frame: Frame, corners: np.ndarray) -> np.ndarray:
    if not np.isfinite(corners).all():
        raise BadFile(f"{frame.origin} has a position that is not finite; the run has blown up, "
                      "so try a smaller time step")
    return corners


def particle_points(frame: Frame) -> Shapes:
    values = _values(frame, "x y z")
    if "diameter" in values:
        values.setdefault("radius", values["diameter"] / 2)
    return Shapes(_finite(frame, frame.positions[:, None]), values)


def box_lines(box: Box) -> Shapes:
    corners = np.array(list(product([0, 1], repeat=3)))
    edges = [(corner, corner + step) for corner in corners for step in np.eye(3)
             if corner @ step == 0]
    return Shapes(box.corner + np.array(edges) @ box.edges)


def _ids(bridges: Frame) -> np.ndarray:
    for names in ID_NAMES:
        if names not in bridges:
            continue
        if any(bridges.rounded[bridges.names.index(name)] for name in names.split()):
            raise BadFile(f"{bridges.origin} has IDs that are rounded to six digits; write them in "
                          'full with `dump_modify ID format float %.10g`')
        return bridges[names]
    raise BadFile(f"{bridges.origin} has the columns {' '.join(bridges.names)}, but a bridge "
                  f"needs id1 id2, or {ENDS}; give the fields of compute capillary/local with "
                  "--fields, or name the columns with `dump_modify colname`")


def _find(ids: np.ndarray, particles: Frame, bridges: Frame) -> np.ndarray:
    unknown = ids[~np.isin(ids, particles["id"])]
    if unknown.size:
        raise BadFile(f"{bridges.origin} has a bridge to particle {unknown[0]:.0f}, which "
                      f"{particles.origin} lacks; dump and compute the same group, in one run")
    order = np.argsort(particles["id"])
    return particles.positions[order[np.searchsorted(particles["id"], ids, sorter=order)]]


def bridge_lines(bridges: Frame, particles: Optional[Frame]) -> Shapes:
    """From centre to centre, and never across the box. Wall bridges need the columns ENDS."""
    values = _values(bridges, ENDS)
    if ENDS in bridges:
        return Shapes(_finite(bridges, bridges[ENDS].reshape(-1, 2, 3)), values)
    ids = _ids(bridges)
    if particles is None:
        raise BadFile(f"{bridges.origin} needs the particles of that step; give a dump of them "
                      f"with the same interval, or dump the fields {ENDS}")
    paired = ids[:, 1] != 0
    ends = _find(ids[paired], particles, bridges)
    ends[:, 1] = ends[:, 0] + particles.box.nearest_image(ends[:, 1] - ends[:, 0])
    return Shapes(ends, {name: column[paired] for name, column in values.items()})
