# SPDX-License-Identifier: MIT
"""Draws shaded spheres in parallel projection, with a depth buffer."""
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb, to_rgba_array

from .dumps import Frame

LIGHT = np.array([-0.4, 0.5, 0.768])  # a unit vector, from the upper left
AMBIENT = 0.5


def render(centres: np.ndarray, radii: np.ndarray, colours: np.ndarray,
           window: tuple[float, float, float, float], width: int, background: Any) -> np.ndarray:
    """An RGB image, `width` pixels wide and with its first row at the bottom."""
    left, right, bottom, top = window
    scale = width / (right - left)
    height = max(1, round((top - bottom) * scale))
    image = np.full((height, width, 3), to_rgb(background))
    nearest = np.full((height, width), -np.inf)
    in_pixels = (centres - [left, bottom, 0]) * scale - 0.5
    for (x, y, z), radius, colour in zip(in_pixels, radii * scale, colours):
        columns = slice(max(0, int(x - radius)), min(width, int(x + radius) + 1))
        rows = slice(max(0, int(y - radius)), min(height, int(y + radius) + 1))
        if columns.start >= columns.stop or rows.start >= rows.stop:
            continue
        across = (np.arange(columns.start, columns.stop) - x) / radius
        up = (np.arange(rows.start, rows.stop)[:, None] - y) / radius
        out = np.sqrt(np.maximum(1 - across**2 - up**2, 0))
        seen = (out > 0) & (z + radius * out > nearest[rows, columns])
        lit = np.maximum(LIGHT[0] * across + LIGHT[1] * up + LIGHT[2] * out, 0)[seen]
        nearest[rows, columns][seen] = z + radius * out[seen]
        image[rows, columns][seen] = np.outer(AMBIENT + (1 - AMBIENT) * lit, colour)
    return image


def draw_spheres(axes: Any, frame: Frame, colours: Any, view: str = "xy", width: int = 900,
                 background: Any = "white") -> None:
    """The particles of a frame in an upright box, with their periodic images at its edges.

    `colours` is one colour, or one for each particle. `view` names the axes that point right and
    up: "xy" looks from above, "xz" from the front. The axes keep the simulation's coordinates.
    """
    right, up = ("xyz".index(name) for name in view)
    basis = np.eye(3)[[right, up]]
    basis = np.vstack([basis, np.cross(*basis)])
    low, high = frame.box.corner, frame.box.corner + frame.box.lengths
    spheres = np.column_stack([frame.positions, frame["radius"],
                               np.broadcast_to(to_rgba_array(colours)[:, :3], (len(frame), 3))])
    for axis in (right, up):
        if frame.box.periodic[axis]:
            shift = np.eye(spheres.shape[1])[axis] * frame.box.lengths[axis]
            place, radius = spheres[:, axis], spheres[:, 3]
            spheres = np.vstack([spheres, spheres[place - radius < low[axis]] + shift,
                                 spheres[place + radius > high[axis]] - shift])
    window = (low[right], high[right], low[up], high[up])
    image = render(spheres[:, :3] @ basis.T, spheres[:, 3], spheres[:, 4:], window, width,
                   background)
    axes.imshow(image, origin="lower", extent=window, interpolation="antialiased")
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set_visible(False)
