"""Two LAMMPS instances in one process, as under LAMMPS's Python module."""

import re
import sys

import pytest

from .harness import BUILD, LOAD, execute
from .scenes import two_spheres, wet

DRIVER = """
import ctypes, sys
lammps = ctypes.CDLL(sys.argv[1], ctypes.RTLD_GLOBAL)
lammps.lammps_open_no_mpi.restype = ctypes.c_void_p
handles = {}
for order in sys.argv[2:]:
    verb, name = order.split()
    if verb == "open":
        handles[name] = ctypes.c_void_p(lammps.lammps_open_no_mpi(0, None, None))
    elif verb == "close":
        lammps.lammps_close(handles[name])
    else:
        lammps.lammps_file(handles[name], verb.encode())
"""


@pytest.mark.parametrize("orders", [
    "open a, begin a, report a, close a, open b, begin b, report b, close b",
    "open a, begin a, open b, begin b, report a, report b, close b, close a",
], ids=["in turn", "side by side"])
def test_each_instance_has_its_own_ledger(tmp_path, orders):
    (tmp_path / "begin").write_text(f"""
        {LOAD}
        {two_spheres()}
        {wet("evaporation 1e-3")}
        compute ledger all capillary
        run 5
    """)
    (tmp_path / "report").write_text("""
        thermo_style custom step c_ledger[*]
        run 5
        print "ledger $(c_ledger[5]) $(c_ledger[7]:%.6g) $(c_ledger[8])"
    """)

    # build/lmp sets the environment that the plugin needs; here it starts Python instead.
    launcher = (BUILD / "lmp").read_text()
    program = re.search(r'"([^"]+)" "\$@"', launcher).group(1)
    library = re.search(r"liblammps\S* => (\S+)", execute(["ldd", program], None)[1]).group(1)
    status, log = execute(["sh", "-c", launcher.replace(program, sys.executable), "sh",
                           "-c", DRIVER, library, *orders.split(", ")], tmp_path)
    assert status == 0 and "ERROR" not in log, log[-999:]
    first, second = re.findall(r"^ledger (.*)", log, re.M)
    assert first == second
    assert first.split()[1:] == ["0.01", "1"]
