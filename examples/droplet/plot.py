#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Draws droplet.png, and prints what was measured beside what is expected."""
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))
from capillary.pictures import style  # noqa: E402
from capillary.pictures.dumps import Frame, read_dump  # noqa: E402
from capillary.pictures.logs import read_log  # noqa: E402
from capillary.pictures.spheres import render  # noqa: E402
from capillary.pictures.table import BadFile  # noqa: E402

MICRON = 1e-6
RANDOM_CLOSE_PACKING = 0.64
POISSON = 0.17  # as in the script
STAGES = [0, 0.2, 0.4, 0.6, 1]  # the times of the sections, over that of the longer run


def centred(frame: Frame) -> np.ndarray:
    return frame.positions - np.average(frame.positions, axis=0, weights=frame["radius"]**3)


def outer_radius(frame: Frame) -> float:
    """Of the sphere that holds all grains but the 5% that stick out most."""
    return float(np.quantile(np.linalg.norm(centred(frame), axis=1) + frame["radius"], 0.95))


def hollow_radius(frame: Frame) -> float:
    """Of the largest empty sphere whose centre is in the inner half of the granule."""
    along = np.linspace(-0.5, 0.5, 41) * outer_radius(frame)
    points = np.stack(np.meshgrid(along, along, along), axis=-1).reshape(-1, 3)
    points = points[np.linalg.norm(points, axis=1) <= along[-1]]
    distance, nearest = cKDTree(centred(frame)).query(points)
    return float(np.max(distance - frame["radius"][nearest]))


def packing_within(frame: Frame, reach: np.ndarray) -> np.ndarray:
    """The solid's share of each shell between these distances from the middle."""
    d, r = np.linalg.norm(centred(frame), axis=1), frame["radius"]
    a = reach[:, None]
    lens = np.pi * (a + r - d)**2 * (d**2 + 2 * d * (a + r) - 3 * (a - r)**2) / (12 * d)
    inside = np.where(d <= abs(a - r), 4 / 3 * np.pi * np.minimum(a, r)**3,
                      np.where(d < a + r, lens, 0))
    return np.diff(inside.sum(axis=1)) / np.diff(4 / 3 * np.pi * reach**3)


class Run:
    """The frames of one drop, with their times in the laboratory and the script's settings."""

    def __init__(self, results: Path, name: str):
        self.name = name
        self.frames = list(read_dump(results / f"{name}.particles.dump"))
        log = results / f"{name}.log"
        thermo = read_log(log)[-1]
        steps = [frame.step for frame in self.frames]
        self.times = np.interp(steps, thermo["Step"], thermo["Time"])
        self.contents = np.interp(steps, thermo["Step"], thermo["Content"])
        self.radii = np.array([outer_radius(frame) for frame in self.frames])
        self.solid_radius = float(np.cbrt(np.sum(self.frames[0]["radius"]**3)))
        found = re.search(r"^Settings: J (\S+) stiffness (\S+) theta (\S+)$", log.read_text(), re.M)
        if not found:
            raise BadFile(f"{log} lacks the line of settings that in.droplet prints")
        self.rate, self.stiffness, self.theta = map(float, found.groups())

    def descent(self) -> float:
        """The surface's speed, from a twentieth to two fifths of the water gone."""
        gone = 1 - self.contents / self.contents[0]
        early = (gone > 0.05) & (gone < 0.4)
        return float(-np.polyfit(self.times[early], self.radii[early], 1)[0])

    def dense_packing(self) -> float:
        """Random close packing, with the overlap at which Hertz's force bears a bridge's."""
        pull = 2 * np.pi * np.cos(np.radians(self.theta))
        modulus = self.stiffness / (2 * (1 - POISSON**2))
        overlap = (pull / (4 / 3 * modulus * np.sqrt(0.5)))**(2 / 3)
        return float(RANDOM_CLOSE_PACKING / (1 - overlap / 2)**3)

    def dense_radius(self) -> float:
        return float(self.solid_radius / np.cbrt(self.dense_packing()))

    def core_packing(self) -> float:
        return float(packing_within(self.frames[-1], np.array([0, self.radii[-1] / 2]))[0])


def draw_section(axes: Any, frame: Frame, half_width: float) -> None:
    """The grains that the middle plane cuts, and paler, those just behind them."""
    centres, radii = centred(frame), frame["radius"]
    behind = -centres[:, 2] / radii.mean()
    shown = (behind > -1) & (behind < 3)
    colours = style.wet_and_dry(frame["saturation"])
    colours += (1 - colours) * np.clip((behind - 1) / 3, 0, 1)[:, None]
    window = (-half_width, half_width, -half_width, half_width)
    axes.imshow(render(centres[shown], radii[shown], colours[shown], window, 500, "white"),
                origin="lower", interpolation="antialiased")
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set_visible(False)


def draw_radii(axes: Any, runs: list[Run]) -> None:
    for run in runs:
        axes.plot(run.times, run.radii / MICRON, label=run.name)
    first = runs[0]
    radii = np.array([first.radii[0], first.dense_radius()])
    axes.plot((radii[0] - radii) / first.rate, radii / MICRON, "--", color=style.GREY, lw=1,
              label="falling at J")
    axes.axhline(radii[1] / MICRON, ls=":", color=style.GREY, lw=1, label="a dense ball")
    axes.set(xlabel="time (s)", ylabel="outer radius (µm)")
    axes.legend()


def draw_packings(axes: Any, runs: list[Run]) -> None:
    grain = runs[0].frames[0]["radius"].mean()
    reach = np.r_[0, np.arange(3 * grain, runs[0].radii[0] + 3 * grain, 1.75 * grain)]
    for run in runs:
        axes.stairs(packing_within(run.frames[-1], reach), reach / MICRON, baseline=None, lw=1.8)
    axes.stairs(packing_within(runs[0].frames[0], reach), reach / MICRON, baseline=None,
                color=style.GREY, label="at the start")
    axes.axhline(runs[0].dense_packing(), ls=":", color=style.GREY, lw=1)
    axes.set(xlabel="distance from the middle (µm)", ylabel="packing when dry", ylim=(-0.02, 0.8))
    axes.legend(loc="center left", bbox_to_anchor=(0, 0.55))


def report(runs: list[Run]) -> None:
    print(f"{'drop':10}{'time/s':>8}{'descent/J':>11}{'start/um':>10}{'end/um':>8}{'dense/um':>10}"
          f"{'hollow/um':>11}{'core':>7}{'dense':>7}")
    for run in runs:
        print(f"{run.name:10}{run.times[-1]:8.3f}{run.descent() / run.rate:11.2f}"
              f"{run.radii[0] / MICRON:10.2f}{run.radii[-1] / MICRON:8.2f}"
              f"{run.dense_radius() / MICRON:10.2f}{hollow_radius(run.frames[-1]) / MICRON:11.2f}"
              f"{run.core_packing():7.3f}{run.dense_packing():7.3f}")


def draw(results: Path) -> None:
    runs = [Run(results, "slippery"), Run(results, "sticky")]
    figure, unused = style.panels(size=(9, 6.6))
    unused.remove()
    sections, curves = figure.subfigures(2, 1, height_ratios=[3.8, 2.8])
    end = max(run.times[-1] for run in runs)
    for row, run in zip(sections.subplots(len(runs), len(STAGES)), runs):
        for axes, stage in zip(row, STAGES):
            k = np.argmin(abs(run.times - stage * end))
            draw_section(axes, run.frames[k], 1.03 * run.radii[0])
            axes.set_title(f"{run.times[k]:.2f} s", pad=2)
        row[0].set_ylabel(f"{run.name} grains", fontsize=12)
    left, right = curves.subplots(1, 2)
    draw_radii(left, runs)
    draw_packings(right, runs)
    style.save(figure, results / "droplet.png", dpi=130, colours=128)
    report(runs)


if __name__ == "__main__":
    style.main(draw)
