# SPDX-License-Identifier: MIT
"""The benchmark's packings: a small periodic tile, repeated, in a file that both codes read."""
import subprocess
from pathlib import Path

import numpy as np

HERE = Path(__file__).resolve().parent
SHEAR_RATE = 20.0  # as in in.packing
DIAMETER, POSITION, Y, VX = 0, slice(1, 4), 2, 4  # columns; the velocity's other two follow

Tile = tuple[float, np.ndarray]  # the side, and a row for each sphere


def random_tile(lmp: Path, folder: Path, name: str) -> Tile:
    """`name` is rest or shear, a hyphen, and the size ratio."""
    dump = folder / f"{name}.dump"
    if not dump.exists():
        subprocess.run([str(lmp), "-in", str(HERE / "in.packing"), "-screen", "none", "-var",
                        "ratio", name.split("-")[1]], cwd=folder, check=True)
    lines = dump.read_text().splitlines()
    return float(lines[7].split()[1]), np.loadtxt(lines[9:])[:, 1:]


def repeat(tile: Tile, tiles: tuple[int, int, int], shear_rate: float) -> np.ndarray:
    side, spheres = tile
    spheres[:, VX] -= shear_rate * spheres[:, Y]
    spheres[:, VX] -= spheres[:, VX].mean()
    spheres[:, POSITION] %= side
    corners = np.indices(tiles).reshape(3, -1).T * side
    packing = np.tile(spheres, (len(corners), 1))
    packing[:, POSITION] += np.repeat(corners, len(spheres), axis=0)
    packing[:, VX] += shear_rate * packing[:, Y]
    return packing


def data_file(lmp: Path, folder: Path, name: str, tiles: tuple[int, int, int]) -> Path:
    """Makes the file unless the folder has it."""
    path = folder / f"{name}-{'x'.join(map(str, tiles))}.data"
    if path.exists():
        return path
    tile = random_tile(lmp, folder, name)
    sheared = name.startswith("shear")
    packing = repeat(tile, tiles, SHEAR_RATE if sheared else 0)
    numbered = np.column_stack([np.arange(1, len(packing) + 1), packing])
    unfinished = path.with_suffix(".part")
    with unfinished.open("w") as out:
        out.write(f"Benchmark packing\n\n{len(packing)} atoms\n1 atom types\n\n")
        for axis, count in zip("xyz", tiles):
            out.write(f"0 {count * tile[0]!r} {axis}lo {axis}hi\n")
        out.write("0 0 0 xy xz yz\n" * sheared + "\nAtoms\n\n")
        np.savetxt(out, numbered[:, :5], "%d 1 %.12g 2500 %.12g %.12g %.12g")
        out.write("\nVelocities\n\n")
        np.savetxt(out, numbered[:, [0, 5, 6, 7]], "%d %.6g %.6g %.6g 0 0 0")
    return unfinished.rename(path)
