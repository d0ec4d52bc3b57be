#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Starts the ParaView converter of the package beside this folder, which need not be installed."""
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))
from capillary.to_paraview import main  # noqa: E402

if __name__ == "__main__":
    main()
