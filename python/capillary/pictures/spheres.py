# SPDX-License-Identifier: MIT
"""Draws particles as shaded spheres, in a panel of a figure."""
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba_array

from .canvas import Canvas
from .dumps import Frame


def render(centres: np.ndarray, radii: np.ndarray, colours: np.ndarray,
           window: tuple[float, float, float, float], width: int, background: Any) -> np.ndarray:
    """An RGB image, `width` pixels wide and with its first row at the bottom."""
    canvas = Canvas(window, width, background)
    canvas.add_spheres(centres, radii, colours)
    return canvas.image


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
