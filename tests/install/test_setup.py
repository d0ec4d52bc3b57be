# SPDX-License-Identifier: MIT
"""./run's set-up survives interruptions and rivals, and explains what it cannot do.

The steps run for real, in a scratch cache, on a source tree of a few lines that has the layout
and the targets of LAMMPS's.
"""
import os
import signal
import subprocess
import time

import pytest

from building import CHECKOUT, attempt, commit_all, refusal, run

# While the file `hold` exists, the build stops between the library and the program.
PROJECT = """
cmake_minimum_required(VERSION 3.20)
project(lammps C)
add_library(lammps SHARED main.c)
set_target_properties(lammps PROPERTIES SOVERSION 0)
add_custom_target(pause COMMAND sh ${PROJECT_SOURCE_DIR}/pause.sh DEPENDS lammps)
add_executable(lmp main.c)
add_dependencies(lmp pause)
if(PKG_TALLY)
  target_compile_definitions(lmp PRIVATE TALLY)
endif()
"""
MAIN = "int main(void) {\n#ifdef TALLY\nreturn 0;\n#endif\nreturn 1; }\n"  # fails without TALLY
PAUSE = 'touch "$SCRATCH/paused"; while [ -e "$SCRATCH/hold" ]; do sleep 0.05; done\n'

# Not being on Debian keeps apt, and so the network, out of it.
SET_UP = """
set -euo pipefail
for part in common packages lammps; do source "$ROOT/tools/setup/$part.sh"; done
on_debian() { false; }
"""


@pytest.fixture
def variables(tmp_path):
    repository = tmp_path / "lammps"
    for name, text in {"cmake/CMakeLists.txt": PROJECT, "cmake/pause.sh": PAUSE,
                       "cmake/main.c": MAIN, "src/lammpsplugin.h": "",
                       "src/version.h": '#define LAMMPS_VERSION "4 Feb 2025"\n'}.items():
        (repository / name).parent.mkdir(parents=True, exist_ok=True)
        (repository / name).write_text(text)
    commit_all(repository, "patch_4Feb2025")
    return {"ROOT": str(CHECKOUT), "SCRATCH": str(tmp_path),
            "CAPILLARY_CACHE": str(tmp_path / "cache"), "CAPILLARY_LAMMPS_GIT": repository.as_uri()}


@pytest.fixture
def lammps(tmp_path):
    return tmp_path / "cache/lammps-4Feb2025"


def step(command):
    return ["bash", "-c", SET_UP + command]


def start(variables):
    return subprocess.Popen(step("need_lammps"), env={**os.environ, **variables}, text=True,
                            stdout=subprocess.PIPE, start_new_session=True)


@pytest.fixture
def paused(variables, tmp_path):
    """A set-up that is in the middle of building."""
    (tmp_path / "hold").touch()
    process = start(variables)
    while not (tmp_path / "paused").exists():
        assert process.poll() is None
        time.sleep(0.05)
    yield process
    (tmp_path / "hold").unlink(missing_ok=True)
    process.communicate()


def test_a_finished_set_up_is_used_as_it_is(variables, lammps):
    assert "100%" in run(*step("need_lammps"), **variables)
    run(lammps / "build/lmp")
    assert run(*step("need_lammps"), **variables) == ""


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_build_goes_on_where_it_stopped(paused, variables, lammps, tmp_path, how):
    os.killpg(paused.pid, how)
    assert paused.wait() != 0
    (tmp_path / "hold").unlink()
    library = lammps / "build/liblammps.so.0"
    built_at = library.stat().st_mtime_ns
    (lammps / "build/lmp").touch(0o755)  # as if the linker had just begun

    assert "Resuming" in run(*step("need_lammps"), **variables)
    run(lammps / "build/lmp")
    assert library.stat().st_mtime_ns == built_at


def test_a_second_set_up_waits_for_the_first(paused, variables, tmp_path):
    second = start(variables)
    assert "Waiting for another ./run" in second.stdout.readline()
    (tmp_path / "hold").unlink()
    assert second.communicate()[0] == ""
    assert (paused.wait(), second.returncode) == (0, 0)


def test_broken_downloads_are_not_used(variables, lammps):
    (lammps / "source.partial/src").mkdir(parents=True)
    (lammps.parent / "lammps_20250204+dfsg.1.orig.tar.xz").write_text("half of it")
    assert "checksum is wrong" in run(*step("need_lammps"), **variables)
    run(lammps / "build/lmp")


def test_a_moved_cache_is_built_again(variables, tmp_path):
    run(*step("need_lammps"), **variables)
    variables["CAPILLARY_CACHE"] = (tmp_path / "cache").rename(tmp_path / "moved")
    assert "Building LAMMPS" in run(*step("need_lammps"), **variables)


def build_as_release_0_1_0(variables, lammps):
    options = ("-DCMAKE_BUILD_TYPE=Release -DBUILD_SHARED_LIBS=on -DBUILD_MPI=on -DBUILD_OMP=on "
               "-DPKG_PLUGIN=on -DPKG_GRANULAR=on -DPKG_RIGID=on -DPKG_OPENMP=on "
               "-DDOWNLOAD_POTENTIALS=off -DWITH_CURL=off -DWITH_FFMPEG=off -DWITH_GZIP=off "
               "-DWITH_JPEG=off -DWITH_PNG=off")
    run(*step(f"LAMMPS_OPTIONS=({options}); need_lammps"), **variables)
    refusal(lammps / "build/lmp")


def test_a_cache_with_other_options_is_built_again_once(variables, lammps):
    build_as_release_0_1_0(variables, lammps)
    output = run(*step("need_lammps"), **variables)
    assert "other options" in output and "Cloning" not in output
    run(lammps / "build/lmp")
    assert run(*step("need_lammps"), **variables) == ""


def test_an_interrupted_change_of_options_does_not_pass_for_finished(variables, lammps, tmp_path,
                                                                     request):
    build_as_release_0_1_0(variables, lammps)
    (tmp_path / "paused").unlink()
    process = request.getfixturevalue("paused")
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    (tmp_path / "hold").unlink()
    assert "Resuming" in run(*step("need_lammps"), **variables)
    run(lammps / "build/lmp")


def test_a_failed_download_says_what_to_do(variables, tmp_path):
    variables["CAPILLARY_LAMMPS_GIT"] = tmp_path / "nonexistent"
    assert f"orig.tar.xz into {tmp_path}/cache" in refusal(*step("need_lammps"), **variables)


def test_other_systems_are_told_which_packages_they_lack(variables):
    message = refusal(*step("need build plot"), **variables, CAPILLARY_PYTHON="false")
    assert "python3-matplotlib" in message and "cmake" not in message


def test_a_package_can_be_left_out_of_its_group(variables):
    message = refusal(*step("need plot -python3-scipy"), **variables, CAPILLARY_PYTHON="false")
    assert "python3-numpy" in message and "scipy" not in message


@pytest.mark.parametrize("arguments, expected", [
    (["--lammps"], "needs the LAMMPS program"),
    (["--lammps", "no-such-lmp"], "'no-such-lmp', which is no program"),
    ([f"--lammps={CHECKOUT}"], "which is no program"),
    (["--lammps", CHECKOUT / "README.md"], "which is no program"),
])
def test_a_lammps_that_is_no_program_is_refused_at_once(tmp_path, arguments, expected):
    assert expected in refusal(CHECKOUT / "run", "build", *arguments, CAPILLARY_CACHE=tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("arguments, expected", [
    ([], "usage: ./run"),
    (["tset"], "no command 'tset'"),
    (["example", "dring"], "no example 'dring'"),
])
def test_a_mistyped_command_lists_the_choices_and_sets_nothing_up(tmp_path, arguments, expected):
    message = refusal(CHECKOUT / "run", *arguments, CAPILLARY_CACHE=tmp_path / "cache")
    assert expected in message and "drying" in message
    assert not (tmp_path / "cache").exists()


def test_help_works_from_any_folder(tmp_path):
    result = attempt(CHECKOUT / "run", "--help", cwd=tmp_path)
    assert result.returncode == 0 and "example [NAME]" in result.stdout
