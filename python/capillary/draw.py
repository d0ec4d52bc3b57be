# SPDX-License-Identifier: MIT
"""Draws LAMMPS dumps of particles, with or without their bridges, as a picture or a film."""
import argparse
import math
import re
import subprocess
import sys
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Optional

from matplotlib import colormaps
from matplotlib.animation import FFMpegWriter, PillowWriter

from .pictures.dumps import Frame, read_dump
from .pictures.runs import frames_by_step, split_names, with_fields
from .pictures.scenes import VIEWS, Scene, make_scene
from .pictures.shapes import ENDS
from .pictures.sheet import Look, Sheet
from .pictures.table import BadFile, CutShort

PICTURES, FILMS = (".png", ".jpg", ".pdf", ".svg"), (".gif", ".mp4")

EXAMPLES = """examples:
  capillary-draw grains.dump
  capillary-draw grains.dump bridges.dump --colour volume --section y -o cut.png
  capillary-draw grains.dump bridges.dump --every 5 -o drying.mp4"""

Step = tuple[int, Optional[Frame], Optional[Frame]]


# ---- The command line ---------------------------------------------------------------------------

def _numbers(text: str, form: str) -> list[float]:
    """As many as the form has, such as LOW:HIGH."""
    try:
        values = [float(word) for word in text.split(":")]
        if len(values) == len(form.split(":")) and all(map(math.isfinite, values)):
            return values
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' should be {form}")


def _positive(text: str) -> float:
    [value] = _numbers(text, "a number")
    if value <= 0:
        raise argparse.ArgumentTypeError(f"{text} should be above 0")
    return value


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"'{text}' should be a whole number, 1 or more")
    return int(text)


def _view(text: str) -> tuple[float, ...]:
    return VIEWS.get(text) or tuple(_numbers(text, f"{', '.join(VIEWS)} or AZIMUTH:ELEVATION"))


def _section(text: str) -> tuple[int, Optional[float]]:
    if not re.fullmatch(r"[xyz](=.*)?", text):
        raise argparse.ArgumentTypeError(f"'{text}' should be x, y or z, or one like y=0.5")
    return "xyz".index(text[0]), _numbers(text[2:], "a number")[0] if text[1:] else None


def _limits(text: str) -> tuple[float, float]:
    low, high = _numbers(text, "LOW:HIGH")
    if low >= high:
        raise argparse.ArgumentTypeError(f"in {text}, the first number should be the lower")
    return low, high


def _colour_map(name: str) -> str:
    if name not in colormaps:
        raise argparse.ArgumentTypeError(f"Matplotlib has no colour map '{name}'; try viridis, "
                                         "Blues, coolwarm or tab20")
    return name


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="capillary-draw", description=__doc__, epilog=EXAMPLES,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("dumps", metavar="DUMP", type=Path, nargs="+",
        help="text files of `dump custom` and `dump local`, in any order")
    add("-o", "--output", metavar="FILE", type=Path, default=Path("capillary.png"),
        help=f"a picture ({' '.join(PICTURES)}), a film ({' '.join(FILMS)}), or a picture for each "
        "frame, with * for its step (default: capillary.png)")
    add("--step", type=int, help="the step to draw (default: the last, or in a film all)")
    add("--every", metavar="N", type=_count, default=1, help="use every Nth frame in a film")
    add("--fps", type=_positive, default=10, help="a film's frames in a second (default: 10)")
    add("--size", metavar="PIXELS", type=_count, default=900, help="the longer side (default: 900)")
    add("--view", type=_view, help=f"{', '.join(VIEWS)}, or AZIMUTH:ELEVATION in degrees")
    add("--section", metavar="AXIS[=PLACE]", type=_section, default=(None, None),
        help="cut across x, y or z, through the middle or at a place")
    add("--shrink", metavar="FACTOR", type=_positive,
        help="scale the radii (default: 0.7 with bridges, else 1)")
    add("--radius", type=_positive, help="one radius for all particles")
    add("--fields", type=split_names, help="names for the bridges' columns, such as id1,id2,volume")
    for prefix, kind in [("", "particles"), ("bridge-", "bridges")]:
        add(f"--{prefix}colour", f"--{prefix}color", metavar="COLUMN",
            help=f"colour the {kind} by a column, or by the length of a vector such as f")
        add(f"--{prefix}range", metavar="LOW:HIGH", type=_limits,
            help="the ends of that scale (default: those of all frames drawn)")
        add(f"--{prefix}map", metavar="NAME", type=_colour_map, help="its Matplotlib colour map")
        add(f"--{prefix}log", action="store_true", help="make it logarithmic")
    return parser


def _attach_negative_values(words: Sequence[str]) -> list[str]:
    """argparse would take the value in `--range -1:1` for an option."""
    joined: list[str] = []
    for word in words:
        if joined and re.match(r"-[\d.]", word) and re.fullmatch(r"--[a-z-]+", joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _problem_with(options: argparse.Namespace) -> Optional[str]:
    suffix = options.output.suffix.lower()
    if suffix not in PICTURES + FILMS:
        return f"the name {options.output} should end in one of {' '.join(PICTURES + FILMS)}"
    if suffix == ".mp4" and not FFMpegWriter.isAvailable():
        return "an .mp4 film needs the program ffmpeg; install it, or write a .gif"
    if not options.output.parent.is_dir():
        return f"there is no folder {options.output.parent} to write in"
    if not 50 <= options.size <= 4000:
        return f"--size is {options.size}; it should be from 50 to 4000"
    for prefix in ("", "bridge_"):
        column, limits, scale, log = (getattr(options, prefix + name)
                                      for name in ("colour", "range", "map", "log"))
        flag = "--" + prefix.replace("_", "-")
        if not column and (limits or scale or log):
            return f"{flag}range, {flag}map and {flag}log need {flag}colour"
        if log and limits and limits[0] <= 0:
            return f"with {flag}log, {flag}range should start above 0"
    return None


def _look(options: argparse.Namespace, scene: Scene) -> Look:
    """A column that only the bridges have colours those."""
    look = Look(view=options.view, section_axis=options.section[0],
                section_place=options.section[1], shrink=options.shrink, size=options.size)
    prefixes = ["", "bridge_"]
    if (options.colour in scene.bridges.names and options.colour not in scene.particles.names
            and not options.bridge_colour):
        prefixes.reverse()
    for prefix, colouring in zip(prefixes, (look.particles, look.bridges)):
        colouring.column = getattr(options, prefix + "colour")
        colouring.limits = getattr(options, prefix + "range")
        colouring.map = getattr(options, prefix + "map") or colouring.map
        colouring.logarithmic = getattr(options, prefix + "log")
    return look


# ---- The frames ---------------------------------------------------------------------------------

class _Run:
    """The scenes that the options ask for. A film reads its dumps twice rather than keep them."""

    def __init__(self, options: argparse.Namespace):
        self.options = options
        self.warnings: dict[str, str] = {}
        self._kinds = len({next(read_dump(path)).kind == "ATOMS" for path in options.dumps})
        self._only: Optional[Scene] = None
        if options.step is not None:
            self._only = self._scene(self._step(options.step))
        elif not _has_many_frames(options.output):
            self._only = self._scene(deque(self._steps(), maxlen=1)[0])
        if self._only and self._kinds == 2 and not self._only.bridges.radii.size:
            self.warnings["dry"] = f"step {self._only.step} has no bridges; --step picks another"

    def __iter__(self) -> Iterator[Scene]:
        if self._only is not None:
            return iter([self._only])
        return map(self._scene, islice(self._steps(), 0, None, self.options.every))

    def _steps(self) -> Iterator[Step]:
        """Those that have a frame of each kind that was given. There is at least one."""
        found = False
        try:
            for step, particles, bridges in frames_by_step(self.options.dumps):
                if (particles is not None) + (bridges is not None) == self._kinds:
                    found = True
                    yield step, particles, bridges
        except CutShort as error:  # a run that is still going is worth a look
            if not found:
                raise
            self.warnings["cut"] = f"only the whole frames count. {error}"
        if not found:
            raise BadFile("no step has both particles and bridges; dump them on the same steps")

    def _step(self, wanted: int) -> Step:
        steps = []
        for step in self._steps():
            if step[0] == wanted:
                return step
            steps.append(step[0])
        nearest = min(steps, key=lambda step: abs(step - wanted))
        raise BadFile(f"there is no frame of step {wanted}; the nearest is {nearest}, of "
                      f"{len(steps)} from {steps[0]} to {steps[-1]}")

    def _scene(self, step: Step) -> Scene:
        _, particles, bridges = step
        if bridges is not None:
            bridges = with_fields(bridges, self.options.fields)
        scene = make_scene(particles, bridges, self.options.radius)
        if scene.walls_left_out:
            self.warnings["walls"] = f"wall bridges are left out; to draw them, dump {ENDS}"
        if scene.radius_is_guessed:
            self.warnings["radius"] = ("the dump has no radius, so it is half the usual distance "
                                       "between neighbours; --radius gives another")
        return scene


def _has_many_frames(output: Path) -> bool:
    return output.suffix.lower() in FILMS or "*" in output.name


def _write(sheet: Sheet, scenes: Iterable[Scene], output: Path, fps: float) -> int:
    """Returns the number of frames."""
    count = 0
    if output.suffix.lower() in PICTURES:
        for count, scene in enumerate(scenes, 1):
            sheet.show(scene)
            sheet.figure.savefig(output.with_name(output.name.replace("*", str(scene.step))))
        return count
    writer = PillowWriter(fps) if output.suffix.lower() == ".gif" else FFMpegWriter(fps, "h264")
    with writer.saving(sheet.figure, str(output), sheet.figure.dpi):
        for count, scene in enumerate(scenes, 1):
            sheet.show(scene)
            writer.grab_frame()
    return count


def main(arguments: Optional[Sequence[str]] = None) -> None:
    parser = _parser()
    words = sys.argv[1:] if arguments is None else arguments
    options = parser.parse_args(_attach_negative_values(words))
    if problem := _problem_with(options):
        parser.error(problem)
    try:
        run = _Run(options)
        sheet = Sheet(run, _look(options, next(iter(run))))
        count = _write(sheet, run, options.output, options.fps)
    except BadFile as error:
        sys.exit(f"error: {error}")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: cannot write {options.output}: {getattr(error, 'stderr', '') or error}")
    for warning in run.warnings.values():
        print(f"warning: {warning}", file=sys.stderr)
    print(f"{options.output}: {count} frame(s)")


if __name__ == "__main__":
    main()
