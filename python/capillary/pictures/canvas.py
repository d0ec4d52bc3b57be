# SPDX-License-Identifier: MIT
"""Draws shaded spheres and rods in parallel projection, with a depth buffer.

Here x points right, y up, and z at the viewer. Each solid is convex, so the line of sight through a
pixel is inside it from one near depth to one far depth. That makes it easy to cut with a plane.
"""
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Optional

import numpy as np
from matplotlib.colors import to_rgb

LIGHT = np.array([-0.4, 0.5, 0.768])  # a unit vector, from the upper left
AMBIENT = 0.5

# Pixels of solids that are worked on at once.
BATCH = 40_000

# Stands in for the 0 of a rod or plane that is seen exactly along or across its axis.
TINY = 1e-9


class Cut(NamedTuple):
    """Takes away all points p with normal . p > offset. The normal must not point away."""
    normal: np.ndarray
    offset: float


# For solids and points of the picture: the near and far depth, and the normal at the near one.
# A line of sight that misses has no near depth above the far one.
Trace = Callable[[np.ndarray, np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray, np.ndarray]]


class Canvas:
    """`image` is RGB, `width` pixels wide, and has its first row at the bottom."""

    def __init__(self, window: tuple[float, float, float, float], width: int, background: Any,
                 cut: Optional[Cut] = None):
        left, right, bottom, top = window
        self._scale = width / (right - left)
        self._origin = np.array([left, bottom, 0]) + 0.5 / self._scale
        self._size = np.array([width, max(1, round((top - bottom) * self._scale))])
        self.image = np.full((self._size[1], width, 3), to_rgb(background))
        self._depth = np.full(self._size.prod(), -np.inf)
        self._cut = cut and Cut(np.maximum(cut.normal, [-1, -1, TINY]),
                                (cut.offset - cut.normal @ self._origin) * self._scale)

    def add_spheres(self, centres: np.ndarray, radii: np.ndarray, colours: np.ndarray) -> None:
        centres, radii = self._in_pixels(centres), radii * self._scale

        def trace(sphere: np.ndarray, x: np.ndarray, y: np.ndarray) -> Any:
            centre, radius = centres.take(sphere, axis=0).T, radii[sphere]
            across, up = (x - centre[0]) / radius, (y - centre[1]) / radius
            out = np.sqrt(np.maximum(1 - across**2 - up**2, 0))
            return centre[2] + radius * out, centre[2] - radius * out, np.array([across, up, out])

        self._add(centres - radii[:, None], centres + radii[:, None], colours, trace)

    def add_rods(self, ends: np.ndarray, radii: np.ndarray, colours: np.ndarray) -> None:
        """`ends` is indexed by rod, end and axis. However thin a rod is, it stays visible."""
        ends, radii = self._in_pixels(ends), np.maximum(radii * self._scale, 0.75)
        spans = ends[:, 1] - ends[:, 0]
        lengths = np.linalg.norm(spans, axis=1)
        axes = spans / np.maximum(lengths, TINY)[:, None]
        axes[np.abs(axes[:, 2]) < TINY, 2] = TINY
        starts, directions = ends[:, 0].T.copy(), axes.T.copy()

        def trace(rod: np.ndarray, x: np.ndarray, y: np.ndarray) -> Any:
            start, axis = starts.take(rod, axis=1), directions.take(rod, axis=1)
            near, far, normal = _trace_rod(x - start[0], y - start[1], axis, lengths[rod],
                                           radii[rod])
            return near + start[2], far + start[2], normal

        self._add(ends.min(axis=1) - radii[:, None], ends.max(axis=1) + radii[:, None], colours,
                  trace)

    def fade_behind_cut(self, distance: float, most: float, colour: Any) -> None:
        """Pales what lies behind the cut, by the share `most` at this distance and beyond."""
        if self._cut is not None:
            y, x = np.indices(self.image.shape[:2])
            behind = self._cut_depth(self._cut, x, y) - self._depth.reshape(x.shape)
            share = most * np.clip(behind * self._cut.normal[2] / (distance * self._scale), 0, 1)
            self.image += (to_rgb(colour) - self.image) * np.sqrt(share)[..., None]

    def _in_pixels(self, points: np.ndarray) -> np.ndarray:
        return (points - self._origin) * self._scale

    @staticmethod
    def _cut_depth(cut: Cut, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return (cut.offset - cut.normal[0] * x - cut.normal[1] * y) / cut.normal[2]

    def _add(self, low: np.ndarray, high: np.ndarray, colours: np.ndarray, trace: Trace) -> None:
        """`low` and `high` are the corners of the solids' bounding boxes."""
        colours = np.ascontiguousarray(colours)
        for solid, x, y in self._exposed_pixels(low, high):
            near, far, normal = trace(solid, x, y)
            lit = LIGHT @ normal
            if self._cut is not None:
                limit = self._cut_depth(self._cut, x, y)
                lit[limit < near] = 1  # a cut face shows its true colour
                near = np.minimum(near, limit)
            pixel = y * self._size[0] + x
            seen = np.flatnonzero((near > far) & (near > self._depth[pixel]))
            seen = seen[np.argsort(near[seen])]  # of several writes to a pixel the last one stays
            pixel = pixel[seen]
            self._depth[pixel] = near[seen]
            shade = AMBIENT + (1 - AMBIENT) * np.clip(lit[seen], 0, 1)
            self.image.reshape(-1, 3)[pixel] = colours.take(solid[seen], axis=0) * shade[:, None]

    def _exposed_pixels(self, low: np.ndarray, high: np.ndarray) -> Iterator[list[np.ndarray]]:
        """Batches of a solid, x and y. Near solids come first, so that they hide most others."""
        first = np.clip(np.ceil(low[:, :2]), 0, self._size).astype(int)
        sizes = np.clip(np.floor(high[:, :2]) + 1, 0, self._size).astype(int) - first
        shown = (sizes > 0).all(axis=1) & (high[:, 2] > low[:, 2])
        if self._cut is not None:
            normal = self._cut.normal
            shown &= np.where(normal > 0, low, high) @ normal < self._cut.offset
        order = np.flatnonzero(shown)[np.argsort(-high[shown, 2])]
        areas = sizes.prod(axis=1)
        for batch in np.split(order, np.flatnonzero(np.diff(np.cumsum(areas[order]) // BATCH)) + 1):
            of_row = np.repeat(batch, sizes[batch, 1])
            y, widths = _ranges(first[batch, 1], sizes[batch, 1]), sizes[of_row, 0]
            pixel = _ranges(y * self._size[0] + first[of_row, 0], widths)
            exposed = np.flatnonzero(self._depth[pixel] < np.repeat(high[of_row, 2], widths))
            row = np.repeat(np.arange(len(y)), widths)[exposed]
            yield [of_row[row], pixel[exposed] - y[row] * self._size[0], y[row]]


def _ranges(starts: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Runs of whole numbers, one after the other."""
    return np.arange(counts.sum()) + np.repeat(starts - np.cumsum(counts) + counts, counts)


def _trace_rod(x: np.ndarray, y: np.ndarray, axis: np.ndarray, length: np.ndarray,
               radius: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For rods that start at the origin: where an endless tube and the slab of the ends overlap."""
    along = x * axis[0] + y * axis[1]
    steepness = np.maximum(1 - axis[2]**2, TINY**2)
    middle = along * axis[2] / steepness
    half = np.sqrt(np.maximum(middle**2 - (x**2 + y**2 - along**2 - radius**2) / steepness, 0))
    at_ends = np.array([-along, length - along]) / axis[2]
    near = np.minimum(middle + half, at_ends.max(axis=0))
    far = np.maximum(middle - half, at_ends.min(axis=0))
    outward = (np.array([x, y, near]) - (along + near * axis[2]) * axis) / radius
    return near, far, np.where(near < middle + half, axis * np.sign(axis[2]), outward)
