# SPDX-License-Identifier: MIT
"""Reads the includes, and holds them to the layers of docs/architecture.md."""
import re

import pytest

from building import CHECKOUT

CORE, PLUGIN = CHECKOUT / "core", CHECKOUT / "plugin"

# From the top down. A file may include its own layer and those after it. "" is the folder itself.
CORE_LAYERS = ["text", "step", "processes", "network", "state", "liquid", "", "laws", "kernel",
               "surrogate", "solver", "table", "include"]
PLUGIN_LAYERS = ["", "styles", "input", "host", "compat"]

# The record of a model and the paper's coefficients, which the kernels and the solver share with
# the laws. They count as the lowest layer but for the public headers.
SHARED_HEADERS = {CORE / "laws/law.h", CORE / "laws/paper.h"}

C_LIBRARY = {f"{name}.h" for name in """assert complex ctype errno fenv float inttypes limits math
    setjmp stdalign stdarg stdbool stddef stdint stdio stdlib string""".split()}
INTRINSICS = {"arm_neon.h", "emmintrin.h", "immintrin.h"}


def sources(folder):
    found = sorted(path for path in folder.rglob("*") if path.suffix in (".c", ".cpp", ".h"))
    assert found, folder
    return found


def includes(folder):
    """Yields each source, the name that it includes, and our file of that name or else None."""
    for source in sources(folder):
        for name in re.findall(r'^\s*#\s*include\s*["<](.+?)[">]', source.read_text(), re.M):
            places = [root / name for root in (source.parent, folder, CORE / "include", CORE)]
            yield source, name, next((path.resolve() for path in places if path.is_file()), None)


def depth(path, root, layers):
    if path in SHARED_HEADERS:
        return layers.index("include") - 0.5
    folders = path.relative_to(root).parts[:-1]
    layer = folders[0] if folders else ""
    assert layer in layers, f"{path} is in no layer; give its folder a place in this test"
    return layers.index(layer)


@pytest.mark.parametrize("root, layers", [(CORE, CORE_LAYERS), (PLUGIN, PLUGIN_LAYERS)],
                         ids=["core", "plugin"])
def test_includes_point_down(root, layers):
    inner = [(source, header) for source, _, header in includes(root)
             if header and root in header.parents]
    assert inner
    assert [(source, header) for source, header in inner
            if depth(header, root, layers) < depth(source, root, layers)] == []


@pytest.mark.parametrize("folder", ["plugin", "tools", "examples"])
def test_users_of_the_core_include_only_its_public_headers(folder):
    of_core = [(source, header) for source, _, header in includes(CHECKOUT / folder)
               if header and CORE in header.parents]
    assert of_core
    assert [(source, header) for source, header in of_core
            if header.parent != CORE / "include"] == []


def test_the_core_includes_only_itself_and_the_c_library():
    """So it has neither MPI nor LAMMPS."""
    assert [(source, name) for source, name, header in includes(CORE)
            if not (CORE in header.parents if header else name in C_LIBRARY | INTRINSICS)] == []


def test_the_core_has_at_least_twice_the_lines_of_the_plugin():
    core, plugin = (sum(len(path.read_text().splitlines()) for path in sources(folder))
                    for folder in (CORE, PLUGIN))
    assert core >= 2 * plugin
