# SPDX-License-Identifier: MIT
"""Turns the stored restart files into inputs of fuzz_restart.c: write_seeds.py FOLDER."""

import struct
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent))

from lammps.restart_parts import RestartFile  # noqa: E402

NO_OPTION, REPAIRS, ALL_OPTIONS = 0, 1, 15

for path in HERE.glob("*.restart"):
    stored = RestartFile(path)
    parts = [stored[place] for place in (stored.settings, stored.shared, *stored.entries)]
    for options in NO_OPTION, REPAIRS, ALL_OPTIONS:
        seed = b"--part--".join([struct.pack("<q", options), *parts])
        Path(sys.argv[1], f"{path.stem}.{options}").write_bytes(seed)
