#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Draws shear stress against pressure, wet and dry, and fits the friction and the cohesion."""
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))

from capillary.pictures import style  # noqa: E402
from capillary.pictures.logs import read_series  # noqa: E402
from capillary.pictures.table import BadFile  # noqa: E402

TRANSIENT = 0.5  # the strain in which the flow adapts to a new pressure
BLOCKS = 5       # the rest is cut into these, whose scatter gives the error


def steady_blocks(results: Path, state: str) -> np.ndarray:
    """Pressure, shear stress, and the bridges' parts of both, in the shape (4, runs, BLOCKS)."""
    runs = [read_series(path) for path in sorted(results.glob(f"{state}.*.txt"))]
    steady = [run["pressure shear pull part"][run["strain"] > 1.01 * TRANSIENT] for run in runs]
    if len(runs) < 2 or min(map(len, steady)) < BLOCKS:
        raise BadFile(f"{results} needs {state} runs at two pressures or more, each to a strain "
                      f"of at least {TRANSIENT + 0.05 * BLOCKS}; run run.sh there")
    means = [[block.mean(axis=0) for block in np.array_split(rows, BLOCKS)] for rows in steady]
    return np.moveaxis(np.array(means), 2, 0)


def fit(pressure: np.ndarray, shear: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Friction and cohesion, and their standard errors. The scatter grows with the stress."""
    weights = np.repeat(1 / shear.mean(axis=1), BLOCKS)
    line, covariance = np.polyfit(pressure.ravel(), shear.ravel(), 1, w=weights, cov=True)
    return line, np.sqrt(np.diag(covariance))


def draw(results: Path) -> None:
    figure, (left, right) = style.panels(1, 2, sharey=True)
    friction = {}
    for state, colour in (("dry", style.ORANGE), ("wet", style.BLUE)):
        pressure, shear, pull, part = steady_blocks(results, state)
        (friction[state], cohesion), errors = fit(pressure, shear)
        print(f"{state} friction: {friction[state]:.3f} +- {errors[0]:.3f}")
        print(f"{state} cohesion: {cohesion:.1f} +- {errors[1]:.1f} Pa")
        ends = np.array([0, 1.1 * pressure.max()])
        left.plot(ends, friction[state] * ends + cohesion, color=colour, linewidth=1,
                  label=f"{state}: {friction[state]:.2f} × pressure {cohesion:+.0f} Pa")
        for axes, x, y in ((left, pressure, shear), (right, pressure + pull, shear - part)):
            axes.errorbar(x.mean(axis=1), y.mean(axis=1), fmt="o", color=colour, markersize=5,
                          yerr=y.std(axis=1, ddof=1) / np.sqrt(BLOCKS))
    print(f"capillary stress: {pull.mean():.1f} Pa")
    print(f"expected cohesion: {friction['dry'] * pull.mean():.1f} Pa")
    print(f"shear stress of the bridges: {part.mean():.1f} Pa")
    print(f"friction of the wet contacts: {np.mean((shear - part) / (pressure + pull)):.3f}")

    ends = np.array([0, 1.05 * (pressure + pull).max()])
    right.plot(ends, friction["dry"] * ends, color=style.GREY, linewidth=1, label="dry friction")
    left.set(xlabel="pressure (Pa)", ylabel="shear stress (Pa)", xlim=(0, None), ylim=(0, None),
             title="all forces")
    right.set(xlabel="pressure (Pa)", xlim=(0, None), title="contact forces alone")
    left.legend()
    right.legend()
    style.save(figure, results / "shear.png")


if __name__ == "__main__":
    style.main(draw)
