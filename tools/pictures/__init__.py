# SPDX-License-Identifier: MIT
"""The modules of capillary.pictures, for scripts that import them by their name in release 0.1."""
from pathlib import Path

__path__ = [str(Path(__file__).resolve().parents[2] / "python" / "capillary" / "pictures")]
