#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Draws soil.png: the retention curve beside measured sands, and the triaxial tests."""
import sys
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))
from capillary.pictures import style  # noqa: E402
from capillary.pictures.dumps import Frame, read_dump  # noqa: E402
from capillary.pictures.logs import read_series  # noqa: E402
from capillary.pictures.table import Table  # noqa: E402

KPA, PA_A_CM = 1e3, 98.1
SANDS = {1410: "medium sand", 2310: "ETH sand", 3070: "Toyoura sand"}
TESTS = {"dry": "dry", "suction": "at imposed suction", "content": "at constant water content"}
COLOURS = {"dry": style.GREY, "suction": style.BLUE, "content": style.ORANGE}


def entry_suction(gamma: float, diameter: float, packing: float) -> float:
    """From Carman's hydraulic radius."""
    return 6 * gamma * packing / ((1 - packing) * diameter)


def draw_retention(axes: Any, results: Path) -> None:
    radius, gamma, packing = read_series(results / "sample.txt")["radius gamma packing"][0]
    suction, saturation = read_series(results / "retention.txt")["suction saturation"].T
    scaled = suction / entry_suction(gamma, 2 * radius, packing)
    axes.plot(scaled, saturation, label="spheres")
    print(f"half drained, over the entry suction: {scaled[saturation < 0.5][0]:.2f}")

    sands = read_series(Path(__file__).with_name("sands.txt"))
    for (code, name), marker in zip(SANDS.items(), "os^"):
        porosity, diameter, head, water = sands["porosity diameter head water"][
            sands["code"] == code].T
        scaled = head * PA_A_CM / entry_suction(gamma, 1e-6 * diameter[0], 1 - porosity[0])
        axes.plot(scaled, water / water.max(), marker, ms=3.5, label=name)
        halfway = np.interp(-0.5, -water / water.max(), scaled)
        print(f"the same for {name}: {halfway:.2f}")
    axes.set(xlabel="suction over the entry suction", ylabel="saturation", xscale="log",
             xlim=(0.3, 12), ylim=(0, 1.03))
    axes.set_xticks([0.5, 1, 2, 5, 10], ["0.5", "1", "2", "5", "10"])
    axes.legend()


def draw_tests(deviators: Any, parts: Any, suctions: Any, tests: dict[str, Table]) -> None:
    for name, test in tests.items():
        strain, colour = 100 * test["strain"], COLOURS[name]
        deviators.plot(strain, (test["axial"] - test["lateral"]) / KPA, color=colour,
                       label=TESTS[name])
        if name == "dry":
            continue
        parts.plot(strain, (test["axial"] + test["pull_axial"]) / KPA, color=colour)
        parts.plot(strain, -test["pull_axial"] / KPA, "--", color=colour)
        suctions.plot(strain, test["suction"] / KPA, color=colour)
    parts.plot([], [], color="black", label="contacts")
    parts.plot([], [], "--", color="black", label="liquid")
    deviators.set(xlabel="axial strain (%)", ylabel="deviator stress (kPa)", ylim=(0, None))
    parts.set(xlabel="axial strain (%)", ylabel="parts of the axial stress (kPa)")
    suctions.set(xlabel="axial strain (%)", ylabel="suction (kPa)", ylim=(0, None))
    deviators.legend(loc="lower right")
    parts.legend(loc="center right")


def count_dry_contacts(particles: Frame, bridges: Frame) -> int:
    size = particles.box.lengths
    x, radii = (particles.positions - particles.box.corner) % size, particles["radius"]
    near = cKDTree(x, boxsize=size).query_pairs(2 * radii.max(), output_type="ndarray")
    apart = np.linalg.norm(particles.box.nearest_image(x[near[:, 0]] - x[near[:, 1]]), axis=1)
    # The box has been squeezed once more since the bridges saw it, which closes the finest gaps.
    touching = np.sort(particles["id"][near[apart < (1 - 1e-4) * radii[near].sum(axis=1)]], axis=1)
    return len(set(map(tuple, touching)) - set(map(tuple, bridges["id1 id2"])))


def report(results: Path, tests: dict[str, Table]) -> None:
    def peak(test: Table) -> float:
        return float(np.max(test["axial"] - test["lateral"]))

    pressure = read_series(results / "sample.txt")["pressure"][0]
    print(f"peak deviator, dry: {peak(tests['dry']):.0f} Pa")
    for name in "suction", "content":
        test = tests[name]
        expected = peak(tests["dry"]) * (1 + test["pull_across"].mean() / pressure)
        print(f"peak deviator, {TESTS[name]}: {peak(test):.0f} Pa")
        print(f"expected {TESTS[name]}: {expected:.0f} Pa")
        print(f"the liquid's stress {TESTS[name]}: {test['pull_across'].mean():.0f} Pa")
        print(f"last suction {TESTS[name]}: {test['suction'][-1]:.0f} Pa")
        print(f"change of water {TESTS[name]}: {test['content'][-1] / test['content'][0] - 1:.3g}")
    frames = zip(read_dump(results / "suction.particles.dump"),
                 read_dump(results / "suction.bridges.dump"))
    print(f"contacts without a bridge: {sum(count_dry_contacts(*pair) for pair in frames)}")
    spread = max(np.ptp(frame["suction"]) / frame["suction"].mean()
                 for frame in list(read_dump(results / "content.bridges.dump"))[1:])
    print(f"spread of the suctions under instant flow: {spread:.2g}")


def draw(results: Path) -> None:
    tests = {name: read_series(results / f"{name}.txt") for name in TESTS}
    figure, ((retention, deviators), (suctions, parts)) = style.panels(2, 2, (9, 6.2))
    draw_retention(retention, results)
    draw_tests(deviators, parts, suctions, tests)
    style.save(figure, results / "soil.png")
    report(results, tests)


if __name__ == "__main__":
    style.main(draw)
