# SPDX-License-Identifier: MIT
"""Named columns of numbers, and the text files that they come from."""
import gzip
import io
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np


class BadFile(Exception):
    """A file cannot be used. The message names it, the cause and the cure."""


class CutShort(BadFile):
    """It ends too soon, as while LAMMPS is writing it. All that came before is sound."""


@dataclass
class Table:
    """table["x"] is a vector, and table["x y z"] has a row for each entry."""
    origin: str  # where it comes from, for messages
    names: list[str]
    rows: np.ndarray

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, names: str) -> bool:
        return set(names.split()) <= set(self.names)

    def __getitem__(self, names: str) -> np.ndarray:
        missing = [name for name in names.split() if name not in self.names]
        if missing:
            raise BadFile(f"{self.origin} has no column {' '.join(missing)}, only "
                          f"{' '.join(self.names)}; add it to the command that writes the file")
        columns = [self.names.index(name) for name in names.split()]
        return self.rows[:, columns] if len(columns) > 1 else self.rows[:, columns[0]]


def read_lines(path: Path) -> Iterator[str]:
    """The lines of a text file, which may be gzipped or have been saved on Windows."""
    try:
        with open(path, "rb") as stored:
            data: IO[bytes] = stored
            if stored.peek(2)[:2] == b"\x1f\x8b":
                data = io.BufferedReader(gzip.open(stored))  # type: ignore[arg-type]
            wide = data.peek(2)[:2] in (b"\xff\xfe", b"\xfe\xff")  # type: ignore[attr-defined]
            yield from io.TextIOWrapper(data, "utf-16" if wide else "utf-8-sig", errors="replace")
    except (OSError, EOFError, zlib.error) as error:
        raise BadFile(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None


def is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True
