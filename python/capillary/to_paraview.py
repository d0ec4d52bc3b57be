# SPDX-License-Identifier: MIT
"""Converts LAMMPS dumps of particles and bridges to particles.pvd, bridges.pvd and box.pvd.

ParaView's time is the LAMMPS step.
"""
import argparse
import sys
from pathlib import Path
from typing import Optional

from .pictures.paraview import Series
from .pictures.runs import frames_by_step, split_names, with_fields
from .pictures.shapes import ENDS, box_lines, bridge_lines, particle_points
from .pictures.table import BadFile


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
    parser.add_argument("--fields", type=split_names,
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
