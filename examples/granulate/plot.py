#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Draws granulate.png, and prints the granules' sizes and the strength of the largest."""
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))
from capillary.pictures import style  # noqa: E402
from capillary.pictures.dumps import Frame, read_dump  # noqa: E402
from capillary.pictures.logs import read_log, read_series  # noqa: E402
from capillary.pictures.spheres import render  # noqa: E402

MM = 1e-3
PACKING = 0.55  # of a granule, for its diameter
SMALLEST = 4  # beads in a granule


def sizes_of(frame: Frame) -> np.ndarray:
    """For each bead, the number of beads in its cluster."""
    _, cluster, counts = np.unique(frame["cluster"], return_inverse=True, return_counts=True)
    return counts[cluster]


def colours_of(frame: Frame) -> np.ndarray:
    """Loose beads are pale, and each granule has a colour of its own."""
    colours = colormaps["tab10"](frame["cluster"].astype(int) % 10)[:, :3]
    return np.where((sizes_of(frame) >= SMALLEST)[:, None], colours, (0.93, 0.91, 0.86))


def draw_sizes(axes: Any, frame: Frame) -> None:
    edges = 2 ** np.arange(int(np.log2(sizes_of(frame).max())) + 2)
    shares = np.histogram(sizes_of(frame), edges)[0] / len(frame)
    axes.bar(edges[:-1], 100 * shares, 0.9 * np.diff(edges), align="edge")
    axes.set_xscale("log", base=2)
    axes.set_xticks(edges, [str(edge) for edge in edges])
    axes.set(xlabel="beads in a granule", ylabel="share of all beads (%)")


def draw_drum(axes: Any, frame: Frame) -> None:
    """Along its axis, with the granules in front of the loose beads."""
    centres = frame["x z y"] + np.outer(sizes_of(frame) >= SMALLEST, (0, 0, 1))
    low, high = centres.min(axis=0) - MM, centres.max(axis=0) + MM
    window = (low[0], high[0], low[1], high[1])
    axes.imshow(render(centres, frame["radius"], colours_of(frame), window, 700, "white"), origin="lower")
    axes.set_axis_off()
    axes.set_title("the dry granules, in front of the loose beads")


def draw_granule(axes: Any, frame: Frame, reach: float) -> None:
    """From the front. Each piece has its own colour."""
    window = (-1.5 * reach, 1.5 * reach, 0, reach)
    image = render(frame["x z y"] * (1, 1, -1), frame["radius"], colours_of(frame), window, 500, "white")
    axes.imshow(image, origin="lower")
    axes.set_axis_off()


def expected_force(granule: Frame, necks: Frame, strength: float) -> float:
    """Rumpf's tensile strength, in Hiramatsu and Oka's formula for a sphere between two plates."""
    bead = 2 * granule["radius"].mean()
    pull = strength * np.pi * (necks["neck"]**2).mean()
    tensile = PACKING * (2 * len(necks) / len(granule)) * pull / (np.pi * bead**2)
    return float(tensile * (bead * (len(granule) / PACKING)**(1 / 3))**2 / 0.9)


def draw(results: Path) -> None:
    given = read_series(results / "settings.txt")
    dry = next(read_dump(results / "granulate.particles.dump"))
    crushed = list(read_dump(results / "crush.particles.dump"))
    runs = read_log(results / "log.lammps")
    ledger, crush = runs[1], runs[-1]
    expected = expected_force(crushed[0], next(read_dump(results / "crush.bridges.dump")),
                              given["strength"][0])

    figure, (pictures, curves) = style.panels(2, 2, (9, 6.6))
    draw_drum(pictures[0], dry)
    draw_granule(pictures[1], crushed[-1], given["height"][0])
    pictures[1].set_title("the largest granule, crushed")
    draw_sizes(curves[0], dry)
    curves[1].plot(crush["Travel"] / MM, crush["Force"] * 1e3)
    curves[1].axhline(expected * 1e3, ls=":", color=style.GREY, lw=1, label="Rumpf's estimate")
    curves[1].set(xlabel="travel of the plate (mm)", ylabel="force (mN)", ylim=(0, None))
    curves[1].legend(loc="center right")
    style.save(figure, results / "granulate.png")

    sizes = sizes_of(dry)
    supplied, solid = ledger["Supplied Solid"][-1]
    print(f"sprayed over the drops' volume: {supplied / given['drops dose bead'][0].prod():.4f}")
    print(f"solid over the binder sprayed: {solid / (supplied * given['binder'][0]):.10f}")
    print(f"granules: {(1 / sizes[sizes >= SMALLEST]).sum():.0f}")
    print(f"share of the beads in granules: {(sizes >= SMALLEST).mean():.2f}")
    print(f"beads in the largest: {len(crushed[0])}")
    print(f"peak force: {crush['Force'].max() * 1e3:.1f} mN")
    print(f"Rumpf's estimate: {expected * 1e3:.1f} mN")
    print(f"necks broken in crushing: {crush['Necks'][0] - crush['Necks'][-1]:.0f}")


if __name__ == "__main__":
    style.main(draw)
