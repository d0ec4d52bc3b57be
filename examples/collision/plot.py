#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Draws the beads' rebound against their impact speed, beside the energy balance."""
import sys
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))

from capillary.pictures import style  # noqa: E402
from capillary.pictures.dumps import read_dump  # noqa: E402
from capillary.pictures.logs import read_series  # noqa: E402
from capillary.pictures.table import Table  # noqa: E402


def impact_speed(rebound: float, bead: Table, bridge: np.ndarray, viscous: bool) -> float:
    """The impact from which a bead escapes at `rebound`, by its energy from rupture to contact."""
    radius, mass, restitution, volume, viscosity, roughness = bead[
        "radius mass restitution volume viscosity roughness"][0]
    gaps, forces = bridge.T

    def drag(gap: float) -> float:
        """Force over speed, after Pitois and others; a wall's mean radius is twice the bead's."""
        gap = max(gap, roughness)
        filled = 1 - gap / np.sqrt(gap**2 + volume / (np.pi * radius))
        return 6 * np.pi * viscosity * (radius * filled)**2 / gap if viscous else 0

    def slope(gap: float, energy: np.ndarray) -> np.ndarray:
        return -np.interp(gap, gaps, forces) - drag(gap) * np.sqrt(2 * np.abs(energy) / mass)

    launch = solve_ivp(slope, (gaps[-1], 0), [mass * rebound**2 / 2], rtol=1e-6, atol=1e-18)
    return float(np.sqrt(2 * launch.y[0, -1] / mass) / restitution)


def draw(results: Path) -> None:
    bead, pull = read_series(results / "bead.txt"), read_series(results / "force.txt")
    beads = next(read_dump(results / "beads.dump"))
    bridge = pull["gap force"][pull["force"] > 0]
    impacts, rebounds = beads["impact"], np.where(beads["bridges"] > 0, 0, beads["vz"])

    figure, (left, right) = style.panels(1, 2, width_ratios=[2, 3])
    left.fill_between(*(1e6 * bridge.T), color=style.BLUE, alpha=0.25, linewidth=0)
    left.plot(1e6 * pull["gap"], 1e6 * pull["force"])
    left.set(xlabel="gap (µm)", ylabel="capillary force (µN)", xlim=(0, None), ylim=(0, None))
    work = np.sum(np.diff(bridge[:, 0]) * (bridge[1:, 1] + bridge[:-1, 1]) / 2)
    left.annotate(f"work to rupture: {1e9 * work:.1f} nJ", (0.3, 0.6), xycoords="axes fraction")
    print(f"work to rupture: {1e9 * work:.2f} nJ")

    rows = {1: ("dry", style.ORANGE), 2: ("inviscid", style.BLUE), 3: ("viscous", style.GREEN)}
    for kind, (name, colour) in rows.items():
        row = beads["type"] == kind
        right.plot(impacts[row], rebounds[row], "o", color=colour, markersize=3, label=name)
        if name == "dry":
            print(f"dry restitution: {np.mean(rebounds[row] / impacts[row]):.4f}")
            continue
        escapes = np.linspace(0, rebounds[row].max(), 25)
        balance = [impact_speed(speed, bead, bridge, name == "viscous") for speed in escapes]
        right.plot(balance, escapes, color="black", linewidth=0.7,
                   label="energy balance" if name == "viscous" else None)
        stuck = rebounds[row] == 0
        print(f"{name}, fastest to stick: {impacts[row][stuck].max(initial=0):.4f} m/s")
        print(f"{name}, slowest to escape: {impacts[row][~stuck].min(initial=np.inf):.4f} m/s")
        print(f"{name}, energy balance: {balance[0]:.4f} m/s")
        excess = impacts[row].max() / balance[-1] - 1
        print(f"{name}, fastest impact above the balance: {100 * excess:.2f} %")
    right.set(xlabel="impact speed (m/s)", ylabel="rebound speed (m/s)", xlim=(0, None))
    right.legend()
    style.save(figure, results / "collision.png")


if __name__ == "__main__":
    style.main(draw)
