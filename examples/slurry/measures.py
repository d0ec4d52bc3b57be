# SPDX-License-Identifier: MIT
"""How far a layer has cracked, from one frame. Lengths are in mean radii of the first frame."""
import sys
from pathlib import Path

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, cKDTree

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))
from capillary.pictures.dumps import Frame  # noqa: E402

POINTS_PER_RADIUS = 4
SMALLEST_CRACK = 6  # in squared radii; the packing's own holes are smaller


def plan_points(size: np.ndarray) -> np.ndarray:
    along = [np.linspace(0, edge, round(POINTS_PER_RADIUS * edge), endpoint=False) for edge in size]
    return np.dstack(np.meshgrid(*along, indexing="ij"))


def open_points(frame: Frame, radius: float, is_free: bool = False) -> np.ndarray:
    """A map of the plan: 1 if over 1.25 radii from every centre above the lowest grains, else 0.

    Around a free layer the map is NaN. Its rim slopes, so the map ends 3 radii inside it.
    """
    size = frame.box.lengths[:2] / radius
    centres = (frame["x y"] - frame.box.corner[:2])[frame["z"] > 2.5 * radius] / radius % size
    points = plan_points(size)
    is_open = 1.0 * (cKDTree(centres, boxsize=size).query(points)[0] > 1.25)
    if is_free:
        outside = Delaunay(centres).find_simplex(points) < 0
        is_open[cKDTree(points[outside]).query(points)[0] < 3] = np.nan
    return is_open


def open_share(frame: Frame, radius: float, is_free: bool = False) -> float:
    return float(np.nanmean(open_points(frame, radius, is_free)))


def label_patches(is_open: np.ndarray) -> np.ndarray:
    """Gives all open points that hang together, also across the periodic edges, one number."""
    index = np.arange(is_open.size).reshape(is_open.shape)
    joined = [is_open & np.roll(is_open, 1, axis) for axis in (0, 1)]
    first = np.concatenate([index[joined[axis]] for axis in (0, 1)])
    second = np.concatenate([np.roll(index, 1, axis)[joined[axis]] for axis in (0, 1)])
    links = coo_matrix((np.ones(len(first)), (first, second)), shape=(index.size, index.size))
    return connected_components(links, directed=False)[1].reshape(is_open.shape)


def crack_spacing(frame: Frame, radius: float) -> float:
    """The mean distance from crack to crack along x. Ragged sides of one crack count once."""
    is_open = open_points(frame, radius) > 0
    patch = label_patches(is_open)
    area = np.bincount(patch.ravel()) / POINTS_PER_RADIUS**2
    cracked = is_open & (area[patch] >= SMALLEST_CRACK)
    just_behind = np.any([np.roll(cracked, k, 0) for k in range(1, 4 * POINTS_PER_RADIUS)], axis=0)
    entered = np.count_nonzero(cracked & ~just_behind)
    return cracked.size / POINTS_PER_RADIUS / entered if entered else np.inf


def thickness(frame: Frame, radius: float) -> float:
    """Twice the height of the centre of the grains."""
    return 2 * float(frame["z"].mean()) / radius


def packing(frame: Frame) -> float:
    """Of the cells that do not reach out into the air."""
    inside = frame["exposed"] <= 0.02
    solid = np.sum(4 / 3 * np.pi * frame["radius"][inside] ** 3)
    return float(solid / (solid + frame["pore"][inside].sum()))
