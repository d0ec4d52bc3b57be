# SPDX-License-Identifier: MIT
"""Reads series: thermodynamic output, and the files of `fix print` and `fix ave/time`."""
from pathlib import Path

import numpy as np

from .table import BadFile, Table, is_number, read_lines


def _table(path: Path, names: list[str], rows: list[list[str]]) -> Table:
    return Table(str(path), names, np.array(rows, dtype=float).reshape(-1, len(names)))


def read_log(path: Path) -> list[Table]:
    """A table for each run whose thermo_style starts with `step`. Warnings are skipped."""
    runs: list[tuple[list[str], list[list[str]]]] = []
    running = False
    for line in read_lines(path):
        words = line.split()
        if words[:1] == ["Step"]:
            runs.append((words, []))
            running = True
        elif line.startswith("Loop time"):
            running = False
        elif running and len(words) == len(runs[-1][0]) and all(map(is_number, words)):
            runs[-1][1].append(words)
    if not runs:
        raise BadFile(f"{path} holds no thermodynamic output; look in it for an error")
    return [_table(path, names, rows) for names, rows in runs]


def read_series(path: Path) -> Table:
    """Rows of numbers. The last line above them names the columns, with or without a '#'."""
    names: list[str] = []
    rows: list[list[str]] = []
    for number, line in enumerate(read_lines(path), 1):
        words = line.split()
        if not words or (rows and line.startswith("#")):
            continue
        if not rows and not is_number(words[0]):
            names = line.lstrip("#").split()
        elif len(words) == len(names) and all(map(is_number, words)):
            rows.append(words)
        else:
            raise BadFile(f"{path}, line {number}: expected a number for each of the columns "
                          f"'{' '.join(names)}'; was the run stopped?")
    if not rows:
        raise BadFile(f"{path} holds no numbers; look in the run's log for an error")
    return _table(path, names, rows)
