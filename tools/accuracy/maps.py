# SPDX-License-Identifier: MIT
"""Maps of each law's worst error over volume, gap and angle."""
import numpy as np
from matplotlib import colormaps
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

from drawing import panels
from errors import ANGLES, FRACTIONS, NEAR_RUPTURE, VOLUMES
from product import Array

LEVELS = [0.01, 0.1, 0.3, 1, 3, 10, 30, 100]  # percent
ANGLE, VOLUME, GAP = range(3)
AXES = {ANGLE: (ANGLES, "contact angle (°)"), VOLUME: (np.log10(VOLUMES), r"$\log_{10} V^*$"),
        GAP: (FRACTIONS[~NEAR_RUPTURE], "gap / exact rupture distance")}
VIEWS = [(GAP, VOLUME), (ANGLE, VOLUME), (GAP, ANGLE)]


def worst_over_third(errors: Array, across: int, up: int) -> Array:
    third = ANGLE + VOLUME + GAP - across - up
    return np.fmax.reduce(errors.transpose(up, across, third), axis=2)


def draw(quantity: str, by_law: dict[str, Array]) -> Figure:
    figure, axes = panels(len(by_law), len(VIEWS), (9.5, 1.1 + 1.65 * len(by_law)), sharex="col")
    colours = colormaps["YlOrRd"]
    norm = BoundaryNorm(LEVELS, colours.N, extend="both")
    for row, (law, errors) in zip(axes, by_law.items()):
        for panel, (across, up) in zip(row, VIEWS):
            worst = 100 * worst_over_third(errors[..., ~NEAR_RUPTURE], across, up)
            mesh = panel.pcolormesh(AXES[across][0], AXES[up][0], worst, norm=norm, cmap=colours)
            panel.set(ylabel=AXES[up][1], facecolor="0.85")
        row[1].set_title(law, fontsize="medium", fontweight="bold")
    for panel, (across, _) in zip(axes[-1], VIEWS):
        panel.set_xlabel(AXES[across][1])
    figure.colorbar(mesh, ax=axes, location="top", aspect=50, shrink=0.8, pad=0.01, format="%g",
                    label=f"worst error of the {quantity} (%); grey is outside the law's range")
    return figure
