# SPDX-License-Identifier: MIT
"""Runs the benchmark, and writes its tables and its picture. docs/performance.md has the method."""
import argparse
import json
import os
import platform
import re
import subprocess
from pathlib import Path

import plot
import tables
from session import Folders
from suites import SUITES, Effort, Results

ROOT = Path(__file__).resolve().parents[2]


def describe_machine(build: Path) -> Results:
    def first_line(*command: str) -> str:
        output = subprocess.run(command, check=True, text=True, capture_output=True).stdout
        return output.strip().splitlines()[0]

    def found(pattern: str, path: Path, otherwise: str) -> str:
        match = re.search(pattern, path.read_text() if path.exists() else "", re.MULTILINE)
        return match[1] if match else otherwise

    cpuinfo, cache = Path("/proc/cpuinfo"), build / "CMakeCache.txt"
    processor = found(r"^model name\s*: (.*)", cpuinfo, platform.machine())
    family = found(r"^cpu family\s*: (.*)", cpuinfo, "unknown")
    return {"processor": f"{processor} (family {family}), {os.cpu_count()} cores",
            "compiler": first_line(found(r"^CMAKE_C_COMPILER:\w+=(.*)", cache, "cc"), "--version"),
            "mpi": first_line("mpirun", "--version"),
            "lammps": "LAMMPS " + first_line(str(build / "lmp"), "-h").split(" - ")[-1]}


def update_page(page: Path, sections: dict[str, str]) -> None:
    text = page.read_text()
    for name, section in sections.items():
        before, start, rest = text.partition(f"<!-- bench:{name} -->\n")
        if start:
            text = before + start + section + "\n" + rest[rest.index("<!-- end -->"):]
    page.write_text(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--beside", type=Path, metavar="BUILD",
                        help="also race another build's drying contenders; not for the docs")
    parser.add_argument("--out", type=Path, default=ROOT / "results" / "bench")
    parser.add_argument("--only", nargs="+", choices=list(SUITES), default=list(SUITES))
    parser.add_argument("--update", action="store_true", help="keep the last run's other suites")
    parser.add_argument("--small", action="store_true", help="tiny and brief: only checks it runs")
    parser.add_argument("--docs", action="store_true", help="also update docs/performance.md")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    folders = Folders(arguments.build.resolve(), arguments.out.resolve() / "packings",
                      arguments.beside and arguments.beside.resolve())
    folders.work.mkdir(parents=True, exist_ok=True)
    effort = Effort(samples=2, turns=1, steps=2, small=True) if arguments.small else Effort()

    saved = arguments.out / "results.json"
    results = json.loads(saved.read_text()) if arguments.update else {}
    results["machine"] = describe_machine(folders.build)
    for name in arguments.only:
        print(f"Measuring: {name}", flush=True)
        results[name] = SUITES[name](folders, effort)
        saved.write_text(json.dumps(results))

    comparisons = tables.comparisons(results)
    results = tables.without_other_build(results)
    sections = tables.sections(results)
    text = "\n\n".join([*sections.values(), *comparisons]) + "\n"
    (arguments.out / "tables.md").write_text(text)
    plot.draw(results, arguments.out / "performance.png")
    print(f"\n{text}\nThe tables and the picture are in {arguments.out}")
    if arguments.docs:
        update_page(ROOT / "docs" / "performance.md", sections)
        if results.keys() >= SUITES.keys():
            plot.draw(results, ROOT / "docs" / "figures" / "performance.png")


if __name__ == "__main__":
    main()
