# SPDX-License-Identifier: MIT
"""A C program uses the core, without LAMMPS, in each of the three usual ways."""
import csv

import pytest

from building import CHECKOUT, VERSION, refusal, run

CONSUMER = CHECKOUT / "tests/install/consumer"

# With these, a build that looked for a C++ compiler or for MPI would fail.
ONLY_C = ["-DCMAKE_CXX_COMPILER=/nonexistent", "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON"]


def check_force(program, **variables):
    with open(CHECKOUT / "tests/reference/paper_fits.csv") as table:
        row = next(row for row in csv.DictReader(table)
                   if float(row["theta_deg"]) > 0 and float(row["gap"]) > 0)
    force = run(program, row["theta_deg"], row["volume"], row["gap"], **variables)
    assert float(force) == pytest.approx(float(row["force"]), rel=1e-9)


def build_and_check(folder, *options):
    run("cmake", "-S", CONSUMER, "-B", folder, *ONLY_C, *options)
    run("cmake", "--build", folder)
    check_force(folder / "with_shared")
    check_force(folder / "with_static")


def test_find_package(package, tmp_path):
    build_and_check(tmp_path, f"-DCMAKE_PREFIX_PATH={package}", f"-DWANTED_VERSION={VERSION}")


def test_find_package_refuses_a_library_that_is_too_old(package, tmp_path):
    message = refusal("cmake", "-S", CONSUMER, "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={package}",
                      "-DWANTED_VERSION=99")
    assert f"version: {VERSION}" in message


@pytest.mark.parametrize("static", [False, True])
def test_pkg_config(package, tmp_path, static):
    def pkg_config(*options):
        return run("pkg-config", *options, "capillary",
                   PKG_CONFIG_PATH=package / "lib/pkgconfig").split()

    assert pkg_config("--modversion") == [VERSION]
    flags = pkg_config("--cflags", "--libs")
    if static:
        flags = ["-static", *pkg_config("--static", "--cflags", "--libs")]
    run("cc", "-std=c11", "-Wall", "-Wextra", "-Wpedantic", "-Werror", CONSUMER / "force.c",
        "-o", tmp_path / "force", *flags)
    check_force(tmp_path / "force", LD_LIBRARY_PATH="" if static else package / "lib")


def test_fetch_content_adds_the_core_and_nothing_else(git_url, tmp_path):
    # The other project may well have a LAMMPS_SOURCE_DIR of its own.
    build_and_check(tmp_path, f"-DCAPILLARY_GIT_URL={git_url}", "-DLAMMPS_SOURCE_DIR=/nonexistent")
    assert "CMAKE_BUILD_TYPE:STRING=\n" in (tmp_path / "CMakeCache.txt").read_text()
    built = tmp_path / "_deps/capillary-build"
    assert not (built / "capillary").exists() and not (built / "tests").exists()
    run("cmake", "--install", tmp_path, "--prefix", tmp_path / "prefix")
    assert not (tmp_path / "prefix").exists()
