"""Pores with contacts, thermostats, humid air, steep angles and any clock."""

import numpy as np
import pytest

from .checks import assert_close, assert_ledger_closes
from .slurries import (BRIDGE, FLOOR, SETTLE, WATCH, WET_FLOOR, forces_of_bridges, granular_pores,
                       layer, pores, run)

DRYING = "auto saturation 1 evaporation 0.1 residual 0.005"
HISTORY = "200 NULL 5 NULL 0.5 1"
CONTACTS = {
    "granular": granular_pores(DRYING) + FLOOR,
    "gran/hooke/history": f"""
        pair_style hybrid/overlay gran/hooke/history {HISTORY} capillary pores {DRYING}
        pair_coeff * * gran/hooke/history
        pair_coeff * * capillary {BRIDGE}
        fix base all wall/gran hooke/history {HISTORY} zplane 0 NULL
        {WET_FLOOR}
    """}


def fastest(frames):
    return max(abs(frame.atoms["vx vy vz"]).max() for frame in frames)


def liquid(frame):
    return frame.ledger.films + frame.ledger.volume


@pytest.mark.parametrize("contact", CONTACTS)
def test_a_layer_shrinks_and_dries_out(lmp, contact):
    frames = run(lmp, layer() + CONTACTS[contact] + SETTLE + WATCH + "record 3500 100").frames
    assert_ledger_closes(*frames)
    assert {frame.ledger.supplied for frame in frames} == {frames[0].ledger.supplied}
    assert (np.diff([liquid(frame) for frame in frames]) <= 1e-12).all()
    assert min(frame.atoms["z"].mean() for frame in frames) < 0.95 * frames[0].atoms["z"].mean()
    assert frames[-1].ledger.films == 0 and not frames[-1].atoms["c_saturation"].any()
    assert fastest(frames) < 3


def test_drained_pores_leave_the_forces_of_the_bridges(lmp):
    drained = run(lmp, f"""
        {layer()}{pores("2.2 saturation 1 evaporation 0.5 residual 0.005")}{WET_FLOOR}{WATCH}
        record 1500
    """).last
    assert drained.ledger.bridges > 5 and drained.ledger.films == 0
    assert_close(drained.forces, forces_of_bridges(drained), 1e-12)


def test_brownian_grains_keep_their_temperature_and_their_liquid(lmp):
    """The damping at the free surface takes some of the heat."""
    frames = run(lmp, f"""
        {layer()}{granular_pores("2.4 saturation 1").replace("300 0.3", "300 1")}{FLOOR}{WATCH}
        fix move all nve/sphere
        fix bath all langevin 0.05 0.05 0.2 7
        record 2000 20
    """).frames
    assert_ledger_closes(*frames)
    assert_close(liquid(frames[-1]), liquid(frames[0]), 1e-12)
    heat = [np.mean(frame.atoms["mass"][:, None] * frame.atoms["vx vy vz"] ** 2)
            for frame in frames[30:]]
    assert 0.7 * 0.05 < np.mean(heat) < 1.1 * 0.05


@pytest.mark.parametrize("start", [1, 0.02])
@pytest.mark.parametrize("clock", [1, 1e6])
def test_humid_air_brings_the_pores_to_kelvins_suction(lmp, start, clock):
    keywords = f"2.2 saturation {start} evaporation 3 humidity 0.7 10 clock {clock} start none"
    frames = run(lmp, layer() + pores(keywords, "1 20 1e-6") + WATCH + "record 3000 500").frames
    assert_ledger_closes(*frames)
    is_wet = frames[-1].films > 0  # the widest cells empty at a lower suction
    assert is_wet.sum() >= 50
    assert_close(frames[-1].atoms["c_suction"][is_wet], -10 * np.log(0.7), 1e-4)


@pytest.mark.parametrize("clock", [1, 1e6])
def test_saturated_air_fills_the_pores_and_no_more(lmp, clock):
    keywords = f"2.2 saturation 0.3 evaporation 2 humidity 1 5 clock {clock}"
    frames = run(lmp, layer() + pores(keywords) + WET_FLOOR + WATCH + "record 3000 100").frames
    assert_ledger_closes(*frames)
    assert (frames[-1].atoms["film volume"].sum(axis=1) <= frames[-1].atoms["c_pore"] + 1e-9).all()
    assert frames[-1].atoms["c_saturation"].min() > 0.999


def test_evaporation_may_differ_by_particle(lmp):
    """Without flow, and while the cells are wet, each open one loses J X dt."""
    start = layer() + "variable rate atom 0.01*(x<4.2)*(1+id/100)\n"
    each, uniform = (
        run(lmp, start + pores(f"2.2 saturation 1 seepage 1e30 evaporation {rate}") + WET_FLOOR
            + WATCH + "record 5", ranks) for rate, ranks in [("v_rate", 3), (0.01, 1)])
    losses, plain = (result.first.films - result.last.films for result in (each, uniform))
    atoms = each.first.atoms
    assert (plain > 1e-3).sum() == 25
    assert_close(losses, plain * (atoms["x"] < 4.2) * (1 + atoms["id"] / 100), 1e-10)


def test_a_liquid_that_hardly_wets_dries_calmly(lmp):
    """No law takes a larger angle."""
    commands = granular_pores(DRYING + " model young_laplace", "1 85 0.02") + FLOOR
    frames = run(lmp, layer() + commands + SETTLE + WATCH + "record 4000 100").frames
    assert_ledger_closes(*frames)
    assert fastest(frames) < 3 and frames[-1].ledger.films == 0


@pytest.mark.parametrize("seepage", [0, 0.05])
@pytest.mark.parametrize("clock", [1e-6, 30, 1e3, 1e12])
def test_no_clock_throws_the_grains_about_or_loses_liquid(lmp, clock, seepage):
    commands = granular_pores(f"{DRYING} clock {clock} seepage {seepage}") + FLOOR
    frames = run(lmp, layer() + commands + SETTLE + WATCH + "record 40 1\nrecord 400 20").frames
    assert_ledger_closes(*frames)
    assert (np.diff([liquid(frame) for frame in frames]) <= 1e-12).all()
    assert fastest(frames) < 3
