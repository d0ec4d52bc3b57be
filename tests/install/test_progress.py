# SPDX-License-Identifier: MIT
"""What ./run example shows of LAMMPS's output, in a pipe and on a terminal."""
import os
import pty
import signal
import subprocess
import sys

import pytest

from building import BUILD, CHECKOUT, attempt, run

WATCH = [sys.executable, CHECKOUT / "tools/setup/progress.py"]
LMP = ["stdbuf", "-oL", BUILD / "lmp", "-in", "in.test"]

# Nothing moves the atoms, of which LAMMPS warns at each `run`.
BOX = """
lattice sc 1
region box block 0 2 0 2 0 2
create_box 1 box
create_atoms 1 box
mass 1 1
pair_style zero 1
pair_coeff * *
thermo 10
"""


@pytest.fixture
def script(tmp_path):
    return lambda text: (tmp_path / "in.test").write_text(BOX + text)


def test_each_start_of_lammps_gets_a_line_and_each_kind_of_warning_too(script, tmp_path):
    script("log ${name}.log\nrun 30\nrun ${more} post no\n")
    (tmp_path / "old.log").touch()
    twice = '"$@" -var name a -var more 5; "$@" -var name b -var more 1000'
    output = run(*WATCH, "sh", "-c", twice, "sh", *LMP, cwd=tmp_path)
    warning, first, second, repeats, logs = (line.strip() for line in output.splitlines()
                                             if "For more information" not in line)
    assert warning.startswith("WARNING: No fixes with time integration")
    assert first.startswith("Run 1: 35 steps with 8 particles")
    assert second.startswith("Run 2: 1,030 steps with 8 particles")
    assert repeats.startswith("3 more warning(s)")
    assert logs == "Logs: a.log, b.log, log.lammps, screen.log"
    assert (tmp_path / "screen.log").read_text().count("Loop time") == 4


def test_verbose_shows_everything(script, tmp_path):
    script("run 10\n")
    output = run(*WATCH, "--verbose", *LMP, cwd=tmp_path)
    assert output.startswith((tmp_path / "screen.log").read_text())


def test_an_error_comes_with_its_command_and_its_earlier_cause(script, tmp_path):
    script("plugin load missingplugin.so\npair_style capillary\n")
    result = attempt(*WATCH, *LMP, cwd=tmp_path)
    assert result.returncode == 1
    for text in ("missingplugin.so", "ERROR: Unrecognized pair style", "pair_style capillary"):
        assert text in result.stdout
    assert "Created 8 atoms" not in result.stdout


def test_a_crash_shows_the_last_lines(script, tmp_path):
    script("print 'the last words'\nshell 'kill -KILL $PPID'\n")
    result = attempt(*WATCH, *LMP, cwd=tmp_path)
    assert result.returncode == 128 + signal.SIGKILL and "the last words" in result.stdout


def test_standard_error_is_never_hidden(script, tmp_path):
    script("shell 'printf trouble >&2'\n")
    assert "trouble\n" in run(*WATCH, *LMP, cwd=tmp_path)


@pytest.mark.parametrize("prints, shown", [
    ("", ": step "),
    ('fix say all print 10 "Capillary progress: 40% evaporated"', ": 40% evaporated"),
])
def test_a_terminal_shows_progress_until_ctrl_c(script, tmp_path, prints, shown):
    script(f"fix move all nve\n{prints}\nthermo 1000\nrun 30000000\n")
    reader, terminal = pty.openpty()
    # Tests that run in the background would pass on that Ctrl-C is to be ignored.
    process = subprocess.Popen(["env", "--default-signal=INT", "TERM=xterm", *WATCH, *LMP],
                               cwd=tmp_path, stdout=terminal, stderr=terminal,
                               start_new_session=True)
    os.close(terminal)
    seen = ""
    try:
        while seen.count(shown) < 2:
            seen += os.read(reader, 4096).decode()  # fails if the run ends first
    finally:
        os.killpg(process.pid, signal.SIGINT)
        status = process.wait(60)
        os.close(reader)
    assert "\n" not in seen and seen.startswith("\r    Run 1")
    assert status == 128 + signal.SIGINT
