"""A million steps of a sheared, drying packing. It takes minutes, so it runs only when asked."""

import os
import re

import pytest

from .checks import assert_ledger_closes
from .scenes import lattice, scene, wet_granular


@pytest.mark.skipif(not os.environ.get("CAPILLARY_SOAK"), reason="set CAPILLARY_SOAK to run it")
def test_a_million_steps_keep_bridges_the_ledger_and_the_memory(lmp):
    # Dense, because a loose packing contracts into a clump that the shear no longer reaches.
    spheres, box = lattice(6, 1.88, (0.8, 1.2), jitter=0.05, speed=0.1)
    spheres = [s._replace(v=s.v + [0.05 * s.x[1], 0, 0]) for s in spheres]
    # The heap in use. The resident size wanders by more, as reserved pages are first touched.
    part = "record 100000 10000\ninfo memory\n"
    result = lmp.run(f"""
        {scene(spheres, box, tilt=0, dt=0.004)}
        {wet_granular("evaporation 5e-6 film 0.05", "1 20 0.01 viscosity 0.01 0.01")}
        fix move all nve/sphere
        fix shear all deform 1 xy erate 0.05 remap v
        {part * 10}
    """, ranks=2, timeout=3600)
    ledger = result.last.ledger
    kilobytes = [1024 * float(size) for size in re.findall(r"pool size: (\S+) Mbyte", result.log)]
    print(ledger, kilobytes)
    assert result.last.step == 1000000
    assert ledger.bridges > 100 and ledger.ruptured > 10000
    assert ledger.evaporated > 0.2 * ledger.supplied and ledger.removed == 0
    assert_ledger_closes(*result.frames)
    assert len(kilobytes) == 10 and max(kilobytes) - kilobytes[0] < 64
