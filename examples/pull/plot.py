#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Draws the force against the gap as pull.png, beside the textbook estimates."""
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))
from capillary.pictures import style  # noqa: E402
from capillary.pictures.logs import read_series  # noqa: E402

MICRO = 1e6


def draw(results: Path) -> None:
    pull = read_series(results / "pull.txt")
    gap, force = MICRO * pull["gap"], MICRO * pull["force"]
    radius, volume, degrees, gamma = pull["radius volume angle gamma"][0]
    angle = np.radians(degrees)
    small_bridge_force = MICRO * 2 * np.pi * gamma * radius * np.cos(angle)
    small_bridge_rupture = MICRO * (1 + angle / 2) * np.cbrt(volume)
    turn = int(np.argmax(gap))

    figure, axes = style.panels(size=(6.5, 3.6))
    axes.plot(gap[:turn + 1], force[:turn + 1], label="pulled apart")
    axes.plot(gap[turn:], force[turn:], "--", label="brought back")
    axes.plot(0, small_bridge_force, "o", color=style.GREY, label=r"$2\pi\gamma R\cos\theta$")
    axes.plot(small_bridge_rupture, 0, "^", color=style.GREY,
              label=r"$(1 + \theta/2)\,V^{1/3}$")
    axes.set(xlabel="gap (µm)", ylabel="attraction (µN)",
             title=f"A bridge of {volume * 1e12:g} nl between beads of radius {radius * 1e3:g} mm")
    axes.legend()
    style.save(figure, results / "pull.png")

    last = np.flatnonzero(force[:turn])[-1]
    print(f"The force at contact is {force[0]:.1f} uN; "
          f"that of a very small bridge is {small_bridge_force:.1f} uN.")
    print(f"The bridge ruptures between {gap[last]:.1f} and {gap[last + 1]:.1f} um; "
          f"the estimate is {small_bridge_rupture:.1f} um.")


if __name__ == "__main__":
    style.main(draw)
