"""driver.py LIBRARY CODE: runs code that uses LAMMPS's C library, as its Python module does."""

import ctypes
import sys
from ctypes import POINTER, byref, c_char_p, c_double, c_int, c_void_p

GLOBAL, PER_ATOM, VECTOR = 0, 1, 1


class Instance:
    def __init__(self):
        self.library = ctypes.CDLL(sys.argv[1], ctypes.RTLD_GLOBAL)
        self.library.lammps_open_no_mpi.restype = c_void_p
        self.library.lammps_extract_compute.restype = POINTER(c_double)
        words = (c_char_p * 5)(b"lmp", b"-log", b"none", b"-nocite", b"-nonbuf")
        self.handle = c_void_p(self.library.lammps_open_no_mpi(len(words), words, None))

    def call(self, name, *arguments):
        value = getattr(self.library, f"lammps_{name}")(self.handle, *arguments)
        assert not self.library.lammps_has_error(self.handle), name
        return value

    def file(self, name):
        self.call("file", name.encode())

    def close(self):
        self.library.lammps_close(self.handle)

    def vector(self, compute, length):
        return self.call("extract_compute", compute.encode(), GLOBAL, VECTOR)[:length]

    def ledger(self):
        return self.vector("ledger", 10)

    def extremes(self, compute):
        """Of a per-atom vector, on this rank."""
        values = self.call("extract_compute", compute.encode(), PER_ATOM, VECTOR)
        values = values[:self.call("extract_setting", b"nlocal")]
        return min(values, default=0), max(values, default=0)

    def create_atom(self, name, place):
        self.call("create_atoms", 1, byref(c_int(name)), byref(c_int(1)), (c_double * 3)(*place),
                  None, None, 0)

    def show(self, values):
        """Prints the values of the first rank, as `show` in a script does."""
        self.call("command", 'print "shown {}"'.format(" ".join(map(repr, values))).encode())


if __name__ == "__main__":
    exec(sys.argv[2])
    ctypes.CDLL(sys.argv[1]).lammps_mpi_finalize()
