#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Converts LAMMPS dumps of particles and bridges to particles.pvd, bridges.pvd and box.pvd.

ParaView's time is the LAMMPS step.
"""
import argparse
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Optional

from pictures.dumps import Frame, read_dump
from pictures.paraview import Series
from pictures.shapes import ENDS, box_lines, bridge_lines, particle_points
from pictures.table import BadFile


def frames_in_order(paths: list[Path]) -> Iterator[Frame]:
    """Of two frames in a row with one step, as an appended run writes them, the first is kept."""
    last_step, last_path = -1, None
    for path in paths:
        for frame in read_dump(path):
            if frame.step < last_step:
                raise BadFile(f"{frame.origin} follows step {last_step}, as after reset_timestep "
                              "or a restart; convert each run's frames on their own")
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


def convert(paths: list[Path], folder: Path, fields: Optional[list[str]]) -> None:
    series = {name: Series(folder, name) for name in ("particles", "bridges", "box")}
    left_out = 0
    try:
        for step, particles, bridges in frames_by_step(paths):
            if particles is not None:
                series["particles"].add(step, particle_points(particles))
                series["box"].add(step, box_lines(particles.box))
            if bridges is not None:
                lines = bridge_lines(with_fields(bridges, fields), particles)
                series["bridges"].add(step, lines)
                left_out += len(bridges) - len(lines.corners)
    finally:  # the frames before a bad one are worth having
        for one in series.values():
            if one.frames:
                one.write_index()
                print(f"{one.index}: {len(one.frames)} frame(s)")
    if left_out:
        print(f"warning: {left_out} wall bridge(s) left out; to draw them, dump the fields {ENDS}",
              file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dumps", metavar="DUMP", type=Path, nargs="+",
                        help="text files of `dump custom` and `dump local`, in any order")
    parser.add_argument("-o", "--output", metavar="FOLDER", type=Path, default=Path("paraview"),
                        help="where to write (default: paraview)")
    parser.add_argument("--fields", type=lambda text: text.replace(",", " ").split(),
                        help="names for the bridges' columns, such as id1,id2,volume")
    options = parser.parse_args()
    try:
        convert(options.dumps, options.output, options.fields)
    except BadFile as error:
        sys.exit(f"error: {error}")
    except OSError as error:
        sys.exit(f"error: cannot write in {options.output}: {error.strerror}; name another folder "
                 "with --output")


if __name__ == "__main__":
    main()
