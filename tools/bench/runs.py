# SPDX-License-Identifier: MIT
"""Starts one timed run of LAMMPS or LIGGGHTS and reads its figures."""
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

from packings import HERE, data_file

Figures = dict[str, float]


@dataclass(frozen=True)
class Case:
    name: str
    data: str
    tiles: tuple[int, int, int]
    deformation: str = ""  # the arguments of fix deform
    steps: int = 200
    warm_up: int = 50
    newton: str = "off"


@dataclass(frozen=True)
class Contender:
    name: str
    code: str = "lammps"
    style: str = ""  # empty for a dry run
    coeff: str = ""


class Runner:
    def __init__(self, build: Path, folder: Path) -> None:
        self.build, self.folder = build, folder

    def command(self, case: Case, contender: Contender, count_contacts: bool) -> list[str]:
        variables = {
            "data": data_file(self.build / "lmp", self.folder, case.data, case.tiles).name,
            "steps": case.steps, "warm_up": case.warm_up,
            "newton": case.newton, "deforms": int(bool(case.deformation)),
            "deformation": case.deformation + " ",
            "wet": int(bool(contender.style)), "style": contender.style + " ",
            "coeff": contender.coeff + " ", "count_contacts": int(count_contacts)}
        program = str(self.build / "lmp") if contender.code == "lammps" else contender.code
        words = [program, "-in", str(HERE / f"in.{contender.code}"), "-log", "none"]
        for name, value in variables.items():
            words += ["-var", name, str(value)]
        return words

    def execute(self, command: Sequence[str]) -> str:
        done = subprocess.run(command, cwd=self.folder, text=True, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
        if done.returncode:
            raise SystemExit(f"{' '.join(command)} failed:\n{done.stdout[-2000:]}")
        return done.stdout

    def run(self, case: Case, contender: Contender, ranks: int = 1, count_contacts: bool = False,
            mpi_options: Sequence[str] = ()) -> Figures:
        launcher = ["mpirun", "-np", str(ranks), *mpi_options] if ranks > 1 else []
        output = self.execute(launcher + self.command(case, contender, count_contacts))
        figures = {name: float(value) for name, value in re.findall(r"RESULT (\w+) (\S+)", output)}
        timed = re.search(rf"Loop time of (\S+) on \d+ procs for {case.steps} steps with (\d+)"
                          r"(?s:.*?)Neighbor list builds = (\d+)", output)
        assert timed, output
        figures.update(particles=int(timed[2]), builds=int(timed[3]),
                       step_seconds=float(timed[1]) / case.steps)
        if peak := re.search(r"VmHWM:\s*(\d+) kB", output):  # of the first rank
            figures["peak_bytes"] = int(peak[1]) * 1024 * ranks
        if reported := re.search(r"memory allocation .* = \S+ \| (\S+)", output):
            figures["reported_bytes"] = float(reported[1]) * 2**20 * ranks
        if contender.code == "liggghts":
            pairs = int((self.folder / "pairs.dump").read_text().split("\n", 4)[3])
            figures["bridges" if contender.style else "contacts"] = pairs
        return figures
