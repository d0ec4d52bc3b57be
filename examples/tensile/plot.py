#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Draws the tension in the pulled packing, and the strength from pendular to full."""
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))

from capillary.pictures import style  # noqa: E402
from capillary.pictures.logs import read_series  # noqa: E402


def draw_pendular(results: Path) -> None:
    packing = read_series(results / "packing.txt")
    free, even = (read_series(results / f"{name}.txt") for name in ("free", "even"))
    radius, fraction, bridges, force = packing["radius fraction bridges force"][0]
    rumpf = fraction * bridges * force / (np.pi * (2 * radius)**2)
    peak = free["tension"].argmax()

    figure, axes = style.panels(size=(7.5, 3.8))
    axes.axhline(rumpf, color=style.GREY, linestyle="--", label="Rumpf's estimate")
    axes.plot(100 * free["strain"], free["capillary"], ":", color=style.BLUE,
              label="pull of the bridges alone")
    axes.plot(100 * even["strain"], even["tension"], color=style.ORANGE,
              label="tension, stretched evenly")
    axes.plot(100 * free["strain"], free["tension"], color=style.BLUE,
              label="tension, beads free to move")
    axes.set(xlabel="strain (%)", ylabel="stress along the pull (Pa)", xlim=(0, None),
             ylim=(0, None))
    axes.legend(loc="lower right", ncols=2)
    style.save(figure, results / "tensile.png")

    print(f"Rumpf's estimate: {rumpf:.1f} Pa")
    print(f"capillary stress at rest: {free['capillary'][0]:.1f} Pa")
    print(f"capillary stress at the peak: {free['capillary'][peak]:.1f} Pa")
    print(f"strength: {free['tension'][peak]:.1f} Pa")
    print(f"strength, stretched evenly: {even['tension'].max():.1f} Pa")


def draw_saturations(results: Path) -> None:
    slabs = read_series(results / "saturation.txt")
    radius, gamma, packing = slabs["radius gamma packing"][0]
    entry = 3 * gamma / radius * packing / (1 - packing)
    rumpf = packing * 6 * 2 * np.pi * gamma * radius / (np.pi * (2 * radius)**2)

    figure, axes = style.panels(size=(7.5, 3.8))
    axes.plot([0, 0.3, 0.9, 1], [rumpf, rumpf, 0.9 * entry, entry], "--", color=style.GREY,
              label="Rumpf and Schubert's estimate")
    axes.plot(slabs["saturation"], slabs["saturation"] * slabs["suction"], ":", color=style.BLUE,
              label="saturation times suction, before the pull")
    axes.plot(slabs["saturation"], slabs["strength"], "o-", color=style.BLUE, label="strength")
    axes.set(xlabel="saturation", ylabel="stress (Pa)", xlim=(0, 1.02), ylim=(0, None))
    axes.legend(loc="upper left")
    style.save(figure, results / "saturation.png")

    print(f"estimate for six bridges a bead: {rumpf:.0f} Pa")
    print(f"entry suction: {entry:.0f} Pa")
    print(f"strength of the driest slab: {slabs['strength'][0]:.0f} Pa")
    print(f"strength of the fullest slab: {slabs['strength'][-1]:.0f} Pa")


def draw(results: Path) -> None:
    draw_pendular(results)
    if (results / "saturation.txt").exists():  # in.tensile may have been run alone
        draw_saturations(results)


if __name__ == "__main__":
    style.main(draw)
