"""Walls bound the cells and feel their pull, and the pores' forces balance and make a stress."""

import numpy as np
import pytest

from .checks import assert_close, assert_ledger_closes
from .harness import ON_1_AND_3_RANKS
from .scenes import GLIDE, Sphere, crystal
from .slurries import (CONTACT, DT, SETTLE, WATCH, WET_FLOOR, assert_same_pores, bulk,
                       cell_volumes, grains, granular_pores, laguerre_volumes, layer, place, pores,
                       run)

WALL_FORCES = " ".join(f"f_wall[{k}]" for k in range(1, 7))
MIDDLE = np.array([7.35, 7.35, 7.35])


def force_on_wall(frame):
    return np.reshape([frame.thermo[name] for name in WALL_FORCES.split()], (2, 3)).sum(axis=0)


def planes(low, high, axes):
    return lambda x: [np.where(np.arange(3) == axis, at, x) for axis in axes for at in (low, high)]


def round_wall(radius, axes, middle=MIDDLE):
    """A curved wall cuts each cell along its tangent plane."""
    def nearest(x):
        outwards = (x - middle) * axes
        return [x - outwards + radius * outwards / np.linalg.norm(outwards)]
    return nearest


def vessel(shape):
    """Grains that fill a vessel, and its wall. Planes and the cylinder leave periodic axes."""
    spheres, box = grains((7, 7, 7))
    if shape == "sphere":
        spheres = [s for s in spheres if np.linalg.norm(s.x - MIDDLE) < 5.4]
        return place(spheres, box, "f f f"), "region pot sphere 7.35 7.35 7.35 6 units box"
    if shape == "cylinder":
        spheres = [s for s in spheres if np.linalg.norm((s.x - MIDDLE)[:2]) < 5.4]
        return place(spheres, box, "f f p"), "region pot cylinder z 7.35 7.35 6 INF INF units box"
    spheres = [s for s in spheres if abs(s.x - MIDDLE).max() < 5]
    return place(spheres, box, "f f f"), "region pot block 2.1 12.6 2.1 12.6 2.1 12.6 units box"


@pytest.mark.parametrize("volume, ranks", [(0.005, 1), (0, 3)])
@pytest.mark.parametrize("shape", ["block", "cylinder", "sphere"])
def test_a_moving_region_bounds_the_cells_and_feels_their_pull(lmp, shape, volume, ranks):
    start, region = vessel(shape)
    frames = run(lmp, f"""
        {start}{pores("3.2 saturation 1 suction 9")}{WATCH}
        variable shift equal 0.002*step
        {region} move v_shift NULL NULL
        fix wall all wall/capillary 1 20 {volume} region pot
        record 50 10
    """, ranks, thermo=WALL_FORCES).frames
    shift = np.array([0.1, 0, 0])
    walls = {"block": lambda x: [point + shift for point in planes(2.1, 12.6, range(3))(x - shift)],
             "cylinder": round_wall(6, (1, 1, 0), MIDDLE + shift),
             "sphere": round_wall(6, (1, 1, 1), MIDDLE + shift)}[shape]
    # Two cells at a curved wall have different tangent planes, and only one cuts their shared face.
    assert_close(cell_volumes(frames[-1]), laguerre_volumes(frames[-1], walls),
                 1e-10 if shape == "block" else 0.1)
    assert (frames[-1].atoms["c_saturation"] == 1).all()
    for frame in frames:
        assert abs(force_on_wall(frame) + frame.forces.sum(axis=0)).max() < 1e-10
    assert_ledger_closes(*frames)


@pytest.mark.parametrize("volume, ranks", [(0, 1), (0.005, 3)])
def test_planes_bound_the_cells_on_every_step_and_feel_the_suction(lmp, volume, ranks):
    """The slit is full, so each plane feels the suction on all of its area."""
    spheres, box = grains()
    raised = [s._replace(x=s.x + (0, 0, 1)) for s in spheres]
    frames = run(lmp, f"""
        {place(raised, box + (0, 0, 2), "p p f")}{pores("2.4 saturation 1 suction 2")}{WATCH}
        fix wall all wall/capillary 1 20 {volume} zplane 1 9.4 wiggle z 0.05 2
        record 50 1
    """, ranks, thermo=WALL_FORCES).frames
    pull = 2 * box[0] * box[1]
    for frame in frames:
        assert_close(cell_volumes(frame).sum(), box.prod(), 1e-12)
        assert_close([frame.thermo[name] for name in WALL_FORCES.split()],
                     [0, 0, pull, 0, 0, -pull], 1e-12)
        assert abs(frame.forces.sum(axis=0)).max() < 1e-10
    expected = laguerre_volumes(frames[-1], planes(1.1, 9.5, [2]))
    assert_close(cell_volumes(frames[-1]), expected, 1e-10)
    stale = laguerre_volumes(frames[-2], planes(*np.add([1, 9.4], wiggle(49)), [2]))
    assert_close(cell_volumes(frames[-2]), stale, 1e-4)


def wiggle(step):
    return 0.05 * (1 - np.cos(np.pi * step * DT))


@pytest.mark.parametrize("wall", ["zplane 5 NULL", "region ball"])
def test_a_lone_drop_on_a_wall_is_a_ball_less_a_cap(lmp, wall):
    """Suction acts on the wetted disc, and surface tension on its rim, as on a sphere's zone."""
    envelope, height, suction = 2.0, 1.2, 0.1
    frame = run(lmp, f"""
        {place([Sphere((10, 10, 5 + height))], (20, 20, 20), "f f f")}
        {pores(f"{envelope} saturation 1 suction {suction}")}{WATCH}
        region ball sphere 10 10 2 3 side out units box
        fix wall all wall/capillary 1 20 0 {wall}
        record 0
    """, thermo=WALL_FORCES).last
    depth = envelope - height
    cap = np.pi * depth ** 2 * (3 * envelope - depth) / 3
    assert_close(cell_volumes(frame), 4 / 3 * np.pi * envelope ** 3 - cap, 1e-12)
    pull = suction * np.pi * (envelope ** 2 - height ** 2) + 2 * np.pi * envelope
    assert_close(force_on_wall(frame), [0, 0, pull], 1e-12)
    assert_close(frame.forces, [[0, 0, -pull]], 1e-12)


@pytest.mark.parametrize("shape", ["cylinder", "sphere"])
def test_a_slurry_in_a_narrow_round_vessel_dries_calmly(lmp, shape):
    start, region = vessel(shape)
    frames = run(lmp, f"""
        {start}{granular_pores("2.2 saturation 1 evaporation 0.1 residual 0.005")}{SETTLE}{WATCH}
        {region.replace(" 6 ", " 6.4 ")}
        region top block INF INF INF INF 11 INF units box
        delete_atoms region top
        fix base all wall/gran/region granular {CONTACT} region pot
        fix wall all wall/capillary 1 20 0.005 region pot
        record 1500 100
    """).frames
    assert_ledger_closes(*frames)
    assert frames[-1].ledger.evaporated > 0.5 * frames[-1].ledger.supplied
    assert max(abs(frame.atoms["vx vy vz"]).max() for frame in frames[2:]) < 1.5


def test_a_turning_drum_gives_one_result_on_any_ranks_and_over_a_restart(lmp):
    start, region = vessel("block")
    commands = f"""
        {pores("2.4 saturation 0.9 evaporation 0.5 seepage 0.05")}{WATCH}
        variable angle equal 0.0005*step
        {region} rotate v_angle 7.35 7.35 7.35 0 0 1
        fix wall all wall/capillary 1 20 0.005 region pot
    """
    whole = run(lmp, start + commands + "record 70").last
    lmp.run(start + commands + "run 37\nwrite_restart half", 3)
    again = run(lmp, f"read_restart half\n{commands}record 33", 2).last
    assert_same_pores(again, whole)


def test_a_dry_wall_on_a_periodic_boundary_warns_as_it_bounds_the_cells(lmp):
    result = lmp.run(f"""
        {bulk()}{pores("2.2 saturation 1")}
        region all block EDGE EDGE INF INF INF INF
        fix wall all wall/capillary 1 20 0 region all
        run 0
    """)
    assert len(result.warnings("closed face on a periodic boundary")) == 1


# ---- Balance and stress -------------------------------------------------------------------------

@ON_1_AND_3_RANKS
def test_a_free_cluster_at_rest_feels_no_net_force_or_torque(lmp, ranks):
    spheres, box = grains()
    cluster = place([sphere._replace(x=sphere.x + 5) for sphere in spheres], box + 10, "f f f")
    frame = run(lmp, f"""
        {cluster}{pores("2.2 saturation 1 evaporation 0.5 seepage 0.5")}{WATCH}
        record 100
    """, ranks).last
    assert np.ptp(frame.atoms["c_suction"]) > 0.5 and abs(frame.forces).max() > 1
    assert abs(frame.forces.sum(axis=0)).max() < 1e-10
    assert abs(np.cross(frame.atoms["x y z"], frame.forces).sum(axis=0)).max() < 1e-10
    assert not frame.atoms["tqx tqy tqz"].any()


STRESS = "compute all all pressure NULL pair\ncompute each all stress/atom NULL pair\n"
TOTAL, EACH = (" ".join(f"c_{name}[{k}]" for k in range(1, 7)) for name in ("all", "each"))


def stresses(lmp, script, ranks):
    """The last frame, and its virial in all and for each particle, positive in tension."""
    frame = lmp.run(script.replace("record", STRESS + "record"), ranks, thermo=TOTAL,
                    atoms=EACH).last
    total = [-frame.thermo[name] * np.linalg.det(frame.cell) for name in TOTAL.split()]
    return frame, np.array(total), frame.atoms[EACH]


@ON_1_AND_3_RANKS
def test_a_full_box_under_suction_has_that_stress_and_no_forces(lmp, ranks, newton):
    """The liquid does the work -p dV, and the box's volume depends on no particle's place."""
    script = bulk(newton=newton, tilt=2.0) + pores("2.3 saturation 1 suction 3") + "record 1"
    frame, total, each = stresses(lmp, script, ranks)
    assert_close(total, 3 * np.linalg.det(frame.cell) * np.array([1, 1, 1, 0, 0, 0]), 1e-10)
    assert_close(each.sum(axis=0), total, 1e-10)
    assert abs(frame.forces).max() < 1e-10


def test_each_grain_of_a_lattice_has_the_stress_of_its_cell(lmp):
    script = crystal(dt=DT) + pores("1.9 saturation 1 suction 3") + "record 1"
    assert_close(stresses(lmp, script, 1)[2], [[3 * 8] * 3 + [0] * 3] * 64, 1e-10)


@ON_1_AND_3_RANKS
def test_the_virial_of_a_draining_cluster_is_the_moment_of_its_forces(lmp, ranks, newton):
    spheres, box = grains(speed=0.08)
    moved = [sphere._replace(x=sphere.x + 5) for sphere in spheres]
    liquid = pores("2.2 saturation 1 evaporation 0.5 seepage 0.05 submerged 0.3")
    script = place(moved, box + 10, "f f f", newton=newton) + liquid + GLIDE + "record 60"
    frame, total, each = stresses(lmp, script, ranks)
    moment = -frame.atoms["x y z"].T @ frame.forces
    assert_close(total, moment[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]], 1e-10)
    assert_close(each.sum(axis=0), total, 1e-10)


@ON_1_AND_3_RANKS
def test_a_floor_feels_all_that_a_draining_layer_does(lmp, ranks, newton):
    liquid = pores("2.2 saturation 1 evaporation 0.5 seepage 0.05 submerged 0.3")
    floor = WET_FLOOR.replace("floor", "wall")
    frames = lmp.run(layer(speed=0.08, newton=newton) + liquid + floor + GLIDE + "record 60 12",
                     ranks, thermo=WALL_FORCES).frames
    assert force_on_wall(frames[-1])[2] > 10
    for frame in frames[1:]:
        assert_close(frame.forces.sum(axis=0), -force_on_wall(frame), 1e-10)
