# SPDX-License-Identifier: MIT
"""The benchmark runs and counts rightly. How fast anything is, is not tested."""
import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def test_contenders_do_the_same_work(tmp_path):
    build = os.environ.get("CAPILLARY_BUILD_DIR", ROOT / "build")
    subprocess.run([sys.executable, ROOT / "tools/bench/bench.py", "--build", build, "--out",
                    tmp_path, "--small", "--only", "settings"], check=True, timeout=600)
    runs = json.loads((tmp_path / "results.json").read_text())["settings"]
    # Neither the skin nor newton may change the bridges, of which there are about 3 a particle.
    assert len({run["pairs"] for run in runs.values()}) == 1
    assert all(3 < run["pairs"] / run["particles"] < 4 for run in runs.values())
    assert "| skin 0.2 d, newton on |" in (tmp_path / "tables.md").read_text()
