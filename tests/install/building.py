# SPDX-License-Identifier: MIT
"""What the tests of building and installing share: the build under test, and running programs."""
import os
import re
import subprocess
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("CAPILLARY_BUILD_DIR", CHECKOUT / "build")).resolve()
HEADER = (CHECKOUT / "core/include/capillary.h").read_text()
VERSION = re.search(r'#define CAPILLARY_VERSION "(.*)"', HEADER)[1]

# No optimisation: these tests are about where files go, and compile the project several times.
QUICK = ["-DCMAKE_BUILD_TYPE=None", "-DCAPILLARY_TESTS=OFF", "-DCAPILLARY_BENCH=OFF"]


def attempt(*command, cwd=None, **variables):
    """Runs a command with more environment variables; .stdout has both of its output streams."""
    # No test may reach LAMMPS's real repository, or write to the user's cache.
    environment = {**os.environ, "CMAKE_GENERATOR": "Ninja", "CAPILLARY_LAMMPS_GIT": "/nonexistent"}
    for name in ("LAMMPS_PLUGIN_PATH", "CAPILLARY_CACHE", "CAPILLARY_RANKS"):
        environment.pop(name, None)
    environment.update({name: str(value) for name, value in variables.items()})
    return subprocess.run([str(word) for word in command], cwd=cwd, env=environment, text=True,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, timeout=1200)


def run(*command, **settings):
    """The output of a command that must succeed."""
    result = attempt(*command, **settings)
    assert result.returncode == 0, result.stdout
    return result.stdout


def refusal(*command, **settings):
    """The output of a command that must fail, on one line, since CMake wraps its messages."""
    result = attempt(*command, **settings)
    assert result.returncode > 0, result.stdout
    return " ".join(result.stdout.split())


def cached(name):
    """A variable of the build under test."""
    return re.search(rf"^{name}:\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), re.M)[1]


def lammps_program():
    """The LAMMPS behind build/lmp, which knows nothing of the plugin."""
    return Path(re.search(r'^exec "(.*)" "\$@"$', (BUILD / "lmp").read_text(), re.M)[1])


def program_that_prints(text, folder):
    """Stands in for a LAMMPS of which CMake is to see only the help."""
    (folder / "help").write_text(text)
    (folder / "lmp").write_text(f"#!/bin/sh\ncat '{folder}/help'\n")
    (folder / "lmp").chmod(0o755)
    return folder / "lmp"


def commit_all(folder, tag=None):
    """Commits all that a folder holds, on the branch main. It need not be a repository yet."""
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.org",
           "-c", "commit.gpgsign=false", "-c", "tag.gpgsign=false"]
    run(*git, "init", "--initial-branch=main")
    run(*git, "add", "--all")
    run(*git, "commit", "--message=Everything")
    if tag:
        run(*git, "tag", "--message=A release", tag)
