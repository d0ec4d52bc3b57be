# SPDX-License-Identifier: MIT
"""What the figures share."""
import sys
from functools import partial
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))
from capillary.pictures import figures  # noqa: E402

POINTS = {"linestyle": "none", "marker": "o", "markersize": 3.5, "markerfacecolor": "none"}

panels = figures.panels
save = partial(figures.save, dpi=90, colours=128)


def volume_label(volume: float) -> str:
    return f"$V^* = 10^{{{round(np.log10(volume))}}}$"
