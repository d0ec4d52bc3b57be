"""Two LAMMPS instances in one process, as under LAMMPS's Python module."""

import re
import sys

from .harness import BUILD, LOAD, execute
from .scenes import two_spheres, wet

DRIVER = """
import ctypes, sys
lammps = ctypes.CDLL(sys.argv[1], ctypes.RTLD_GLOBAL)
lammps.lammps_open_no_mpi.restype = ctypes.c_void_p
for _ in range(2):
    handle = ctypes.c_void_p(lammps.lammps_open_no_mpi(0, None, None))
    lammps.lammps_file(handle, b"in.case")
    lammps.lammps_close(handle)
"""


def test_each_instance_has_its_own_ledger(tmp_path):
    (tmp_path / "in.case").write_text(f"""
        {LOAD}
        {two_spheres()}
        {wet("evaporation 1e-3")}
        compute ledger all capillary
        thermo_style custom step c_ledger[*]
        run 5
        print "ledger $(c_ledger[5]) $(c_ledger[7]:%.6g) $(c_ledger[8])"
    """)

    # build/lmp sets the environment that the plugin needs; here it starts Python instead.
    launcher = (BUILD / "lmp").read_text()
    program = re.search(r'"([^"]+)" "\$@"', launcher).group(1)
    library = re.search(r"liblammps\S* => (\S+)", execute(["ldd", program])[1]).group(1)
    status, log = execute(["sh", "-c", launcher.replace(program, sys.executable), "sh",
                           "-c", DRIVER, library], tmp_path)
    assert status == 0 and "ERROR" not in log, re.findall("ERROR.*", log)
    first, second = re.findall(r"^ledger (.*)", log, re.M)
    assert first == second
    assert first.split()[1:] == ["0.01", "1"]
