"""A draining layer in prescribed motion gives one result, however it is run."""

import numpy as np
import pytest

from .checks import assert_close, assert_ledger_closes
from .harness import Lammps
from .scenes import GLIDE, controls
from .slurries import (CELLS, DT, WATCH, WET_FLOOR, assert_partly_drained, assert_same_pores, bulk,
                       cell_volumes, grains, laguerre_volumes, layer, place, pores, run)

MOTION = {"speed": 0.08, "drift": (1.5, -1.1, 0)}  # the drift takes grains to other ranks
LIQUID = pores("2.2 saturation 1 evaporation 0.5 seepage 0.05 submerged 0.3")
COMMANDS = LIQUID + WET_FLOOR + GLIDE + WATCH
STEPS = 120


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    lmp = Lammps(tmp_path_factory.mktemp("unbroken"))
    result = run(lmp, layer(**MOTION) + COMMANDS + f"record {STEPS} 40")
    assert_partly_drained(result.last)
    assert_ledger_closes(*result.frames)
    return result


@pytest.mark.parametrize("ranks, newton, skin", [
    (1, "off", 0.3), (1, "on", 0.0), (4, "on", 0.3), (4, "off", 1.0), (2, "off on", 0.05)])
def test_ranks_newton_and_skin_change_nothing(lmp, unbroken, ranks, newton, skin):
    script = layer(newton=newton, skin=skin, **MOTION) + COMMANDS + f"record {STEPS} 40"
    frames = run(lmp, script, ranks).frames
    for frame, expected in zip(frames, unbroken.frames):
        assert_same_pores(frame, expected)
    assert_ledger_closes(*frames)


@pytest.mark.parametrize("commands, ranks", [
    ("run 0\nrun 0", 1),
    ("run 13\nrun 1", 1),  # this one ends on a step that builds the cells
    ("run 7 pre no post no\nrun 1 pre no\nrun 0 pre no", 1),
    ("write_restart a\nrun 5 pre no", 2),
    ("write_restart a\nwrite_restart b\nwrite_data c nocoeff", 2),
    ("restart 4 a b", 2),
    ("fix even all balance 10 0.9 shift xyz 5 1.0", 4),
    ("comm_style tiled\nfix even all balance 10 0.9 rcb", 4),
    ("change_box all triclinic", 2),
    ("displace_atoms all move 13.3 -7.1 0 units box", 2),
    ("neighbor 0.2 multi\ncomm_modify mode multi", 2),
    ("neighbor 1.0 nsq", 1),
    (LIQUID, 1),
], ids=lambda value: str(value)[:40])
def test_a_command_between_runs_changes_nothing(lmp, unbroken, commands, ranks):
    script = f"""
        {layer(**MOTION)}
        {COMMANDS}
        observe
        run 37
        {commands}
        run {STEPS - 1} upto
        record 1
    """
    assert_same_pores(run(lmp, script, ranks).last, unbroken.last)


@pytest.mark.parametrize("before, after, writing", [
    (1, 1, "run 62\nwrite_restart half"), (1, 4, "run 62\nwrite_restart half"),
    (4, 2, "run 62\nwrite_restart half"), (2, 1, "restart 62 half other\nrun 70")])
def test_a_restart_between_two_builds_changes_nothing(lmp, unbroken, before, after, writing):
    lmp.run(layer(**MOTION) + COMMANDS + writing, before)
    script = f"read_restart half\n{controls(dt=DT)}{COMMANDS}record {STEPS - 62}"
    assert_same_pores(run(lmp, script, after).last, unbroken.last)


def test_the_order_of_the_particles_changes_nothing_in_1000_steps(lmp):
    """Other IDs give the faces other holders, and sorting reorders the arrays as it goes."""
    spheres, box = grains(speed=0.01, drift=(0.3, 0.2, 0))
    order = np.random.default_rng(2).permutation(len(spheres))
    commands = COMMANDS.replace("evaporation 0.5", "evaporation 0.06") + "record 1000"
    plain, shuffled = (
        run(lmp, place(listed, box + (0, 0, 6), "p p f") + sorting + commands).last
        for listed, sorting in [(spheres, "atom_modify sort 0 0\n"),
                                ([spheres[k] for k in order], "atom_modify sort 7 1.0\n")])
    assert_partly_drained(plain)
    for name in "fx fy fz", "film", "volume", *CELLS.split():
        assert_close(shuffled.atoms[name], plain.atoms[name][order], 1e-10, name)


@pytest.mark.parametrize("remap", ["x", "v"])
def test_a_sheared_box_that_flips_gives_one_result(lmp, remap):
    """The tilt passes half of the box's length on step 60."""
    shear = f"fix shear all deform 1 xy erate 0.02 remap {remap}\n"
    commands = COMMANDS + shear

    def start(**settings):
        return layer(tilt=5.0, speed=0.08, **settings) + commands

    whole = run(lmp, start() + f"record {STEPS}")
    assert whole.first.cell[1, 0] > 0 > whole.last.cell[1, 0]
    assert_partly_drained(whole.last)
    assert_same_pores(run(lmp, start(newton="off", skin=0.8) + f"record {STEPS}", 4).last,
                      whole.last)
    split = start() + f"observe\nrun 37\nrun 40\nwrite_restart half\nrecord {STEPS - 77}"
    assert_same_pores(run(lmp, split, 2).last, whole.last)
    again = f"read_restart half\n{controls(dt=DT)}{commands}record {STEPS - 77}"
    assert_same_pores(run(lmp, again).last, whole.last)


@pytest.mark.parametrize("tilt, ranks", [(None, 1), (3.0, 4)])
def test_the_cells_of_a_periodic_box_are_laguerre_cells_and_fill_it(lmp, tilt, ranks):
    """Between two builds each face moves the same volume from one cell to the other."""
    script = bulk(0.08, tilt=tilt) + pores("2.3 saturation 1") + GLIDE + WATCH + "record 50 10"
    frames = run(lmp, script, ranks).frames
    for frame in frames:
        assert_close(cell_volumes(frame).sum(), np.linalg.det(frame.cell), 1e-12)
    assert_close(cell_volumes(frames[-1]), laguerre_volumes(frames[-1]), 1e-10)


def test_the_cells_follow_a_box_that_shrinks(lmp):
    """The box changes after the forces, so the cells have the volume of the step before."""
    squeeze = "fix squeeze all deform 1 z erate -0.01 remap x\n"
    frames = run(lmp, bulk() + pores("2.3 saturation 1") + squeeze + WATCH + "record 30 1").frames
    for before, frame in zip(frames, frames[1:]):
        assert_close(cell_volumes(frame).sum(), np.linalg.det(before.cell), 1e-12)
