# SPDX-License-Identifier: MIT
"""Values from a build: through the command, and through the library where it has no column."""
import ctypes
import io
import subprocess
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Values = dict[str, Array]

RESULTS = ("force", "area", "pressure", "rupture", "phi1", "phi2")


class Product:
    def __init__(self, build: Path) -> None:
        self.build = build

    def _run(self, arguments: list[str], table: str = "") -> Array:
        done = subprocess.run([str(self.build / "capillary"), *arguments], input=table, text=True,
                              stdout=subprocess.PIPE, check=True)
        return np.loadtxt(io.StringIO(done.stdout), delimiter=",", skiprows=1, ndmin=2)

    def evaluate(self, model: str, **inputs: ArrayLike) -> Values:
        """The inputs broadcast to the shape of the results. A wall is an infinite radius2."""
        arrays = np.broadcast_arrays(*inputs.values())
        table = io.StringIO()
        np.savetxt(table, np.column_stack([array.ravel() for array in arrays]), fmt="%.17g",
                   delimiter=",", header=",".join(inputs))
        rows = self._run(["eval", "--model", model, "--input", "-", "--columns", ",".join(RESULTS)],
                         table.getvalue().replace("inf", "wall"))
        return {name: rows[:, i].reshape(arrays[0].shape) for i, name in enumerate(RESULTS)}

    def profile(self, theta: float, volume: float, points: int = 101) -> tuple[Array, Array]:
        """The meridian between touching spheres."""
        rows = self._run(["profile", f"--theta={theta}", f"--volume={volume}", "--gap=0",
                          f"--points={points}"])
        return rows[:, 0], rows[:, 1]

    def contact_fit(self, quantity: str, volumes: Array) -> Array:
        """The paper's `pressure` or `filling_angle` (radians) at contact and theta = 0."""
        library = ctypes.CDLL(str(self.build / "libcapillary.so"))
        function = getattr(library, f"capillary_paper_contact_{quantity}")
        function.argtypes, function.restype = [ctypes.c_double], ctypes.c_double
        return np.array([function(volume) for volume in volumes])
