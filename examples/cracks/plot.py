#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Draws cracks.png and monolayer.png, and prints the sizes of the islands."""
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba_array
from scipy.spatial import cKDTree

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))
from capillary.pictures import style  # noqa: E402
from capillary.pictures.dumps import Frame, read_dump  # noqa: E402
from capillary.pictures.logs import read_log  # noqa: E402
from capillary.pictures.spheres import draw_spheres  # noqa: E402

SUBSTRATE = "#211914"
TINTS = to_rgba_array(["#ffd9a3", "#ffa566", "#fff4e0", "#e88a6b", "#ecc45e", "#cfcf9c"])[:, :3]
SMALLEST_ISLAND = 10  # grains, as in the scripts' compute capillary/fragment


class Run:
    """The frames of a run, each with the share of the liquid that had evaporated."""

    def __init__(self, results: Path, name: str):
        self.name = name
        self.frames = list(read_dump(results / f"{name}.particles.dump"))
        thermo = read_log(results / f"{name}.log")[-1]
        self.dried = np.interp([frame.step for frame in self.frames], thermo["Step"],
                               thermo["Dried"])


def seen_from_above(frame: Frame) -> cKDTree:
    size = frame.box.lengths[:2]
    return cKDTree(frame["x y"] % size, boxsize=size)


def count_islands(frame: Frame) -> int:
    return int(np.sum(np.unique(frame["island"], return_counts=True)[1] >= SMALLEST_ISLAND))


def crack_map(frame: Frame) -> np.ndarray:
    """On a fine grid: is the substrate over 1.5 mean radii from the centre of any grain?"""
    size = frame.box.lengths[0]
    along = np.linspace(0, size, round(4 * size), endpoint=False)
    distance, _ = seen_from_above(frame).query(np.dstack(np.meshgrid(along, along)))
    return distance > 1.5 * frame["radius"].mean()


def crack_spacing(cracked: np.ndarray, size: float) -> float:
    """The mean distance from one crack to the next, along straight lines in x and y."""
    entered = sum(np.count_nonzero(cracked & ~np.roll(cracked, 1, axis)) for axis in (0, 1))
    return 2 * len(cracked) * size / entered if entered else np.inf


def tint_islands(frame: Frame) -> np.ndarray:
    """From the largest island down, each takes the tint that is rarest around it."""
    _, island, grains = np.unique(frame["island"], return_inverse=True, return_counts=True)
    near = island[seen_from_above(frame).query_pairs(10, output_type="ndarray")]
    near = near[near[:, 0] != near[:, 1]]
    tint = np.full(len(grains), -1)
    for k in np.argsort(-grains):
        around = tint[near[(near == k).any(axis=1)]]
        tint[k] = np.argmin(np.bincount(around[around >= 0], minlength=len(TINTS)))
    return TINTS[tint[island]]


def draw_panel(axes: Any, frame: Frame, title: str) -> None:
    top = frame["z"] + frame["radius"]
    shadow = 0.07 * np.clip((np.quantile(top, 0.9) - top) / frame["radius"].mean(), 0, 4)
    draw_spheres(axes, frame, tint_islands(frame) * (1 - shadow[:, None]), background=SUBSTRATE)
    count = count_islands(frame)
    axes.set_title(f"{title}: {count} islands" if count > 1 else title, pad=4)


def report(run: Run) -> None:
    last = run.frames[-1]
    cracked = crack_map(last)
    print(f"{run.name:18}{len(last):8}{run.dried[-1]:7.0%}{cracked.mean():7.1%}"
          f"{count_islands(last):9}{crack_spacing(cracked, last.box.lengths[0]):9.1f}")


def draw_layers(results: Path, labels: dict[str, str], stages: list[float], file: str) -> None:
    """A row for each layer: at stages of its drying, from 0 to 1, and then its control."""
    figure, rows = style.panels(len(labels), len(stages) + 1, (9, 2.4 * len(labels)),
                                squeeze=False)
    figure.get_layout_engine().set(w_pad=0.025, h_pad=0.04, wspace=0, hspace=0)
    for row, (name, label) in zip(rows, labels.items()):
        drying, control = Run(results, name), Run(results, f"{name}-control")
        for axes, stage in zip(row, stages):
            k = np.argmin(np.abs(drying.dried - stage * drying.dried[-1]))
            draw_panel(axes, drying.frames[k], f"{drying.dried[k]:.0%} dry")
        draw_panel(row[-1], control.frames[-1], "without evaporation")
        row[0].set_ylabel(label, fontsize=12)
        report(drying)
        report(control)
    style.save(figure, results / file, dpi=140, colours=64)


def draw(results: Path) -> None:
    print(f"{'run':18}{'grains':>8}{'dry':>7}{'open':>7}{'islands':>9}{'spacing':>9}")
    draw_layers(results, {"thin": "thin layer", "thick": "thick layer"}, [0.2, 0.5, 1],
                "cracks.png")
    draw_layers(results, {"monolayer": "rigid grains"}, [0.55, 0.85, 1], "monolayer.png")


if __name__ == "__main__":
    style.main(draw)
