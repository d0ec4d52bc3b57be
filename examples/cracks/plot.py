#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Draws cracks.png and monolayer.png, and prints the sizes of the islands."""
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba_array

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))
from pictures import style  # noqa: E402
from pictures.dumps import Frame, read_dump  # noqa: E402
from pictures.logs import read_log  # noqa: E402
from pictures.spheres import draw_spheres  # noqa: E402

SUBSTRATE = "#1b1512"
TINTS = to_rgba_array(["#f5cd96", "#f09a5c", "#fff0d2", "#d9b45a", "#dc7f5f", "#c2c08e",
                       "#f7b8a0", "#c99a6e"])[:, :3]
SMALLEST_ISLAND = 10  # grains, as in the scripts' compute capillary/fragment


class Run:
    """The frames of a run, each with the share of the liquid that had evaporated."""

    def __init__(self, results: Path, name: str):
        self.frames = list(read_dump(results / f"{name}.particles.dump"))
        thermo = read_log(results / f"{name}.log")[-1]
        self.dried = np.interp([frame.step for frame in self.frames], thermo["Step"],
                               thermo["Dried"])


def tint_islands(frame: Frame) -> np.ndarray:
    """The largest island keeps the whole layer's tint. Deeper grains are darker."""
    _, island, grains = np.unique(frame["island"], return_inverse=True, return_counts=True)
    rank = np.argsort(np.argsort(-grains, kind="stable"))
    tint = np.where(rank == 0, 0, 1 + (rank - 1) % (len(TINTS) - 1))
    top = frame["z"] + frame["radius"]
    depth = np.clip((np.quantile(top, 0.9) - top) / frame["radius"].mean(), 0, 4)
    return TINTS[tint[island]] * (1 - 0.07 * depth[:, None])


def count_islands(frame: Frame) -> int:
    return int(np.sum(np.unique(frame["island"], return_counts=True)[1] >= SMALLEST_ISLAND))


def draw_panel(axes: Any, frame: Frame, title: str) -> None:
    draw_spheres(axes, frame, tint_islands(frame), background=SUBSTRATE)
    count = count_islands(frame)
    axes.set_title(f"{title}, {count} islands" if count > 1 else title, fontsize=11, pad=4)


def draw_row(row: Any, label: str, drying: Run, control: Run, stages: list[float]) -> None:
    for axes, stage in zip(row, stages):
        k = int(np.argmin(np.abs(drying.dried - stage * drying.dried[-1])))
        draw_panel(axes, drying.frames[k], f"{drying.dried[k]:.0%} dry")
    draw_panel(row[-1], control.frames[-1], "no evaporation")
    row[0].set_ylabel(label, fontsize=12)


def draw(results: Path) -> None:
    figure, rows = style.panels(2, 4, (9, 4.85))
    figure.get_layout_engine().set(w_pad=0.025, h_pad=0.03, wspace=0, hspace=0)
    for row, name in zip(rows, ["thin", "thick"]):
        drying, control = Run(results, name), Run(results, f"{name}-control")
        draw_row(row, f"{name} layer", drying, control, [0.3, 0.6, 1])
    style.save(figure, results / "cracks.png", dpi=160)


if __name__ == "__main__":
    style.main(draw)
