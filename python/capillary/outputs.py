# SPDX-License-Identifier: MIT
"""The bridges and particles of a running LAMMPS, as structured arrays."""
import re
from collections.abc import Sequence
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import NDArray

from . import _core

Fields = Union[str, Sequence[str], None]
Columns = dict[str, np.ndarray]

_COMPUTE = "capillary_python"
_WHOLE_NUMBERS = {"id", "type", "id1", "id2", "wall", "bridges"}

# From LAMMPS's library.h.
_PER_ATOM, _LOCAL = 1, 2
_VECTOR, _ARRAY, _SIZE_ROWS = 1, 2, 4

# LAMMPS's arrays of particles, and the names that their columns have in a dump.
_ATOM_ARRAYS = {"id": "id", "type": "type", "x": "x y z", "radius": "radius", "rmass": "mass",
                "v": "vx vy vz", "omega": "omegax omegay omegaz", "f": "fx fy fz"}


def bridges(lmp: Any, fields: Fields = None) -> NDArray[np.void]:
    """A row for each bridge, in order of `id1`, `id2` and `wall`. pandas.DataFrame takes it.

    `fields` are those of compute capillary/local, by default all that this simulation has. The
    rows are a copy. Under MPI they are this rank's, and all ranks must make the call together.
    """
    keys = ["id1", "id2", "wall"]
    names = _chosen(fields, _core.output_names(_core.BRIDGE_VALUES))
    columns = _computed(lmp, _LOCAL, list(dict.fromkeys(keys + names)), fields is None)
    return _table(columns, names, keys)


def particles(lmp: Any, fields: Fields = None) -> NDArray[np.void]:
    """A row for each particle, in order of `id`. pandas.DataFrame takes it.

    `fields` are id type x y z radius mass vx vy vz omegax omegay omegaz fx fy fz, and those of
    compute capillary/atom, by default all that this simulation has. The rows are a copy. Under MPI
    they are this rank's, and all ranks must make the call together.
    """
    own = " ".join(_ATOM_ARRAYS.values()).split()
    names = _chosen(fields, own + _core.output_names(_core.PARTICLE_VALUES))
    of_liquid = [name for name in names if name not in own]
    columns = _computed(lmp, _PER_ATOM, of_liquid, fields is None) if of_liquid else {}
    columns.update(_atom_columns(lmp))
    missing = [name for name in names if name not in columns]
    if missing and fields is not None:
        raise ValueError(f"these particles have no {' '.join(missing)}; use atom_style sphere")
    return _table(columns, names, ["id"])


def _chosen(fields: Fields, known: list[str]) -> list[str]:
    if fields is None:
        return known
    names = fields.replace(",", " ").split() if isinstance(fields, str) else list(fields)
    unknown = [name for name in names if name not in known]
    if unknown or not names:
        problem = f"there is no field {unknown[0]!r}" if unknown else "fields is empty"
        raise ValueError(f"{problem}; the fields are {' '.join(known)}")
    return list(dict.fromkeys(names))


def _table(columns: Columns, names: list[str], keys: list[str]) -> NDArray[np.void]:
    order = np.lexsort([columns[key] for key in reversed(keys)])
    names = [name for name in names if name in columns]
    table = np.empty(len(order), [(name, np.int64 if name in _WHOLE_NUMBERS else np.float64)
                                  for name in names])
    for name in names:
        table[name] = columns[name][order]
    return table


def _require_open(lmp: Any) -> None:
    if not lmp.lmp:
        raise ValueError("this LAMMPS has been closed; read its bridges and particles before that")


def _copied(pointer: Any, rows: int, width: int) -> np.ndarray:
    """LAMMPS's arrays of several columns are lists of rows that lie one after the other."""
    if rows == 0:
        return np.empty((0, width))
    return np.ctypeslib.as_array(pointer[0] if width > 1 else pointer, (rows, width)).copy()


def _atom_columns(lmp: Any) -> Columns:
    _require_open(lmp)
    count = lmp.extract_setting("nlocal")
    lacking = [array for array in ("radius", "rmass", "omega")
               if not lmp.extract_setting(f"{array}_flag")]
    columns: Columns = {}
    for array, names in _ATOM_ARRAYS.items():
        if array not in lacking:
            values = _copied(lmp.extract_atom(array), count, len(names.split()))
            columns.update(zip(names.split(), values.T))
    return columns


def _compute(lmp: Any, style: int, names: list[str]) -> Columns:
    kind = "local" if style == _LOCAL else "atom"
    lmp.command(f"compute {_COMPUTE} all capillary/{kind} {' '.join(names)}")
    try:
        values = lmp.extract_compute(_COMPUTE, style, _ARRAY if len(names) > 1 else _VECTOR)
        count = (lmp.extract_compute(_COMPUTE, style, _SIZE_ROWS) if style == _LOCAL else
                 lmp.extract_setting("nlocal"))
        return dict(zip(names, _copied(values, count, len(names)).T))
    finally:
        lmp.command(f"uncompute {_COMPUTE}")


def _unless_unused(lmp: Any, style: int, names: list[str]) -> Optional[Columns]:
    """None if the compute refuses one of the names. That it is not set up is an error for all."""
    try:
        return _compute(lmp, style, names)
    except Exception as error:  # LAMMPS's module has no class for its errors
        if type(error) not in (Exception, RuntimeError) or re.search(r"\brun (for )?0", str(error)):
            raise
        return None


def _computed(lmp: Any, style: int, names: list[str], may_skip: bool) -> Columns:
    """With `may_skip`, without the fields of features that the simulation does not use."""
    _require_open(lmp)
    if not may_skip:
        return _compute(lmp, style, names)
    columns = _unless_unused(lmp, style, names)
    if columns is None:
        columns = _compute(lmp, style, names[:1])
        for name in names[1:]:
            columns.update(_unless_unused(lmp, style, [name]) or {})
    return columns
