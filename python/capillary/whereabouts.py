# SPDX-License-Identifier: MIT
"""Finds the compiled core and the plugin.

The package may lie in a checkout (python/capillary), in a tree from `cmake --install`
(share/capillary/python/capillary), or where pip put it, with the core inside it.
"""
import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Optional
from urllib.parse import unquote, urlparse

PACKAGE = Path(__file__).resolve().parent
CORE, PLUGIN = "libcapillary.so", "capillaryplugin.so"


class NotInstalled(RuntimeError):
    """A part is missing or does not fit the others. The message says what to do."""


def _library_folders(prefix: Path) -> list[Path]:
    return [prefix / "lib", prefix / "lib64", *sorted(prefix.glob("lib/*-linux-*"))]


def _own_folders() -> list[Path]:
    """Those whose binaries belong to this copy of the package."""
    # After `pip install -e` the package has two folders, and the binaries are in the other one.
    folders = [Path(folder) for folder in sys.modules["capillary"].__path__]
    if PACKAGE.parent.name != "python":
        return folders
    root = PACKAGE.parents[1]
    if (root / "CMakeLists.txt").is_file():
        return folders + [Path(os.environ.get("CAPILLARY_BUILD_DIR", root / "build")).resolve()]
    return folders + _library_folders(root.parent.parent)


def _checkout_given_to_pip() -> Optional[Path]:
    """pip notes the folder or the URL from which it installed a package."""
    for note in PACKAGE.parent.glob("capillary-*.dist-info/direct_url.json"):
        url = urlparse(json.loads(note.read_text())["url"])
        if url.scheme == "file" and Path(unquote(url.path), "run").is_file():
            return Path(unquote(url.path))
    return None


def _plugin_folders() -> Iterator[Path]:
    # LAMMPS loads these by itself, so no other could take their place.
    yield from map(Path, filter(None, os.environ.get("LAMMPS_PLUGIN_PATH", "").split(os.pathsep)))
    for folder in _own_folders():
        yield folder / "capillary" if folder.match("lib*") or folder.match("lib/*") else folder
    if checkout := _checkout_given_to_pip():
        yield checkout / "build"
    for prefix in (sys.prefix, os.path.expanduser("~/.local"), "/usr/local"):
        yield from (folder / "capillary" for folder in _library_folders(Path(prefix)))


def find_core() -> Path:
    folders = _own_folders()
    for folder in folders:
        if (folder / CORE).is_file():
            return folder / CORE
    raise NotInstalled(f"the compiled core, {CORE}, is not in {' or '.join(map(str, folders))}. "
                       "In Capillary's source folder, run `./run build` or `pip install .`")


def find_plugin(given: Optional[Path]) -> Path:
    """`given` is the plugin, its folder, or the prefix of an installation."""
    if given is None:
        folders = list(dict.fromkeys(_plugin_folders()))
    elif given.is_file():
        return given.resolve()
    else:
        folders = [given, *(folder / "capillary" for folder in _library_folders(given))]
    for folder in folders:
        if (folder / PLUGIN).is_file():
            return (folder / PLUGIN).resolve()
    raise NotInstalled(
        f"the LAMMPS plugin, {PLUGIN}, was not found. It has to be compiled for the LAMMPS that "
        "loads it. In Capillary's source folder, run\n"
        "    ./run build                  (or, for your own LAMMPS: ./run build --lammps PROGRAM)\n"
        f"    cmake --install build --prefix {_suggested_prefix()}\n"
        "or skip the second command, and call capillary.lammps(plugin='/path/to/build'). "
        f"It was looked for in {', '.join(map(str, folders))}")


def _suggested_prefix() -> str:
    is_own_environment = sys.prefix != "/usr" and os.access(sys.prefix, os.W_OK)
    return sys.prefix if is_own_environment else "~/.local"
