"""The keyword `latent`: evaporation cools the grains."""

import numpy as np
import pytest

from . import slurries
from .checks import assert_close
from .scenes import GLIDE, Sphere, in_a_row, parted, scene, wet, wet_granular

HEAT = """
    fix heat all property/atom temperature heatflow ghost yes
    set group all temperature 300
    fix cool all heat/flow constant {}
    compute T all property/atom temperature
"""


@pytest.mark.parametrize("clock", [1, 100])
def test_an_insulated_glass_bead_that_loses_a_hundredth_of_its_volume_cools_by_11_62_k(lmp, clock):
    result = lmp.run(scene([Sphere((5e-3,) * 3, 5e-4)], (1e-2,) * 3, units="si", density=2500,
                           skin=1e-4, dt=0.1 / clock) + HEAT.format(840)
                     + wet(f"content 0.01 evaporation 1e-6 latent 2.44e9 clock {clock}",
                           "0.072 20 1e-12") + "record 1000", atoms="c_T")
    assert result.last.films == [0]
    assert 300 - result.last.atoms["c_T"] == pytest.approx([11.62], abs=0.002)
    assert len(result.warnings("multiply every conductivity")) == (clock > 1)


def test_each_grain_pays_for_its_share_of_each_bridge(lmp, newton):
    last = lmp.run(in_a_row(0, 0, boundary="f p p", newton=newton) + HEAT.format(1)
                   + wet("evaporation 0.01 latent 50") + """
        fix side all wall/capillary 1 20 0.03 xplane 8 NULL
        record 200
    """, 3, atoms="c_T").last
    assert_close((300 - last.atoms["c_T"]) * last.atoms["mass"] / 50, [0.035, 0.01, 0.005], 1e-10)


@pytest.mark.parametrize("keywords, extra", [
    ("film 0.02 evaporation 0.02 flow 1e-3", ""),
    ("film 0.002 evaporation 0.02 humidity 0.999 1e3", ""),
    ("pores 2.2 saturation 1 evaporation 0.05 solute 0.1 0.11", ""),
    ("pores 2.2 saturation 0.5 evaporation 1",
     "fix air all capillary/vapour 2 2 6 1 0.1 open zhi 1")])
def test_the_heat_that_is_lost_is_that_of_all_evaporation(lmp, keywords, extra):
    last = lmp.run(slurries.layer(speed=0.04) + HEAT.format(2) + wet(f"{keywords} latent 30")
                   + f"{extra}\n{GLIDE}record 100", 3, atoms="c_T").last
    heat = 2 * np.dot(300 - last.atoms["c_T"], last.atoms["mass"])
    assert heat == pytest.approx(30 * last.ledger.evaporated, rel=1e-9) and abs(heat) > 0.1


def test_contacts_conduct_the_cold_to_a_dry_grain(lmp, newton):
    contact = "hooke 10 0 tangential linear_nohistory 0 0 damping velocity heat area 5"
    last = lmp.run(parted(-0.1, newton=newton) + HEAT.format(1) + f"""
        variable first atom 0.02*(id==1)
        {wet_granular("film v_first evaporation 0.01 latent 100", "1 20 1e-4", contact)}
        record 300
    """, 3, atoms="c_T").last
    assert_close(300 - last.atoms["c_T"], 100 * 0.02 / (8 / 3 * np.pi), 1e-9)


@pytest.mark.parametrize("commands, pattern", [
    (wet("evaporation 1 latent 1"), "property/atom temperature heatflow.*heat/flow"),
    (HEAT.format(1) + wet("latent 1"), "give evaporation too"),
    (wet("evaporation 1 latent -1"), "latent is '-1'")])
def test_bad_input_is_refused(lmp, commands, pattern):
    lmp.refuses(parted() + commands + "run 1", pattern, ranks=2)
