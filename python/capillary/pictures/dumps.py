# SPDX-License-Identifier: MIT
"""Reads the text files of `dump custom` and `dump local`, a frame at a time."""
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import NoReturn, Optional

import numpy as np

from .table import BadFile, CutShort, Table, is_number, read_lines

WORDS = {"element", "typelabel"}  # the columns of `dump custom` that hold no numbers


@dataclass
class Box:
    corner: np.ndarray
    edges: np.ndarray  # as rows
    periodic: np.ndarray

    @property
    def lengths(self) -> np.ndarray:
        return np.linalg.norm(self.edges, axis=1)

    def nearest_image(self, separations: np.ndarray) -> np.ndarray:
        """Exact for separations below half of the box's thickness, as those of bridges are."""
        crossings = np.round(separations @ np.linalg.inv(self.edges)) * self.periodic
        return separations - crossings @ self.edges


@dataclass
class Frame(Table):
    step: int
    time: Optional[float]  # with `dump_modify time yes`
    box: Box
    kind: str  # ATOMS, or the label of a local dump
    rounded: list[bool]  # for each column: are its large numbers written like 1.00002e+06?

    def where(self, chosen: np.ndarray) -> "Frame":
        return replace(self, rows=self.rows[chosen])

    @property
    def positions(self) -> np.ndarray:
        """From whichever coordinates were dumped: wrapped or not, scaled or not."""
        for names, scaled in [("x y z", False), ("xs ys zs", True),
                              ("xu yu zu", False), ("xsu ysu zsu", True)]:
            if names in self:
                return self.box.corner + self[names] @ self.box.edges if scaled else self[names]
        return self["x y z"]


def _without_word(line: str, place: int) -> str:
    words = line.split()
    return line if words[0] == "ITEM:" else " ".join(words[:place] + words[place + 1:]) or line


class _Reader:
    def __init__(self, path: Path):
        self.path = path
        self.lines = ((number, line) for number, line in enumerate(read_lines(path), 1)
                      if not line.isspace())
        self.number = 0

    def fail(self, cause: str, kind: type[BadFile] = BadFile) -> NoReturn:
        raise kind(f"{self.path}, line {self.number}: {cause}")

    def take(self, count: int) -> list[tuple[int, str]]:
        taken = list(islice(self.lines, count))
        if taken:
            self.number = taken[-1][0]
        # LAMMPS ends every line, so one that has no end may have lost digits.
        if len(taken) < count or (taken and not taken[-1][1].endswith("\n")):
            self.fail("the file ends inside a frame or a line, as when LAMMPS is still writing or "
                      "was stopped; wait for the run, or delete the last frame (if that is whole, "
                      "end its last line)", CutShort)
        return taken

    def numbers(self, count: int, width: int) -> np.ndarray:
        """The next `count` lines, of `width` numbers each."""
        return self.parse(self.take(count), width)

    def parse(self, taken: list[tuple[int, str]], width: int) -> np.ndarray:
        if not taken:
            return np.empty((0, width))
        try:
            rows = np.loadtxt([line for _, line in taken], ndmin=2, comments=None)
            if rows.shape == (len(taken), width):
                return rows
        except ValueError:
            pass
        for self.number, line in taken:
            self.check_row(line.split(), width)
        self.fail("a number above is not written as LAMMPS writes them; use the original file")

    def check_row(self, words: list[str], width: int) -> None:
        if words[0] == "ITEM:":
            self.fail("the frame ends early, as when a run was stopped and another appended to "
                      "its file; delete that frame")
        for word in words:
            if not is_number(word):
                self.fail(f"'{word[:40]}' is not a number; dump only columns of numbers")
        if len(words) != width:
            self.fail(f"{len(words)} numbers where the header promises {width}; delete that frame")

    def whole_number(self) -> int:
        value = self.numbers(1, 1)[0, 0]
        if not (value >= 0 and value.is_integer()):
            self.fail(f"{value:g} should be a whole number, 0 or more; use the original file")
        return int(value)

    def box(self, words: list[str]) -> Box:
        if not re.fullmatch(r"(xy xz yz |abc origin )?[pfsm]{2}( [pfsm]{2}){2}", " ".join(words)):
            self.fail("BOX BOUNDS should end in three boundaries, such as pp pp ff; use the "
                      "original file")
        periodic = np.array([word == "pp" for word in words[-3:]])
        if "abc" in words:  # dump_modify triclinic/general
            rows = self.numbers(3, 4)
            return Box(rows[:, 3], rows[:, :3], periodic)
        tilted = "xy" in words
        rows = self.numbers(3, 3 if tilted else 2)
        xy, xz, yz = rows[:, 2] if tilted else np.zeros(3)
        # The bounds are those of the upright box around the tilted one.
        low = rows[:, 0] - [min(0, xy, xz, xy + xz), min(0, yz), 0]
        high = rows[:, 1] - [max(0, xy, xz, xy + xz), max(0, yz), 0]
        return Box(low, np.diag(high - low) + [[0, 0, 0], [xy, 0, 0], [xz, yz, 0]], periodic)

    def entries(self, count: int, names: list[str]) -> tuple[np.ndarray, list[bool]]:
        """Without the columns of words."""
        if len(set(names)) < len(names):
            self.fail("two columns have the same name; rename one with `dump_modify colname`")
        taken = self.take(count)
        for name in WORDS.intersection(names):
            taken = [(number, _without_word(line, names.index(name))) for number, line in taken]
            names = [other for other in names if other != name]
        rows = self.parse(taken, len(names))
        return rows, [count > 0 and "e+" in taken[rows[:, k].argmax()][1].split()[k]
                      for k in range(len(names))]

    def frames(self) -> Iterator[Frame]:
        step = time = count = box = kind = None
        for self.number, line in self.lines:
            first, *item = line.split()
            if "ITEM:".startswith(first) and not line.endswith("\n"):
                self.take(1)  # which finds that the file has ended
            if first != "ITEM:" or not item:
                self.fail(f"found {line.strip()[:40]!r} where 'ITEM:' should start a section; "
                          "give a text file of `dump custom` or `dump local`")
            if item == ["UNITS"]:
                self.take(1)
            elif item == ["TIME"]:
                time = float(self.numbers(1, 1)[0, 0])
            elif item == ["TIMESTEP"]:
                step = self.whole_number()
            elif item[:2] == ["NUMBER", "OF"] and len(item) == 3:
                kind, count = item[2], self.whole_number()
            elif item[:2] == ["BOX", "BOUNDS"]:
                box = self.box(item[2:])
            elif item[0] == kind and step is not None and count is not None and box is not None:
                rows, rounded = self.entries(count, item[1:])
                names = [name for name in item[1:] if name not in WORDS]
                yield Frame(f"{self.path}, step {step},", names, rows, step, time, box, item[0],
                            rounded)
                step = time = count = box = kind = None
            else:
                self.fail(f"found {line.strip()[:40]!r}, but a frame has TIMESTEP, NUMBER OF, "
                          "BOX BOUNDS and then its columns; use the original file")
        if step is not None or time is not None:
            self.take(1)


def read_dump(path: Path) -> Iterator[Frame]:
    """Yields at least one frame, with its rows in the file's order."""
    empty = True
    for frame in _Reader(path).frames():
        empty = False
        yield frame
    if empty:
        raise BadFile(f"{path} holds no frame; did the run reach a step at which it dumps?")
