#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Draws the drying curve as drying.png, beside estimates that owe nothing to the plugin."""
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))
from capillary.pictures import style  # noqa: E402
from capillary.pictures.logs import read_series  # noqa: E402

ESTIMATE = {"color": style.GREY, "linestyle": "--", "linewidth": 1.2}


def circular_bridge(filling: np.ndarray, angle: float) -> tuple[np.ndarray, np.ndarray]:
    """Volume and area of a bridge between touching unit spheres, if its profile is an arc."""
    cap = 1 - np.cos(filling)
    arc = cap / np.cos(filling + angle)
    centre = np.sin(filling) + arc * np.sin(filling + angle)
    half_turn = np.pi / 2 - filling - angle
    area = 4 * np.pi * arc * (centre * half_turn - cap)
    enclosed = ((centre**2 + arc**2) * cap - cap**3 / 3
                - centre * arc * (arc * half_turn + cap * np.cos(half_turn)))
    return 2 * np.pi * (enclosed - cap**2 * (1 - cap / 3)), area


def one_bridge_drying(setup: dict[str, float]) -> tuple[np.ndarray, np.ndarray]:
    """Times, and the share of its liquid that such a bridge then has, from dV/dt = -J A."""
    volume, area = circular_bridge(np.linspace(0.7, 1e-3, 5000), np.radians(setup["angle"]))
    volume, area = volume[volume <= setup["volume"]], area[volume <= setup["volume"]]
    depth = np.cumsum(-np.gradient(volume) / area) * setup["radius"]
    return depth / setup["rate"], volume / setup["volume"]


def rumpf_stress(setup: dict[str, float], bridges: np.ndarray) -> np.ndarray:
    """If every bridge pulled like a very small one between touching beads."""
    force = 2 * np.pi * setup["gamma"] * setup["radius"] * np.cos(np.radians(setup["angle"]))
    return bridges * force * 2 * setup["radius"] / (3 * setup["box"])


def draw(results: Path) -> None:
    curve = read_series(results / "drying.txt")
    table = read_series(results / "drying.setup.txt")
    setup = dict(zip(table.names, table.rows[0]))
    time, left = curve["time"], curve["liquid"] / curve["liquid"][0]
    one_time, one_left = one_bridge_drying(setup)
    rumpf = rumpf_stress(setup, curve["bridges"])

    figure, (liquid, bridges, stress) = style.panels(1, 3, sharex=True)
    figure.suptitle(f"Wet glass beads dry (simulated {setup['speedup']:,.0f} times as fast)")
    liquid.plot(time, 100 * left, label="packing")
    liquid.plot(one_time, 100 * one_left, label="one bridge at contact", **ESTIMATE)
    bridges.plot(time, curve["bridges"])
    stress.plot(time, curve["stress"], label="packing")
    stress.plot(time, rumpf, label="Rumpf's estimate", **ESTIMATE)
    for axes, label in [(liquid, "liquid left (%)"), (bridges, "bridges"),
                        (stress, "capillary stress (Pa)")]:
        axes.set(xlabel="laboratory time (s)", ylabel=label, xlim=(0, None), ylim=(0, None))
    liquid.legend()
    stress.legend(loc="lower left")
    style.save(figure, results / "drying.png")

    half, late = int(np.argmax(left <= 0.5)), int(np.argmax(left <= 1e-3))
    print(f"Half of the liquid is gone after {time[half]:.0f} s; "
          f"of one bridge at contact, after {one_time[np.argmax(one_left <= 0.5)]:.0f} s.")
    if left[-1] > 0:
        print(f"The run ended early: {left[-1]:.2%} of the liquid is left.")
        return
    print(f"The packing is dry after {time[np.argmax(left == 0)]:.0f} s; "
          f"that bridge, after {one_time[-1]:.0f} s.")
    for when, k in [("at the start", 0), ("with 0.1% of the liquid left", late)]:
        print(f"The stress {when} is {curve['stress'][k]:.0f} Pa; Rumpf's is {rumpf[k]:.0f} Pa.")


if __name__ == "__main__":
    style.main(draw)
