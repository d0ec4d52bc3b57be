"""The keyword `clock`: the liquid's time runs faster than the particles'."""

import numpy as np
import pytest

from .checks import assert_close, assert_ledger_closes, assert_same_liquid
from .harness import ON_1_AND_3_RANKS
from .scenes import GLIDE, controls, packing, parted, wet
from .slurries import WATCH, WET_FLOOR, assert_same_pores, layer, pores, run

TIME = "compute time all capillary time\n"


@ON_1_AND_3_RANKS
@pytest.mark.parametrize("air", ["", "humidity 0.5 30"])
def test_a_faster_clock_is_a_faster_rate(lmp, ranks, air):
    fast, scaled = (
        lmp.run(packing() + wet(f"film 0.04 {air} {keywords}") + GLIDE + "record 60", ranks).last
        for keywords in ("evaporation 6e-4", "evaporation 6e-7 clock 1000"))
    assert fast.ledger.evaporated > 0.1
    assert_same_liquid(scaled, fast, 1e-10)


def test_the_clock_scales_seepage_and_evaporation_from_pores_alike(lmp):
    fast, scaled = (
        run(lmp, layer(speed=0.08) + pores(f"2.2 saturation 1 {keywords}") + WET_FLOOR + GLIDE
            + WATCH + "record 60").last
        for keywords in ("evaporation 0.5 seepage 0.05", "evaporation 5e-4 seepage 50 clock 1000"))
    assert_same_pores(scaled, fast)


def test_the_clock_leaves_the_viscous_force_alone(lmp):
    plain, fast = (
        lmp.run(parted(0.05, speed=0.01) + wet(keywords, "1 20 0.01 viscosity 1 0.01")
                + "record 1").last.forces for keywords in ("", "clock 1e6"))
    assert (plain == fast).all()


@ON_1_AND_3_RANKS
def test_liquid_time_sums_a_varying_clock_over_runs_and_restarts(lmp, ranks):
    commands = f"variable pace equal 10*step\n{wet('clock v_pace')}{TIME}"
    lmp.run(parted(dt=0.5) + commands + "run 4\nrun 0\nrun 3\nwrite_restart half", ranks)
    frame = lmp.run(f"read_restart half\n{controls(dt=0.5)}{commands}record 3", 2,
                    thermo="c_time[1]").last
    assert frame.thermo["c_time[1]"] == 0.5 * 10 * sum(range(11))


@pytest.mark.parametrize("air", ["", "humidity 0.5 30"])
@pytest.mark.parametrize("clock", [1e3, 1e9, 1e90])
def test_no_clock_overshoots_or_loses_liquid(lmp, clock, air):
    keywords = f"model young_laplace film 0.04 evaporation 6e-4 {air} clock {clock}"
    result = lmp.run(packing() + wet(keywords) + "record 5 1")
    assert_ledger_closes(*result.frames)
    assert (np.diff([frame.ledger.evaporated for frame in result.frames]) >= 0).all()
    assert len(result.warnings("lower clock")) == 1
    if air:
        suctions = lmp.run(packing() + wet(keywords) + "record 5", fields="pressure").last.bridges
        assert_close(suctions["pressure"], -30 * np.log(0.5), 1e-9)


def test_a_stopped_clock_stops_the_liquid(lmp):
    result = lmp.run(packing() + wet("film 0.04 evaporation 1 clock 0") + "record 5")
    assert result.last.ledger.evaporated == 0


@ON_1_AND_3_RANKS
def test_a_negative_clock_is_refused(lmp, ranks):
    lmp.refuses(parted() + wet("clock -1"), "clock", "-1", ranks=ranks)
    lmp.refuses(parted() + "variable pace equal 2-step\n" + wet("clock v_pace") + "run 5",
                "pace for clock is -1 on step 3", ranks=ranks)
