#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Draws binder.png, and prints where the binder ends up beside what a continuum expects."""
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from scipy.linalg import solve_banded

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))
from capillary.pictures import style  # noqa: E402
from capillary.pictures.dumps import Frame, read_dump  # noqa: E402
from capillary.pictures.logs import read_log, read_series  # noqa: E402
from capillary.pictures.spheres import draw_spheres  # noqa: E402

MM = 1e-3
SLICES = 10


class Layer:
    """One layer as it dries. A profile is the binder's share in each slice, from the top down."""

    def __init__(self, results: Path, name: str):
        settings = read_series(results / f"{name}.txt")
        self.given = {key: float(settings[key][0]) for key in settings.names}
        self.log = read_log(results / f"{name}.log")[-1]
        self.peclet = self.given["rate"] * self.given["top"] / self.given["diffusion"]
        frames = list(read_dump(results / f"{name}.particles.dump"))
        liquid = np.array([frame["volume film"].sum() for frame in frames])
        halfway = np.argmin(abs(liquid / liquid[0] - 0.5))
        self.half_dry, self.dry = frames[halfway], frames[-1]
        self.gone_halfway = 1 - liquid[halfway] / liquid[0]

    def profile(self, frame: Frame) -> np.ndarray:
        depths = np.clip(1 - frame["z"] / self.given["top"], 0, 1)
        held = np.histogram(depths, SLICES, (0, 1), weights=frame["solute"])[0]
        return held / held.sum()

    def continuum(self, cells: int = 200, steps: int = 4000) -> np.ndarray:
        """The profile halfway, in a bed that drains evenly and evaporates only at its top.

        Lengths are in the bed's depth, amounts in the pores' volume, and time in that of drying.
        """
        concentration, solid = np.full(cells, self.given["binder"]), np.zeros(cells)
        upward = 1 - np.arange(1, cells) / cells  # at the faces between the cells
        for step in range(1, round(self.gone_halfway * steps) + 1):
            before, saturation = 1 - (step - 1) / steps, 1 - step / steps
            swapped = np.full(cells - 1, saturation * cells**2 / (self.peclet * steps))
            lifted = upward * cells / steps
            bands = np.array([np.r_[0, -swapped - lifted],
                              saturation + np.r_[swapped, 0] + np.r_[0, swapped + lifted],
                              np.r_[-swapped, 0]])
            total = solid + saturation * solve_banded((1, 1), bands, before * concentration)
            concentration = np.minimum(total / saturation, self.given["soluble"])
            solid = total - saturation * concentration
        return total.reshape(SLICES, -1).sum(axis=1) / total.sum()


def draw_profiles(halfway: Any, at_last: Any, layers: dict[str, Layer]) -> None:
    top = layers["slow"].given["top"] / MM
    depths = (np.arange(SLICES) + 0.5) * top / SLICES
    for (name, layer), colour in zip(layers.items(), (style.BLUE, style.ORANGE)):
        for axes, frame in (halfway, layer.half_dry), (at_last, layer.dry):
            axes.plot(SLICES * layer.profile(frame), depths, "o-", ms=4, color=colour, label=name)
        halfway.plot(SLICES * layer.continuum(), depths, ":", color=colour)
    halfway.plot([], [], ":", color=style.GREY, label="continuum")
    for axes, title in (halfway, "half of the water gone"), (at_last, "dry"):
        axes.set(xlabel="binder, over its mean", ylabel="depth (mm)", xlim=(0, SLICES),
                 ylim=(top, 0), title=title)
    halfway.legend(loc="lower right")


def draw_layer(axes: Any, name: str, layer: Layer) -> None:
    volumes = layer.dry["radius"]**3
    richness = layer.dry["solute"] / volumes / (layer.dry["solute"].sum() / volumes.sum())
    draw_spheres(axes, layer.dry, colormaps["YlOrBr"](0.1 + richness / 6), "xz", 400)
    axes.set_title(f"{name}: Pe = {layer.peclet:.2g}")


def report(name: str, layer: Layer) -> None:
    solid, given = layer.log["Solid Given"][-1]
    print(f"{name}, in the top fifth halfway: {layer.profile(layer.half_dry)[:2].sum():.3f}")
    print(f"{name}, expected there: {layer.continuum()[:2].sum():.3f}")
    print(f"{name}, in the top fifth when dry: {layer.profile(layer.dry)[:2].sum():.3f}")
    print(f"{name}, in necks: {1 - layer.dry['crust'].sum() / solid:.3f}")
    print(f"{name}, binder lost: {1 - solid / given:.1e}")


def draw(results: Path) -> None:
    layers = {name: Layer(results, name) for name in ("slow", "fast")}
    figure, panels = style.panels(1, 4, (10, 3.8))
    draw_profiles(panels[2], panels[3], layers)
    for axes, (name, layer) in zip(panels, layers.items()):
        draw_layer(axes, name, layer)
        report(name, layer)
    style.save(figure, results / "binder.png")


if __name__ == "__main__":
    style.main(draw)
