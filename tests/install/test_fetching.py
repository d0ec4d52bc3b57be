# SPDX-License-Identifier: MIT
"""CMake fetches the source of an installed LAMMPS by its tag, or says how to do without.

Other releases are shown to CMake as the real program's help with another version in it, and come
from a repository whose releases are a few lines each. test_run.py takes the whole route for real.
"""
import re
import shutil

import pytest

from building import (CHECKOUT, QUICK, commit_all, lammps_program, program_that_prints, refusal,
                      run)

# What src/version.h says under each tag. The last is mislabelled.
RELEASES = {"patch_2Apr2025": ("2 Apr 2025", None),
            "stable_22Jul2025": ("22 Jul 2025", None),
            "stable_22Jul2025_update1": ("22 Jul 2025", "Update 1"),
            "stable_22Jul2025_update10": ("22 Jul 2025", "Update 10"),
            "patch_10Sep2025": ("10 Sep 2025", "Development")}


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lammps")
    for name in ("src/lammpsplugin.h", "src/STUBS/mpi.h", "third_party/json.hpp", "examples/in.lj"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    for tag, (version, update) in RELEASES.items():
        (folder / "src/version.h").write_text(
            f'#define LAMMPS_VERSION "{version}"\n'
            + (f'#define LAMMPS_UPDATE "{update}"\n' if update else ""))
        commit_all(folder, tag)
    return folder


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    """One folder for all cases, as when a user's LAMMPS is updated."""
    return tmp_path_factory.mktemp("build")


@pytest.fixture(scope="module")
def serial_help():
    """Without MPI, which CMake takes seconds to find."""
    return re.sub(r"(\nMPI v\d\.\d): .*", r"\1: LAMMPS MPI STUBS", run(lammps_program(), "-h"))


@pytest.fixture
def cmake_for(serial_help, repository, build, tmp_path):
    def command(release):
        its_help = re.sub(r"(?<=Simulator - ).*", release, serial_help)
        program = program_that_prints(its_help, tmp_path)
        return ["cmake", "-S", CHECKOUT, "-B", build, *QUICK, f"-DLAMMPS_EXECUTABLE={program}",
                "-DLAMMPS_SOURCE_DIR=", f"-DCAPILLARY_LAMMPS_GIT={repository.as_uri()}",
                f"-DCAPILLARY_CACHE={tmp_path}/cache"]
    return command


def source_in_use(build):
    return re.search(r"-isystem (\S+)/src ", (build / "compile_commands.json").read_text())[1]


@pytest.mark.parametrize("release, tag", [
    ("2 Apr 2025", "patch_2Apr2025"),
    ("22 Jul 2025", "stable_22Jul2025"),
    ("22 Jul 2025 - Update 1", "stable_22Jul2025_update1"),
])
def test_the_tag_of_the_programs_release_is_fetched(cmake_for, repository, build, tmp_path,
                                                    release, tag):
    run(*cmake_for(release))
    source = source_in_use(build)
    assert source.startswith(f"{tmp_path}/cache/")
    assert run("cat", f"{source}/src/version.h") == run("git", "-C", repository, "show",
                                                        f"{tag}:src/version.h")
    assert run("ls", "-A", source).split() == ["src", "third_party"]


def test_a_source_is_fetched_once_and_only_when_whole(cmake_for, tmp_path):
    (tmp_path / "cache/lammps-sources/2Apr2025.partial/src").mkdir(parents=True)
    assert "Fetching" in run(*cmake_for("2 Apr 2025"))
    assert "Fetching" not in run(*cmake_for("2 Apr 2025"), "-DCAPILLARY_LAMMPS_GIT=/nonexistent")


def test_without_the_repository_the_advice_can_be_followed(cmake_for, repository, build, tmp_path):
    offline = [*cmake_for("22 Jul 2025 - Update 1"), f"-DCAPILLARY_LAMMPS_GIT={tmp_path}/none"]
    message = refusal(*offline)
    assert f"could not be fetched from {tmp_path}/none" in message
    tag = re.search(r"Download the tag (\w+)", message)[1]
    option = re.search(r"(-D\w+)=/path/to/", message)[1]

    run("git", "clone", "--branch", tag, repository, tmp_path / "by-hand")
    assert "CMake Warning" not in run(*offline, f"{option}={tmp_path}/by-hand")
    assert source_in_use(build) == f"{tmp_path}/by-hand"


@pytest.mark.parametrize("release, cause, cure", [
    ("22 Jul 2025 - Update 2", "no tag of this release", "tag stable_22Jul2025_update2"),
    ("10 Sep 2025", "holds 10 Sep 2025 - Development", "tag patch_10Sep2025"),
    ("2 Apr 2025 - Development", "between two releases", "-DLAMMPS_SOURCE_DIR="),
    ("22 Jul 2025 - Maintenance", "between two releases", "-DLAMMPS_SOURCE_DIR="),
    ("19 Nov 2024", "needs 4 Feb 2025 or later", "Install a newer one"),
    ("", "version of this LAMMPS is unknown", "-DLAMMPS_SOURCE_DIR="),
])
def test_no_other_source_is_taken_for_the_right_one(cmake_for, tmp_path, release, cause, cure):
    message = refusal(*cmake_for(release))
    assert cause in message and cure in message
    assert not list(tmp_path.glob("cache/**/version.h"))


def test_without_git_the_tag_is_named(cmake_for, build):
    message = refusal(*cmake_for("2 Apr 2025"), "-DCMAKE_DISABLE_FIND_PACKAGE_Git=on")
    shutil.rmtree(build)  # it remembers that option
    assert "git is not installed" in message and "tag patch_2Apr2025" in message
