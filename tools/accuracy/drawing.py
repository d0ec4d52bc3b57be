# SPDX-License-Identifier: MIT
"""What the figures share."""
import io
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

POINTS = {"linestyle": "none", "marker": "o", "markersize": 3.5, "markerfacecolor": "none"}


def panels(rows: int, columns: int, size: tuple[float, float], **shared: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=size, layout="constrained")
    return figure, figure.subplots(rows, columns, **shared)


def volume_label(volume: float) -> str:
    return f"$V^* = 10^{{{round(np.log10(volume))}}}$"


def save(figure: Figure, path: Path) -> None:
    """With a palette, which makes the file about a third as large."""
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png", dpi=90)
    image = Image.open(drawn).convert("RGB")
    image.quantize(128, method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        path, optimize=True)
