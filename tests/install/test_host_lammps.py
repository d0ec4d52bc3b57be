# SPDX-License-Identifier: MIT
"""CMake matches the plugin to a user's LAMMPS, or says why it cannot and what to do.

Building a LAMMPS for each case would take an hour. So CMake is shown what it reads of the real
one, its help text or its CMakeCache.txt, with the one fact changed.
"""
import json
import re
import shutil
from pathlib import Path

import pytest

from building import CHECKOUT, QUICK, cached, lammps_program, program_that_prints, refusal, run

MPI_LINE = r"(?<=\nMPI v)(\d\.\d): .*"


@pytest.fixture(scope="module")
def real_help():
    return run(lammps_program(), "-h")


@pytest.fixture
def cmake(tmp_path):
    return ["cmake", "-S", CHECKOUT, "-B", tmp_path / "build", *QUICK,
            f"-DLAMMPS_SOURCE_DIR={cached('CAPILLARY_LAMMPS_SOURCE')}"]


@pytest.fixture
def program_with(real_help, tmp_path):
    """The option for a LAMMPS program in whose help a pattern is replaced."""
    def option(pattern, replacement):
        assert re.search(pattern, real_help)
        changed = re.sub(pattern, replacement, real_help)
        return f"-DLAMMPS_EXECUTABLE={program_that_prints(changed, tmp_path)}"
    return option


@pytest.fixture
def build_with(tmp_path):
    """The option for a LAMMPS build folder in which one setting is different."""
    def option(name, value):
        cache = lammps_program().parent / "CMakeCache.txt"
        if not cache.exists():
            pytest.skip("this LAMMPS is not in its build folder")
        changed, count = re.subn(rf"(?m)^({name}:\w+)=.*", rf"\1={value}", cache.read_text())
        assert count == 1
        (tmp_path / "CMakeCache.txt").write_text(changed)
        return f"-DLAMMPS_BUILD_DIR={tmp_path}"
    return option


def plugin_flags(tmp_path):
    commands = json.loads((tmp_path / "build/compile_commands.json").read_text())
    return next(entry["command"] for entry in commands
                if Path(entry["file"]).parent == CHECKOUT / "plugin")


def test_a_folder_without_the_source_is_refused(cmake, tmp_path):
    message = refusal(*cmake, f"-DLAMMPS_SOURCE_DIR={tmp_path}")
    assert "no src/lammpsplugin.h" in message and "give the source tree" in message


def test_a_build_folder_tells_where_its_source_is(cmake, build_with, tmp_path):
    run(*cmake, "-DLAMMPS_SOURCE_DIR=", build_with("PKG_PLUGIN", "ON"))
    assert f"{cached('CAPILLARY_LAMMPS_SOURCE')}/src" in plugin_flags(tmp_path)


@pytest.mark.parametrize("option, remedy", [
    ("-DLAMMPS_EXECUTABLE=/nonexistent", "Give the full path"),
    ("-DLAMMPS_BUILD_DIR=/nonexistent", "Give the folder with LAMMPS's CMakeCache.txt"),
    ("-DLAMMPS_SIZES=huge", "must be smallbig, bigbig or smallsmall"),
])
def test_a_wrong_option_is_named(cmake, option, remedy):
    message = refusal(*cmake, option)
    assert option.split("=")[1] in message and remedy in message


def test_another_version_is_refused(cmake, program_with):
    message = refusal(*cmake, program_with(r"(?<=Simulator - ).*", "29 Aug 2024 - Update 1"))
    assert "set LAMMPS_SOURCE_DIR to the source of 29 Aug 2024" in message


def test_another_update_of_the_version_gets_a_warning(cmake, program_with):
    output = " ".join(run(*cmake, program_with(r"(Simulator - \d+ \w+ \d+).*", r"\1 - Update 99"))
                      .split())
    assert re.search("CMake Warning.* set LAMMPS_SOURCE_DIR to the source of .* Update 99", output)


def test_a_program_without_the_plugin_package_is_refused(cmake, program_with):
    assert "-DPKG_PLUGIN=on" in refusal(*cmake, program_with(r"\bPLUGIN ", ""))


def test_a_build_without_the_plugin_package_is_refused(cmake, build_with):
    assert "-DPKG_PLUGIN=on" in refusal(*cmake, build_with("PKG_PLUGIN", "OFF"))


def test_a_static_build_gets_a_warning(cmake, build_with):
    output = run(*cmake, build_with("BUILD_SHARED_LIBS", "OFF"))
    assert "CMake Warning" in output and "-DBUILD_SHARED_LIBS=on" in output


def test_a_static_program_that_hides_its_symbols_is_refused(cmake, real_help, tmp_path):
    (tmp_path / "lmp.cpp").write_text(f'#include <iostream>\nint main() {{ '
                                      f'std::cout << R"help({real_help})help"; }}\n')
    run("c++", "lmp.cpp", "-o", "lmp", cwd=tmp_path)
    assert "-DBUILD_SHARED_LIBS=on" in refusal(*cmake, f"-DLAMMPS_EXECUTABLE={tmp_path}/lmp")


def test_the_integer_sizes_are_followed_and_cannot_be_contradicted(cmake, program_with, tmp_path):
    bigbig = program_with(r"-DLAMMPS_(SMALL|BIG)BIG", "-DLAMMPS_BIGBIG")
    run(*cmake, bigbig)
    assert "-DLAMMPS_BIGBIG" in plugin_flags(tmp_path)
    assert "Set -DLAMMPS_SIZES=bigbig" in refusal(*cmake, bigbig, "-DLAMMPS_SIZES=smallbig")


def test_a_lammps_without_mpi_is_followed_and_cannot_be_contradicted(cmake, program_with, tmp_path):
    serial = program_with(MPI_LINE, r"\1: LAMMPS MPI STUBS for LAMMPS version 4 Feb 2025")
    run(*cmake, serial)
    assert "/STUBS" in plugin_flags(tmp_path) and not (tmp_path / "build/mpirun").exists()
    assert "Set -DLAMMPS_MPI=off" in refusal(*cmake, serial, "-DLAMMPS_MPI=on")


def test_an_mpi_of_the_other_family_is_refused(cmake, program_with):
    ours_is_open_mpi = "OPEN_MPI" in run("mpicxx", "-E", "-dM", "-include", "mpi.h", "-x", "c++",
                                         "/dev/null")
    other = "MPICH Version: 4.0.2" if ours_is_open_mpi else "Open MPI v4.1.4"
    message = refusal(*cmake, program_with(MPI_LINE, rf"\1: {other}"))
    assert other in message and "-DMPI_CXX_COMPILER" in message


def test_the_mpi_beside_the_program_goes_before_that_on_the_path(cmake, real_help, tmp_path):
    for name in ("mpicxx", "mpirun"):
        (tmp_path / name).write_text(f'#!/bin/sh\nexec "{shutil.which(name)}" "$@"\n')
        (tmp_path / name).chmod(0o755)
    output = run(*cmake, f"-DLAMMPS_EXECUTABLE={program_that_prints(real_help, tmp_path)}")
    assert f"({tmp_path}/mpicxx)" in output
    assert f'"{tmp_path}/mpirun"' in (tmp_path / "build/mpirun").read_text()


def test_the_cxx_standard_is_followed(cmake, program_with, tmp_path):
    run(*cmake, program_with(r"standard: C\+\+\d+", "standard: C++20"))
    assert re.search(r"-std=c\+\+2[0a]", plugin_flags(tmp_path))


def test_a_program_that_cannot_start_here_gets_a_warning(cmake, program_with):
    output = run(*cmake, program_with(r"(?s).+", "MPI_Init failed"))
    assert "cannot be checked" in " ".join(output.split())
