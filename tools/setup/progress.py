# SPDX-License-Identifier: MIT
"""Runs a command that starts LAMMPS, once or several times, and condenses what it prints.

    progress.py [--verbose] COMMAND...

Shows a progress line, warnings, errors and a line of summary for each run of LAMMPS. The whole
output goes to screen.log in the current folder. The exit status is the command's.
"""
import os
import re
import selectors
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections import Counter, deque
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator, Optional, TextIO

SCREEN_LOG = Path("screen.log")
INDENT = "    "
INTERRUPTED = 128 + signal.SIGINT
OWN_PROGRESS = "Capillary progress:"
# A plugin that fails to load gets no more than the second of these.
WARNING = re.compile(r"WARNING|Open of file .* failed")
LOOP = re.compile(r"Loop time of \S+ on \d+ procs for (\d+) steps with (\d+) atoms")


def duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"


class Display:
    """A terminal gets one progress line that is redrawn. A file or a pipe gets a few plain ones."""

    def __init__(self) -> None:
        self.redraws = sys.stdout.isatty() and os.environ.get("TERM") != "dumb"
        self.start = self.last = time.monotonic()
        self.drawn = False

    def progress(self, text: str) -> None:
        now = time.monotonic()
        # Plain lines grow rarer, so that a night's run does not print thousands.
        if now - self.last < (0.1 if self.redraws else max(10, (now - self.start) / 5)):
            return
        self.last = now
        if self.redraws:
            width = shutil.get_terminal_size().columns - 1  # a wrapped line cannot be redrawn
            print(f"\r{(INDENT + text)[:width]}\x1b[K", end="", flush=True)
            self.drawn = True
        else:
            self.say(INDENT + text)

    def say(self, text: str, stream: TextIO = sys.stdout) -> None:
        if self.drawn:
            print("\r\x1b[K", end="", flush=True)
            self.drawn = False
        print(text, file=stream, flush=True)


@dataclass
class Run:
    """One start of LAMMPS, which may have many `run` commands."""
    number: int
    start: float = field(default_factory=time.monotonic)
    in_table: bool = False
    step: Optional[int] = None
    own_progress: str = ""
    steps: int = 0
    particles: int = 0

    def read(self, line: str) -> None:
        first = (line.split() or [""])[0]
        if first == "Step":
            self.in_table = True
        elif self.in_table and first.isdecimal():
            self.step = int(first)
        elif line.startswith(OWN_PROGRESS):
            self.own_progress = line[len(OWN_PROGRESS):].strip()
        elif loop := LOOP.match(line):
            self.steps += int(loop[1])
            self.particles = int(loop[2])
            self.in_table, self.own_progress = False, ""

    def progress(self) -> str:
        place = self.own_progress or ("setting up" if self.step is None else f"step {self.step:,}")
        return f"Run {self.number}, {duration(time.monotonic() - self.start)}: {place}"

    def summary(self) -> str:
        return (f"Run {self.number}: {self.steps:,} steps with {self.particles:,} particles, "
                f"in {duration(time.monotonic() - self.start)}")


class Digest:
    """Decides what the user sees of each line."""

    def __init__(self, verbose: bool) -> None:
        self.verbose = verbose
        self.display = Display()
        self.run: Optional[Run] = None
        self.warnings: Counter[str] = Counter()
        self.after_warning = False
        self.in_error = False
        self.hidden: deque[str] = deque(maxlen=15)

    def read(self, line: str, is_stderr: bool) -> None:
        if not is_stderr:
            self.follow(line)
        if self.verbose:
            self.display.say(line, sys.stderr if is_stderr else sys.stdout)
        elif is_stderr or self.is_trouble(line):
            self.display.say(line, sys.stderr)
        else:
            self.hidden.append(line)

    def follow(self, line: str) -> None:
        if line.startswith("LAMMPS ("):
            self.sum_up_run()
            self.run = Run(self.run.number + 1 if self.run else 1)
            self.in_error = False
        elif self.run:
            self.run.read(line)

    def is_trouble(self, line: str) -> bool:
        """All from an error on, and each kind of warning once, with LAMMPS's link to its manual."""
        self.in_error |= line.startswith("ERROR")
        if WARNING.match(line):
            kind = re.sub(r"[-+]?\d[-+.e\d]*", "", line)
            self.warnings[kind] += 1
            self.after_warning = self.warnings[kind] == 1
        elif not line.startswith("For more information"):
            self.after_warning = False
        return self.in_error or self.after_warning

    def show_progress(self) -> None:
        if self.run and not self.in_error and not self.verbose:
            self.display.progress(self.run.progress())

    def sum_up_run(self) -> None:
        if self.run:
            self.display.say(INDENT + self.run.summary())

    def finish(self, status: int) -> None:
        if status == 0:
            self.sum_up_run()
        elif self.hidden and not self.in_error and status != INTERRUPTED:
            self.display.say("\n".join(["The output ended with:", *self.hidden]), sys.stderr)
        if repeats := sum(self.warnings.values()) - len(self.warnings):
            self.display.say(f"{INDENT}{repeats:,} more warning(s) like those above are not shown")
        if status != 0:
            how = "was interrupted" if status == INTERRUPTED else f"stopped with status {status}"
            self.display.say(f"error: the run {how}. Its whole output is in {SCREEN_LOG.resolve()}",
                             sys.stderr)


def lines_of(process: "subprocess.Popen[bytes]") -> Iterator[Optional[tuple[str, bool]]]:
    """Each line with whether it is from stderr; and None in between, at least once a second."""
    assert process.stdout and process.stderr
    with selectors.DefaultSelector() as streams:
        for stream in (process.stdout, process.stderr):
            streams.register(stream, selectors.EVENT_READ, bytearray())
        while streams.get_map():
            for key, _ in streams.select(timeout=1):
                unfinished, chunk = key.data, os.read(key.fd, 65536)
                *lines, unfinished[:] = (unfinished + chunk).split(b"\n")
                if not chunk:
                    streams.unregister(key.fileobj)
                    lines += [unfinished] if unfinished else []
                for line in lines:
                    yield line.decode(errors="replace").rstrip(), key.fileobj is process.stderr
            yield None


def logs() -> dict[str, int]:
    """LAMMPS's logs in the current folder, and when each was written."""
    paths = {*Path().glob("*.log"), *Path().glob("log.lammps")} - {SCREEN_LOG}
    return {path.name: path.stat().st_mtime_ns for path in paths}


def watch(command: list[str], verbose: bool) -> int:
    digest, old_logs, interrupted = Digest(verbose), logs(), threading.Event()
    with SCREEN_LOG.open("w", buffering=1, encoding="utf-8") as screen, subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE) as process:
        # Ctrl-C reaches the command too, and its last words are still to be read. It is noted,
        # since mpirun then ends as if LAMMPS had failed.
        signal.signal(signal.SIGINT, lambda *_: interrupted.set())
        signal.signal(signal.SIGTERM, lambda *_: process.terminate())
        for item in lines_of(process):
            if item:
                print(item[0], file=screen)
                digest.read(*item)
            else:
                digest.show_progress()
    status = process.returncode if process.returncode >= 0 else 128 - process.returncode
    if status != 0 and interrupted.is_set():
        status = INTERRUPTED
    digest.finish(status)
    if status == 0:
        written = sorted(name for name, _ in logs().items() - old_logs.items())
        digest.display.say(f"{INDENT}Logs: {', '.join([*written, SCREEN_LOG.name])}")
    return status


if __name__ == "__main__":
    words = sys.argv[1:]
    show_all = words[:1] == ["--verbose"]
    sys.exit(watch(words[show_all:], show_all) if words[show_all:] else __doc__)
