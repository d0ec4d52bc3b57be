# SPDX-License-Identifier: MIT
"""Starts the LAMMPS that the plugin was built for, through LAMMPS's own Python module.

The build leaves a note beside the plugin that says which LAMMPS that is. It matters, because the
plugin ends the whole process if any other loads it.
"""
import atexit
import configparser
import ctypes
import importlib
import importlib.util
import os
import re
import subprocess
import sys
import weakref
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any, Optional, Union

from .whereabouts import NotInstalled, find_plugin

NOTE = "capillaryplugin.ini"
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()
_CLEAR = re.compile(r"^[ \t]*clear[ \t]*(#.*)?$", re.MULTILINE)

_open_instances: "weakref.WeakSet[Any]" = weakref.WeakSet()
_will_finish_mpi = False


@dataclass(frozen=True)
class _Host:
    """What the note says. Any of it may be unknown, and the paths may be gone."""
    version: str = ""
    mpi: Optional[bool] = None
    program: str = ""
    python: str = ""  # the folder of LAMMPS's module, in its source


def lammps(cmdargs: Optional[Sequence[str]] = None, *, comm: Any = None,
           plugin: Union[str, "os.PathLike[str]", None] = None) -> Any:
    """A new instance of LAMMPS's class `lammps`, with the plugin loaded.

    `cmdargs` are the words of a command line, such as ["-screen", "none"], and `comm` is a
    communicator of mpi4py. `plugin` is the plugin's file or folder, if it is not found by itself.
    Unlike in LAMMPS's own class, errors carry their whole text, and `clear` keeps the plugin.
    """
    if isinstance(cmdargs, (str, bytes)):
        raise TypeError(f"cmdargs must be a list of words, such as {cmdargs.split()}")
    path = find_plugin(None if plugin is None else Path(plugin).expanduser())
    host = _read_note(path.with_name(NOTE))
    instance = _start(host, None if cmdargs is None else [str(word) for word in cmdargs], comm)
    try:
        _check_fit(instance, host, path)
        instance.load_capillary(path)
    except Exception:
        instance.close()
        raise
    if instance.extract_setting("world_size") > 1 or comm is not None:
        _finish_mpi_at_exit(instance)
    return instance


def _read_note(path: Path) -> _Host:
    parser = configparser.ConfigParser(interpolation=None)
    if not parser.read(path, encoding="utf-8"):
        return _Host()
    note = parser["lammps"]
    return _Host(note["version"], note.getboolean("mpi"), note["program"], note["python"])


# ---- LAMMPS's library and its module ------------------------------------------------------------

@lru_cache(maxsize=None)
def _library_of(program: str) -> Optional[str]:
    """None if the program is gone, or static, or a script that starts the real one."""
    if not os.path.isfile(program):
        return None
    listing = subprocess.run(["ldd", program], capture_output=True, text=True).stdout
    found = re.search(r"^\s*liblammps\S* => (/.*) \(0x", listing, re.MULTILINE)
    return found[1] if found else None


def _installed_release() -> Optional[date]:
    from importlib import metadata  # it is slow to import, and seldom needed
    try:
        return date(*map(int, metadata.version("lammps").split(".")[:3]))
    except (metadata.PackageNotFoundError, TypeError, ValueError):
        return None


def _release(version: str) -> date:
    day, month, year = version.split()
    return date(int(year), _MONTHS.index(month) + 1, int(day))


def _import_from(folder: Path) -> None:
    spec = importlib.util.spec_from_file_location("lammps", folder / "__init__.py")
    assert spec and spec.loader
    sys.modules["lammps"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["lammps"])


def _module(host: _Host) -> Any:
    """The installed module if it is of the right release, and else the one in LAMMPS's source."""
    if ("lammps" not in sys.modules and host.python and Path(host.python, "core.py").is_file()
            and _installed_release() != _release(host.version)):
        _import_from(Path(host.python))
    try:
        return importlib.import_module("lammps.core")
    except ImportError as error:
        raise NotInstalled(
            f"LAMMPS's Python module cannot be imported ({error}). Install that of LAMMPS "
            f"{host.version or 'as the plugin was built for'}, with `cmake --build . --target "
            "install-python` in LAMMPS's build folder, or run `./run build` in Capillary's "
            "source folder") from None


def _check_mpi4py(library: str) -> None:
    """Two MPI libraries in one process crash it."""
    if "mpi4py.MPI" not in sys.modules:
        return
    calls = [getattr(ctypes.CDLL(path), "MPI_Init", None)
             for path in (library, sys.modules["mpi4py.MPI"].__file__)]
    if len({ctypes.cast(call, ctypes.c_void_p).value for call in calls if call}) > 1:
        raise NotInstalled(f"mpi4py uses another MPI library than {library} does. Start Python "
                           "anew without mpi4py, or install one that was built with LAMMPS's MPI")


@contextmanager
def _steered(module: Any, library: Optional[str]) -> Iterator[None]:
    """The module has no argument for its library's path, and imports any mpi4py that it finds."""
    plain_loader, hides_mpi4py = module.CDLL, "mpi4py.MPI" not in sys.modules
    if library:
        module.CDLL = lambda *_: plain_loader(library, ctypes.RTLD_GLOBAL)
    imported = sys.modules.get("mpi4py")
    if hides_mpi4py:
        sys.modules["mpi4py"] = None  # type: ignore[assignment]  # this makes an import fail
    try:
        yield
    finally:
        module.CDLL = plain_loader
        sys.modules.pop("mpi4py")
        if imported:
            sys.modules["mpi4py"] = imported


def _start(host: _Host, cmdargs: Optional[list[str]], comm: Any) -> Any:
    module, library = _module(host), _library_of(host.program)
    try:
        if library and host.mpi:
            _check_mpi4py(library)
        with _steered(module, library):
            return _subclass(module)(cmdargs=cmdargs, comm=comm)
    except OSError as error:
        raise NotInstalled(
            f"LAMMPS's shared library cannot be loaded ({error}). The plugin was built for "
            f"{host.program or 'an unknown program'}, which must still be there, and built with "
            "-DBUILD_SHARED_LIBS=on. `./run build` makes such a LAMMPS") from None
    except AttributeError as error:  # so the module reports a library of another release
        raise NotInstalled(
            f"the module {module.__file__} does not fit LAMMPS {host.version}, for which the "
            f"plugin was built ({error}). Start Python anew and do not import lammps yourself, or "
            "build the plugin for that module's LAMMPS: `./run build --lammps PROGRAM`") from None


def _check_fit(instance: Any, host: _Host, plugin: Path) -> None:
    version = instance.extract_global("lammps_version")
    if not instance.has_package("PLUGIN"):
        problem = "has no PLUGIN package"
    elif host.version and _release(host.version).strftime("%Y%m%d") != str(instance.version()):
        problem = f"is not the version {host.version}"
    elif host.mpi is not None and host.mpi != instance.has_mpi_support:
        problem = "has no MPI" if host.mpi else "has MPI"
    else:
        return
    raise NotInstalled(f"Python found LAMMPS {version}, which {problem}, unlike the one that "
                       f"{plugin} was built for. Build the plugin again, with `./run build` or "
                       "`./run build --lammps PROGRAM`")


@lru_cache(maxsize=None)
def _subclass(module: Any) -> Any:
    base: Any = module.lammps

    class Lammps(base):
        _load = ""

        def load_capillary(self, plugin: Path) -> None:
            self._load = f'plugin load """{plugin}"""'
            self.command(self._load)
            if not self.lib.lammps_has_style(self.lmp, b"pair", b"capillary"):
                raise NotInstalled(f"LAMMPS could not load {plugin}, and has printed why. Build "
                                   "the plugin again; docs/install.md lists the causes")

        def _reloading(self, text: str) -> str:
            return _CLEAR.sub(lambda line: f"{line[0]}\n{self._load}", text)

        def command(self, cmd: str) -> None:
            super().command(cmd)
            if cmd and _CLEAR.match(cmd):
                super().command(self._load)

        def commands_string(self, multicmd: str) -> None:
            super().commands_string(self._reloading(multicmd))

        def commands_list(self, cmdlist: Iterable[str]) -> None:
            self.commands_string("\n".join(cmdlist))

        def file(self, path: Union[str, "os.PathLike[str]"]) -> None:
            super().file(os.fspath(path))

        @property
        def _lammps_exception(self) -> Any:
            """LAMMPS 4 Feb 2025 keeps 100 characters, which cuts off an error's cure."""
            text = ctypes.create_string_buffer(4096)
            on_one_rank = self.lib.lammps_get_last_error_message(self.lmp, text, len(text)) == 2
            kind = module.MPIAbortException if on_one_rank else RuntimeError
            return kind(text.value.decode(errors="replace").strip())

    return Lammps


# ---- Under mpirun -------------------------------------------------------------------------------

def _finish_mpi_at_exit(instance: Any) -> None:
    """mpirun takes a program for failed if it ends without finishing MPI."""
    global _will_finish_mpi
    _open_instances.add(instance)
    if not _will_finish_mpi:
        atexit.register(_finish_mpi, instance.lib, sys.modules.get("mpi4py.MPI"))
    _will_finish_mpi = True


def _finish_mpi(library: ctypes.CDLL, mpi4py: Any) -> None:
    """If mpi4py came before the first instance, it has started MPI, and finishes it too."""
    if hasattr(sys, "last_value"):
        _give_up(mpi4py)
    elif mpi4py is None:
        for instance in list(_open_instances):
            instance.close()
        library.lammps_mpi_finalize()


def _give_up(mpi4py: Any) -> None:
    """After an exception this rank must not wait for the others, which may be waiting for it."""
    for instance in _open_instances:
        instance.opened = 0  # so that it is never closed
    if mpi4py is not None and not mpi4py.Is_finalized() and mpi4py.COMM_WORLD.size > 1:
        sys.stdout.flush()
        mpi4py.COMM_WORLD.Abort(1)
