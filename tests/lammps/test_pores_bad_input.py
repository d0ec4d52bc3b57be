"""What pores cannot do is refused with the reason, by all ranks together."""

import re

import pytest

from .scenes import wet
from .slurries import bulk, grains, layer, place, pores

FULL = pores("2.2 saturation 1")
PLANE = """
    dimension 2
    atom_style sphere
    region box block 0 20 0 20 -0.5 0.5
    create_box 1 box
    create_atoms 1 single 5 5 0
"""
# LAMMPS refuses a density of 0, but not one so small that the mass comes out as 0.
MASSLESS = "set atom 7 diameter 1e-10\nset atom 7 density 1e-300\n"

CASES = {
    "two dimensions": (PLANE + FULL, "three dimensions"),
    "minimize": (bulk() + FULL + "minimize 0 0 5 5", "cannot be minimized"),
    "no time step": (bulk() + FULL + "timestep 0", "time step above 0"),
    "no mass": (bulk() + FULL + MASSLESS, "particle 7 has no mass"),
    "no particles": (place([], (20, 20, 20), types=1) + FULL, "there are none"),
    "small envelope": (bulk() + pores("0.9 saturation 1"), r"envelope of pores is 0\.9.*radius"),
    "large envelope": (bulk() + pores("50 saturation 1"), "envelope of pores is 50"),
    "thin box": (place(*grains((5, 4, 5), 2.0)) + FULL, "8 wide in y.*envelope.*at least"),
    "box that gets thin": (bulk() + FULL + "fix thin all deform 1 y final 0 8 units box\nrun 50",
                           "wide in y.*envelope"),
    "saturation and film": (bulk() + pores("2.2 saturation 1 film 0.1"), "saturation, film"),
    "saturation and content": (bulk() + pores("2.2 saturation 1 content 0.1"), "saturation, film"),
    "saturation above 1": (bulk() + pores("2.2 saturation 1.5"), r"saturation.*1\.5"),
    "saturation above 1 on one particle": (
        bulk() + "variable full atom 1+0.5*(id==7)\n" + pores("2.2 saturation v_full"),
        r"saturation.*1\.5"),
    "unlimited liquid": (bulk() + pores("2.2 liquid unlimited"), "pores.*conserved"),
    "dry pair": (layer(types=2) + FULL + "pair_coeff 1 2 1 20 0", "types 1 2 are dry"),
    "dry type": (layer(types=2) + FULL + "pair_coeff 2 2 1 20 0", "types 2 2 are dry"),
    **{f"{keyword} without pores": (bulk() + wet(f"{keyword} 1"), f"{keyword} is.*give pores")
       for keyword in ("saturation", "seepage", "vapour_length", "submerged", "retention")},
}


@pytest.mark.parametrize("script, pattern", CASES.values(), ids=CASES)
def test_it_is_refused_by_all_ranks(lmp, script, pattern):
    result = lmp.attempt(script + "\nrun 2", ranks=2)
    assert re.search(pattern, result.error), result.error
    assert "ERROR on proc" not in result.log
