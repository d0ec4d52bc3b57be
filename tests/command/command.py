# SPDX-License-Identifier: MIT
"""Runs the command `capillary` as a user does."""
import csv
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = str(Path(os.environ.get("CAPILLARY_BUILD_DIR", ROOT / "build")) / "capillary")
FAILURE, BAD_USAGE = 1, 2


def run(arguments, table=b""):
    """`arguments` is a list, or a text that is split at spaces. `table` is standard input."""
    words = arguments.split() if isinstance(arguments, str) else arguments
    data = table.encode() if isinstance(table, str) else table
    done = subprocess.run([PROGRAM, *words], input=data, capture_output=True, timeout=300)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode(errors="replace")
    return done


def parse(lines):
    """Rows by column name, with numbers as floats."""
    return [{name: text if text[0].isalpha() else float(text) for name, text in row.items()}
            for row in csv.DictReader(lines)]


def rows(arguments, table=b"", unread=()):
    """The rows of a run that succeeds, and warns only of the columns `unread`: names or numbers."""
    done = run(arguments, table)
    assert done.returncode == 0, done.stderr
    warnings = done.stderr.splitlines()
    assert len(warnings) == len(unread), done.stderr
    for warning, name in zip(warnings, unread):
        subject = f"column {name} has no name, and" if isinstance(name, int) else f'column "{name}"'
        assert warning.startswith("capillary: warning: ") and f"{subject} is not read" in warning
    return parse(done.stdout.splitlines())


def column(name, arguments, table=b""):
    return [row[name] for row in rows(f"{arguments} --columns {name}", table)]


def assert_refused(done, status, *phrases):
    assert done.returncode == status, done.stderr
    assert done.stderr.startswith("capillary: ")
    for phrase in phrases:
        assert phrase in done.stderr


def reference(name):
    with open(ROOT / "tests" / "reference" / name) as table:
        return parse(table)
