"""Solid necks as beams: their size, stiffness and strength, and the laws that they conserve."""

import numpy as np
import pytest

from .checks import assert_close
from .harness import ON_1_AND_3_RANKS, TESTS
from .scenes import Sphere, controls, lattice, on_floor, parted, scene, two_spheres, wet, words
from .solids import (AT_ONCE, CEMENT, DEPOSIT, WATCH, Beam, Solid, assert_both_ledgers_close,
                     cemented, coefficients, neck_radius, run, totals)

STRONG = Solid(1e3, 400, 100, 100)
LIGHT = {"density": 1e-6, "dt": 1.0}  # for prescribed motion, in which damping is then negligible
FLOOR = f"fix floor all wall/capillary 1 20 0.01 zplane 5 NULL solid {words(CEMENT)}\n"
KEEP_GOING = "fix glide all nve/noforce\n"


def test_the_neck_of_a_glass_bead_has_the_known_radius_and_strength(lmp):
    radius = 5e-4
    frames = run(lmp, f"""
        {two_spheres(radii=(radius, radius), units="si", density=2500, dt=1e-7)}
        {wet(AT_ONCE, f"0.072 20 {0.01 * radius ** 3} solid 1e8 4e7 1e6 1e6")}{WATCH}
        run 1
        set atom 2 vx 0.02
        {KEEP_GOING}
        record 5500 10
    """).frames
    assert frames[0].bridges["neck"] == pytest.approx([0.1746 * radius], rel=3e-4)
    assert max(frame.forces[0, 0] for frame in frames) == pytest.approx(23.9e-3, rel=0.01)
    assert totals(frames[-1]).broken == 1


@pytest.mark.parametrize("gap, radii", [(0.0, (1, 1)), (0.08, (1, 1)), (0.03, (1, 3))])
def test_the_radius_follows_from_the_solid_and_the_first_gap(lmp, gap, radii):
    frame = run(lmp, two_spheres(gap, radii) + cemented() + "record 0").last
    expected = neck_radius(gap=gap, radius=2 * radii[0] * radii[1] / sum(radii))
    assert_close(frame.bridges["neck solid volume"], [[expected, DEPOSIT, 0]], 1e-12)
    assert (frame.ledger.bridges, totals(frame).solids) == (0, 1) and not frame.forces.any()
    assert_both_ledgers_close(frame)


# What the second sphere of a pair along x does for a unit of deformation, what the first does, and
# where the load shows on the first.
MODES = {"tension": ("vx 1", "", "fx"), "shear": ("vy 1", "", "fy"),
         "bending": ("omega 0 0 0.5", "omega 0 0 -0.5", "tqz"), "twist": ("omega 1 0 0", "", "tqx")}


def motion(atom, unit, scale):
    keyword, *values = unit.split() or ["vx", "0"]
    return f"set atom {atom} {keyword} {words(scale * np.array(values, dtype=float))}\n"


@ON_1_AND_3_RANKS
@pytest.mark.parametrize("mode", MODES)
def test_a_neck_is_as_stiff_and_as_strong_as_its_beam(lmp, mode, ranks):
    second, first, column = MODES[mode]
    beam = Beam()
    rate = beam.strength[mode] / beam.stiffness[mode] / 400.5
    frames = run(lmp, parted(**LIGHT) + cemented() + motion(2, second, rate)
                 + motion(1, first, rate) + KEEP_GOING + "record 420 2", ranks).frames
    loads = np.array([frame.atoms[column][0] for frame in frames])
    assert loads[100] == pytest.approx(beam.stiffness[mode] * 200 * rate, rel=1e-3)
    assert frames[100].bridges["load"] == pytest.approx([0.5], rel=3e-3)
    assert loads.max() == pytest.approx(beam.strength[mode], rel=0.005)
    last = frames[-1]
    assert totals(last)[-2:] == (0, 1) and len(last.bridges) == 0 and loads[-1] == 0
    assert_close(last.atoms["c_crust"], DEPOSIT / 2, 1e-12)
    assert_both_ledgers_close(*frames)


@pytest.mark.parametrize("mode, unit, column", [
    ("tension", "vz -1", "fz"), ("shear", "vx 1", "fx"), ("twist", "omega 0 0 1", "tqz")])
def test_a_neck_to_a_wall_does_the_same(lmp, mode, unit, column):
    beam = Beam(neck_radius(radius=2), length=1)
    rate = beam.strength[mode] / beam.stiffness[mode] / 400.5 * (-1 if mode == "tension" else 1)
    frames = run(lmp, on_floor(0, **LIGHT) + cemented(walls=FLOOR) + motion(1, unit, rate)
                 + KEEP_GOING + "record 420 2", thermo="f_floor[1] f_floor[3]").frames
    loads = -np.array([frame.atoms[column][0] for frame in frames])
    assert loads[100] == pytest.approx(beam.stiffness[mode] * 200 * abs(rate), rel=1e-3)
    assert loads.max() == pytest.approx(beam.strength[mode], rel=0.005)
    middle = frames[100]
    assert_close([middle.thermo["f_floor[1]"], middle.thermo["f_floor[3]"]],
                 -middle.atoms["fx fz"][0], 1e-12)
    assert_close(frames[-1].atoms["c_crust"], DEPOSIT, 1e-12)
    assert_both_ledgers_close(*frames)


def test_compression_does_not_break_a_neck_and_a_broken_one_never_heals(lmp):
    result = run(lmp, parted(**LIGHT) + cemented() + f"""
        {KEEP_GOING}
        set atom 2 vx -1e-3
        record 20
        set atom 2 vx 1e-3
        run 30
        set atom 2 vx -1e-3
        record 30
    """)
    pressed, again = (frames[-1] for frames in result.runs)
    assert pressed.forces[0, 0] < -9 * Beam().strength["tension"]
    assert totals(again)[-2:] == (0, 1) and not again.forces.any()


def test_a_chain_of_necks_bends_as_a_cantilever(lmp):
    count, force, radius = 10, 1e-6, neck_radius()
    spheres = [Sphere((4 + 2 * k, 10, 10)) for k in range(count + 1)]
    last = run(lmp, scene(spheres, (30, 20, 20), dt=0.05, before="processors * 1 1") + cemented()
               + f"""
        group free id 2:{count + 1}
        group tip id {count + 1}
        fix move free nve/sphere
        fix pull tip addforce 0 {force} 0
        fix drag free viscous 0.042
        record 50000
    """).last
    length, inertia = 2 * count, np.pi * radius ** 4 / 4
    places = last.atoms["x"] - 4
    expected = force * places ** 2 * (3 * length - places) / (6 * CEMENT.young * inertia)
    assert_close(last.atoms["y"] - 10, expected, 0.005)


def clump(spin, drift):
    spheres, _ = lattice(3, 2.04, (0.99, 1.01), 0.01)
    places = np.array([sphere.x for sphere in spheres]) + 7
    motions = "".join("set atom {} vx {} vy {} vz {} omega {}\n".format(
        k, *(drift + np.cross(spin, x - places.mean(axis=0))), words(spin))
        for k, x in enumerate(places, 1))
    return [sphere._replace(x=x) for sphere, x in zip(spheres, places)], motions


def invariants(frame):
    atoms = frame.atoms
    mass, x, v, spin = atoms["mass"][:, None], atoms["xu yu zu"], atoms["vx vy vz"], atoms[
        "omegax omegay omegaz"]
    inertia = 0.4 * mass * atoms["radius"][:, None] ** 2
    return ((mass * v).sum(axis=0), (np.cross(x, mass * v) + inertia * spin).sum(axis=0),
            ((mass * v ** 2).sum() + (inertia * spin ** 2).sum()) / 2,
            np.linalg.norm(x[:, None] - x, axis=2))


@pytest.mark.parametrize("ranks, newton, steps", [(1, "on", 34000), (3, "off", 1500)])
def test_a_clump_that_spins_freely_keeps_its_shape_and_momenta(lmp, ranks, newton, steps):
    """It makes up to twenty turns about an axis that is none of its own, and is then stopped."""
    spheres, motions = clump(np.array([0.01, 0.02, 0.03]), np.array([0.01, 0, 0.004]))
    frames, (_, at_rest) = run(lmp, scene(spheres, dt=0.1, newton=newton) + cemented(STRONG) + f"""
        {motions}
        fix move all nve/sphere
        record {steps} 500
        fix drag all viscous 1
        record 1500
    """, ranks, atoms="xu yu zu").runs
    momentum, angular, energy, distances = zip(*map(invariants, frames))
    assert totals(frames[-1])[-2:] == (54, 0)
    assert_close(momentum[-1], momentum[0], 1e-11)
    assert_close(angular[-1], angular[0], 1e-10)
    assert max(energy[1:]) <= energy[0] and energy[-1] > 0.997 * energy[0]
    assert_close(distances[-1], distances[0], 1e-3)
    assert_close(invariants(at_rest)[3], distances[0], 1e-6)


def test_a_neck_rings_down_at_a_tenth_of_critical_damping(lmp):
    mass, stiffness = 4 / 3 * np.pi, Beam().stiffness["tension"]
    period = 2 * np.pi * np.sqrt(mass / 2 / stiffness)
    frames = run(lmp, parted(dt=period / 400) + cemented() + """
        set atom 2 vx 1e-3
        fix move all nve/sphere
        record 800 2
    """).frames
    stretch = np.array([frame.bridges["dist"][0] - 2 for frame in frames])
    assert stretch[200:].max() / stretch[:200].max() == pytest.approx(
        np.exp(-2 * np.pi * 0.1 / np.sqrt(0.99)), rel=0.01)


@pytest.mark.parametrize("shape, place", [("cylinder z 10 10 5 INF INF", (14, 10, 10)),
                                          ("block INF INF INF INF 9 INF", (13, 10, 10))])
def test_a_grain_cemented_to_a_turning_wall_turns_with_it(lmp, shape, place):
    rate = 0.01
    last = run(lmp, scene([Sphere(place)], boundary="f f f", dt=0.05) + f"""
        variable angle equal {rate}*(step-1)*dt*(step>0)
        region drum {shape} rotate v_angle 10 10 0 0 0 3 units box
    """ + cemented(STRONG, f"fix drum all wall/capillary 1 20 0.01 region drum solid {words(STRONG)}\n")
        + "fix move all nve/sphere\nrecord 20000").last
    turned = (place[0] - 10) * np.exp(1j * rate * 1000)
    assert_close(last.atoms["x y z"][0] - 10, [turned.real, turned.imag, 0], 5e-4)
    assert last.atoms["omegaz"][0] == pytest.approx(rate, rel=1e-3)


def test_necks_count_in_the_virial_in_pair_forces_and_in_fragments(lmp, ranks, newton):
    spheres, box = lattice()
    frame = run(lmp, scene(spheres, box, newton=newton, **LIGHT) + cemented() + """
        change_box all x scale 1.0005 remap
        compute virial all pressure NULL virial
        compute liquid_stress all capillary/atom sxx
        compute pieces all capillary/fragment
        compute pairs all pair/local force
        compute pulls all reduce sum c_pairs inputs local
        record 0
    """, ranks, thermo="c_virial[1] c_virial[2] c_pulls", atoms="c_liquid_stress c_pieces").last
    tension = Beam().stiffness["tension"] * 0.001
    assert frame.thermo["c_virial[1]"] == pytest.approx(-tension / 4, rel=1e-9)
    assert abs(frame.thermo["c_virial[2]"]) < 1e-9 * tension
    assert_close(frame.atoms["c_liquid_stress"], tension * 2.001, 1e-9)
    assert frame.thermo["c_pulls"] == pytest.approx(-64 * tension, rel=1e-9)
    assert (frame.atoms["c_pieces"] == 1).all()


def test_a_time_step_that_is_too_long_for_a_neck_is_warned_of(lmp):
    period = np.sqrt(4 / 3 * np.pi / Beam().stiffness["tension"])
    long, short = (run(lmp, parted(dt=share * period) + cemented() + "record 0", 3)
                   for share in (1, 0.2))
    assert long.warnings("too long for the stiffest solid neck") and short.warnings() == []


def test_a_stretchy_neck_outlasts_the_liquid_s_reach_and_a_restart(lmp):
    soft = Solid(10, 4, 2, 2)
    run(lmp, parted(skin=0.01, **LIGHT) + cemented(soft) + f"""
        set atom 2 vx 0.01
        {KEEP_GOING}
        run 35
        write_restart stretched
    """, 3)
    frames = run(lmp, f"read_restart stretched\n{controls(0.01)}{WATCH}{KEEP_GOING}record 6 2").frames
    assert [totals(frame).solids for frame in frames] == [1, 1, 1, 0]
    assert frames[2].bridges["load"] == pytest.approx([0.39 / 0.4], rel=1e-9)


@pytest.mark.parametrize("then", ["", f"read_capillary {TESTS}/restart/necks.txt\n"])
def test_the_stored_necks_open_whole(lmp, then):
    """tests/restart/in.necks says what they are."""
    last = run(lmp, f"""
        read_restart {TESTS}/restart/necks.restart
        {controls()}
        fix floor first wall/capillary 1 20 0.01 zplane 0 NULL solid 1000 400 10 10
        region last sphere 12 10 1 0.5
        fix spray all capillary/spray 1e-3 region last
        {WATCH}{then}
        record 0
    """, thermo="f_spray").last
    assert last.keys == [(1, 0, 1001), (1, 2, 0), (2, 3, 0)]
    wet_neck = neck_radius(DEPOSIT - 0.01 * 1e-3)
    assert_close(last.bridges["neck"], [neck_radius(radius=2), neck_radius(), wet_neck], 1e-12)
    assert_close(last.bridges["volume"], [0, 0, 1e-3], 1e-12)
    assert_close(last.bridges["load"], [0, 0, 1000 * 0.004 / 2 / 10], 1e-9)
    assert_close([last.thermo["f_spray"], last.films[2]], [4e-3, 3e-3], 1e-12)
    assert_both_ledgers_close(last)


@pytest.mark.parametrize("change", ["pair_coeff * * 1 20 0.01",
                                    f"pair_coeff * * {coefficients(liquid='1 20 0')}",
                                    "group one id 1\ndisplace_atoms one move -3 0 0 units box"])
def test_necks_that_a_command_takes_away_are_warned_of(lmp, change):
    result = run(lmp, parted(dt=0.01) + cemented() + change + "\nrecord 0", 3)
    assert len(result.warnings("1 solid necks have become crust")) == 1
    assert_close(result.last.atoms["c_crust"], DEPOSIT / 2, 1e-12)
    assert_both_ledgers_close(result.last)


@pytest.mark.parametrize("keywords, solid, pattern", [
    ("", "1 1 1 1", "give the pair style the keyword solute"),
    (AT_ONCE, "-1 1 1 1", "modulus E of solid is '-1'"),
    (AT_ONCE, "1 1 0 1", "tensile strength of solid is '0'"),
    (AT_ONCE, "1 1 1", "missing.*shear strength")])
def test_bad_input_is_refused(lmp, keywords, solid, pattern):
    lmp.refuses(parted() + wet(keywords, f"1 20 0.01 solid {solid}") + "run 1", pattern, ranks=2)
