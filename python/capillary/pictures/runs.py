# SPDX-License-Identifier: MIT
"""Puts the dumps of one run together: each step with its particles and its bridges."""
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Optional

from .dumps import Frame, read_dump
from .table import BadFile


def frames_in_order(paths: list[Path]) -> Iterator[Frame]:
    """Of two frames in a row with one step, as an appended run writes them, the first is kept."""
    last_step, last_path = -1, None
    for path in paths:
        for frame in read_dump(path):
            if frame.step < last_step:
                raise BadFile(f"{frame.origin} follows step {last_step}, as after reset_timestep "
                              "or a restart; give each run's frames on their own")
            if frame.step == last_step and path != last_path:
                raise BadFile(f"{path} and {last_path} both hold step {last_step}; give the dumps "
                              "of one run, written without % in their names")
            if frame.step > last_step:
                yield frame
            last_step, last_path = frame.step, path


def frames_by_step(paths: list[Path]) -> Iterator[tuple[int, Optional[Frame], Optional[Frame]]]:
    """Each step, with its particles and its bridges. Only a few frames are in memory at once."""
    starts = [(frame.step, frame.kind == "ATOMS", path)
              for path in paths for frame in [next(read_dump(path))]]
    streams = [frames_in_order([path for _, atoms, path in sorted(starts) if atoms == wanted])
               for wanted in (True, False)]
    waiting = [next(stream, None) for stream in streams]
    while steps := [frame.step for frame in waiting if frame is not None]:
        due = [frame if frame is not None and frame.step == min(steps) else None
               for frame in waiting]
        yield min(steps), due[0], due[1]
        waiting = [frame if used is None else next(stream, None)
                   for frame, used, stream in zip(waiting, due, streams)]


def with_fields(bridges: Frame, fields: Optional[list[str]]) -> Frame:
    if fields is None:
        return bridges
    if not len(set(fields)) == len(fields) == len(bridges.names):
        raise BadFile(f"{bridges.origin} has {len(bridges.names)} columns, but --fields has "
                      f"{' '.join(fields)}; give each column a name of its own")
    return replace(bridges, names=fields)


def split_names(text: str) -> list[str]:
    """The value of the option --fields."""
    return text.replace(",", " ").split()
