# SPDX-License-Identifier: MIT
"""Figures that look alike, and the main function of an example's plot.py."""
import argparse
import sys
from collections.abc import Callable
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.colors import to_rgb

from .figures import BLUE, GREEN, GREY, ORANGE, RED, SAND, WATER, panels, save
from .table import BadFile

__all__ = ["BLUE", "GREEN", "GREY", "ORANGE", "RED", "main", "panels", "save", "wet_and_dry"]

matplotlib.rcParams.update({
    "axes.prop_cycle": matplotlib.cycler(color=[BLUE, ORANGE, GREEN, RED, GREY]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
})


def wet_and_dry(saturation: np.ndarray) -> np.ndarray:
    """A colour for each grain, from sand to water."""
    dry, wet = np.array(to_rgb(SAND)), np.array(to_rgb(WATER))
    return dry + np.outer(np.clip(saturation, 0, 1), wet - dry)


def main(draw: Callable[[Path], None]) -> None:
    """Calls `draw` with the folder on the command line, and turns a bad file into a message."""
    parser = argparse.ArgumentParser(description=sys.modules["__main__"].__doc__)
    parser.add_argument("results", type=Path, nargs="?", default=Path(),
                        help="the folder in which the example ran (default: this one)")
    try:
        draw(parser.parse_args().results)
    except BadFile as error:
        sys.exit(f"error: {error}")
