# SPDX-License-Identifier: MIT
"""The libraries can be linked into any program without a clash of names."""
import re

from building import BUILD, HEADER, VERSION, run


def defined_symbols(path, *options):
    listing = run("nm", "--defined-only", "--extern-only", *options, path)
    return set(re.findall(r"^[0-9a-f]+ \w (\S+)$", listing, re.M))


def dynamic_entries(path, kind):
    return re.findall(rf"\({kind}\).*\[(.*)\]", run("readelf", "--dynamic", path))


def test_the_shared_library_exports_the_header_and_nothing_else():
    declared = set(re.findall(r"^CAPILLARY_API[^(;]*?(\w+)\(", HEADER, re.M))
    assert "capillary_evaluate" in declared
    assert defined_symbols(BUILD / "libcapillary.so", "--dynamic") == declared


def test_every_symbol_of_the_static_library_has_the_prefix():
    symbols = defined_symbols(BUILD / "libcapillary.a")
    assert "capillary_evaluate" in symbols
    assert [name for name in symbols if not name.startswith("capillary_")] == []


def test_the_shared_library_is_versioned_and_needs_only_the_c_library():
    library = BUILD / f"libcapillary.so.{VERSION}"
    assert dynamic_entries(library, "SONAME") == [f"libcapillary.so.{VERSION.split('.')[0]}"]
    assert {name.split(".")[0] for name in dynamic_entries(library, "NEEDED")} <= {"libc", "libm"}


def test_the_plugin_exports_only_its_entry_point_and_carries_the_core():
    plugin = BUILD / "capillaryplugin.so"
    assert defined_symbols(plugin, "--dynamic") == {"lammpsplugin_init"}
    assert not any("capillary" in name for name in dynamic_entries(plugin, "NEEDED"))
