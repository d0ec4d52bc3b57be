# SPDX-License-Identifier: MIT
"""The tests import the package from the checkout, with the core of the build under test."""
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT / "python"), str(ROOT / "tests")]

from lammps.harness import BUILD, ENVIRONMENT, SERIAL, TIMEOUT  # noqa: E402

needs_lammps = pytest.mark.skipif(not (BUILD / "lmp").exists(), reason="this build has no plugin")


@pytest.fixture
def python(tmp_path):
    """Runs code in a new build/python, which no variable tells where anything is."""
    def run(code, ranks=1, succeeds=True):
        if SERIAL and ranks > 1:
            pytest.skip("this LAMMPS has no MPI")
        (tmp_path / "script.py").write_text(textwrap.dedent(code))
        environment = {name: value for name, value in ENVIRONMENT.items()
                       if not name.startswith(("CAPILLARY", "LAMMPS", "PYTHONPATH", "LD_LIBRARY"))}
        launcher = ["mpirun", "-np", str(ranks)] if ranks > 1 else []
        done = subprocess.run([*launcher, BUILD / "python", "script.py"], cwd=tmp_path, text=True,
                              env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, timeout=TIMEOUT)
        assert (done.returncode == 0) == succeeds, done.stdout[-4000:]
        return done.stdout
    return run
