# SPDX-License-Identifier: MIT
"""Figures that look alike, and the main function of an example's plot.py."""
import argparse
import io
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from PIL import Image

from .table import BadFile

# From Okabe and Ito's palette, whose colours differ for colour-blind readers too.
BLUE, ORANGE, GREEN, RED, GREY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#666666"

matplotlib.rcParams.update({
    "axes.prop_cycle": matplotlib.cycler(color=[BLUE, ORANGE, GREEN, RED, GREY]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
})


def panels(rows: int = 1, columns: int = 1, size: tuple[float, float] = (9, 3.4),
           **options: Any) -> tuple[Figure, Any]:
    """The figure and its axes. The size is in inches; the options are those of `subplots`."""
    figure = Figure(figsize=size, layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def wet_and_dry(saturation: np.ndarray) -> np.ndarray:
    """A colour for each grain, from sand to water."""
    dry, wet = np.array(to_rgb("#f2cf8d")), np.array(to_rgb("#4aa3df"))
    return dry + np.outer(np.clip(saturation, 0, 1), wet - dry)


def save(figure: Figure, path: Path, dpi: int = 100, colours: int = 256) -> None:
    """With a palette, which makes the file about a third as large."""
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png", dpi=dpi)
    image = Image.open(drawn).convert("RGB")
    image.quantize(colours, method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        path, optimize=True)


def main(draw: Callable[[Path], None]) -> None:
    """Calls `draw` with the folder on the command line, and turns a bad file into a message."""
    parser = argparse.ArgumentParser(description=sys.modules["__main__"].__doc__)
    parser.add_argument("results", type=Path, nargs="?", default=Path(),
                        help="the folder in which the example ran (default: this one)")
    try:
        draw(parser.parse_args().results)
    except BadFile as error:
        sys.exit(f"error: {error}")
