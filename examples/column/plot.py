#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Draws column.png, and prints the rates of drying beside those of theory."""
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))
from capillary.pictures import style  # noqa: E402
from capillary.pictures.dumps import Frame, read_dump  # noqa: E402
from capillary.pictures.logs import read_log, read_series  # noqa: E402

HOUR, MM, MM_A_DAY = 3600, 1e-3, 1e-3 / 86400
SAND_WATER = 0.28 * 0.1  # the depth of water in the measured column, in m
STAGES = [0.3, 0.6, 0.85, 0.94, 0.97, 0.99]  # shares of the water that has gone


class Column:
    """The drying curve. Amounts of water are depths, and rates belong to the middle of two rows."""

    def __init__(self, results: Path):
        draining, receding = read_log(results / "log.lammps")[-2:]
        names = "Step Seconds Gone"
        self.steps, self.seconds, self.gone = np.vstack([draining[names], receding[names][1:]]).T
        self.frames = list(read_dump(results / "column.particles.dump"))
        self.water = draining["Bridges"][0] + draining["Pores"][0]
        self.rates = np.diff(self.gone) / np.diff(self.seconds)
        self.shares = middles(self.gone) / self.water
        self.constant = np.median(self.rates[self.shares < 0.5])
        self.fall = np.flatnonzero(self.rates > 0.9 * self.constant)[-1]
        self.hours = middles(self.seconds) / HOUR
        settings = read_series(results / "settings.txt")
        self.settings = {name: float(settings[name][0]) for name in settings.names}

    def rate_from(self, depth: Any) -> Any:
        """Stefan's: from a front at this depth, through dry beads and then still air."""
        given = self.settings
        air = given["still_layer"] + given["lid"] - given["top"]
        return (given["diffusivity"] * given["ratio"] * (1 - given["humidity"])
                / (air + depth / given["porosity"]**1.5))

    def receding_front(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Hours, Stefan's rate and the run's, for the frames whose front is inside the bed."""
        top = self.settings["top"]
        depths = np.array([top - height_of_front(frame) for frame in self.frames])
        steps = np.array([frame.step for frame in self.frames])
        inside = (depths > 0.15 * top) & (depths < 0.9 * top) & (steps > self.steps[self.fall])
        steps = steps[inside]
        return (np.interp(steps, self.steps, self.seconds) / HOUR, self.rate_from(depths[inside]),
                np.interp(steps, middles(self.steps), self.rates))


def height_of_front(frame: Frame) -> float:
    """That of an evenly wet bed whose water has the same centre."""
    water = frame["volume"] + frame["film"]
    return 2 * float(np.average(frame["z"], weights=water)) if water.any() else 0.0


def middles(values: np.ndarray) -> np.ndarray:
    return (values[1:] + values[:-1]) / 2


def draw_rates(over_time: Any, over_water: Any, column: Column) -> None:
    over_time.plot(column.hours, column.rates / MM_A_DAY, label="beads")
    hours, stefans, _ = column.receding_front()
    over_time.plot(hours, stefans / MM_A_DAY, "o", ms=3, color=style.RED,
                   label="Stefan's, at the front")
    over_time.axhline(column.rate_from(0) / MM_A_DAY, ls=":", color=style.GREY, lw=1,
                      label="open water")
    over_time.set(xlabel="time (h)", ylabel="rate (mm a day)", ylim=(0, None))
    over_time.legend(loc="lower left")

    seconds, rates = read_series(Path(__file__).with_name("sand_column.txt"))["time rate"].T
    gone = np.cumsum(np.diff(seconds, prepend=0) * rates)
    over_water.plot(column.shares, column.rates / column.constant, label="beads")
    over_water.plot(gone / SAND_WATER, rates / np.median(rates[:20]), ".", color=style.ORANGE,
                    label="a measured sand")
    over_water.set(xlabel="share of the water gone", ylabel="rate over the constant one",
                   ylim=(0, None))
    over_water.legend(loc="lower left")


def draw_profiles(of_water: Any, of_air: Any, column: Column) -> None:
    frames = column.frames
    shares = np.interp([frame.step for frame in frames], column.steps, column.gone) / column.water
    top = column.settings["top"]
    edges = np.linspace(0, top, round(top / frames[0]["radius"].mean() / 4) + 1)
    depths = (top - middles(edges)) / MM
    for colour, stage in zip(colormaps["viridis"](np.linspace(0, 0.9, len(STAGES))), STAGES):
        k = np.argmin(abs(shares - stage))
        frame = frames[k]
        water, pores, humidity, count = (
            np.histogram(frame["z"], edges, weights=values)[0] for values in
            (frame["volume"] + frame["film"], frame["pore"], frame["humidity"], None))
        of_water.plot(water / pores, depths, color=colour, label=f"{shares[k]:.0%} gone")
        of_air.plot(humidity / count, depths, color=colour)
    of_water.set(xlabel="saturation", ylabel="depth (mm)", ylim=(top / MM, 0), xlim=(0, 1.15))
    of_water.legend(loc="upper right", fontsize=9)
    of_air.set(xlabel="relative humidity", ylabel="depth (mm)", ylim=(top / MM, 0))


def report(column: Column) -> None:
    _, stefans, rates = column.receding_front()
    print(f"constant rate: {column.constant / MM_A_DAY:.2f} mm a day")
    print(f"open water there: {column.rate_from(0) / MM_A_DAY:.2f} mm a day")
    print(f"share gone when the rate falls: {column.shares[column.fall]:.2f}")
    print(f"falling rate over Stefan's: {np.median(rates / stefans):.2f}")
    print(f"hours to dry: {column.seconds[-1] / HOUR:.1f}")


def draw(results: Path) -> None:
    column = Column(results)
    figure, (rates, profiles) = style.panels(2, 2, (9, 6.2))
    draw_rates(rates[0], rates[1], column)
    draw_profiles(profiles[0], profiles[1], column)
    style.save(figure, results / "column.png")
    report(column)


if __name__ == "__main__":
    style.main(draw)
