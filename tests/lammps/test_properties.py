"""Random cases against the all-pairs model, on any ranks, newton setting, skin and units."""

import os
import random
from math import radians

import numpy as np
import pytest

from . import paper
from .checks import assert_close, assert_ledger_closes, assert_matches_model, replay
from .harness import SERIAL, reference_rows
from .random_cases import Case, Variant
from .settings import REDUCED, Units

SEEDS = range(*map(int, os.environ.get("CAPILLARY_SEEDS", "0:30").split(":")))
UNITS = [REDUCED, Units("si", 5e-5, 1e-7, 0.072), Units("cgs", 5e-3, 1e-7, 72.0),
         Units("micro", 50.0, 0.1, 72.0)]
PLAIN = Variant(ranks=[1], newton="on", skin=0.3, neighbor="bin", sort=0, units=REDUCED)


def other_variant(seed):
    """Its ranks take turns, so that each restart changes their number."""
    choose = random.Random(seed)
    return Variant(ranks=[1] if SERIAL else choose.sample([2, 3, 4], 3),
                   newton=choose.choice(["on", "off"]), skin=choose.choice([0.0, 0.1, 0.6]),
                   neighbor=choose.choice(["bin", "multi", "nsq"]), sort=choose.choice([0, 1, 5]),
                   units=UNITS[seed % len(UNITS)])


def recorded_runs(lmp, case):
    ranks = case.variant.ranks
    return [run for k, script in enumerate(case.scripts)
            for run in lmp.run(script, ranks[k % len(ranks)], atoms="q").runs]


def assert_pair_forces_cancel(frame):
    assert np.abs(frame.forces.sum(axis=0)).max() <= 1e-12 * np.abs(frame.forces).sum()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_case_follows_the_rules_in_every_variant(lmp, seed):
    cases = [Case(seed, PLAIN), Case(seed, other_variant(seed))]
    print(cases[0].actions, cases[1].variant)
    runs = [recorded_runs(lmp, case) for case in cases]
    frames = [sum(recorded, []) for recorded in runs]
    assert len(frames[0]) == len(frames[1])
    models = replay(runs[0], cases[0].history, label="q", remap="x")
    for model, *same_step in zip(models, *frames):
        if model.is_undecided:
            break
        for case, frame in zip(cases, same_step):
            assert_matches_model(frame, model, case.units)
            if not model.settings.walls:
                assert_pair_forces_cancel(frame)
    for recorded in frames:
        assert_ledger_closes(*recorded)


def test_the_models_own_fits_match_the_reference_table():
    for row in reference_rows("paper_fits.csv"):
        gap, volume, theta = row["gap"], row["volume"], radians(row["theta_deg"])
        assert_close(paper.force(gap, volume, theta), row["force"], 1e-10)
        assert_close(paper.area(gap, volume, theta), row["area"], 1e-10)
        assert_close(paper.rupture(volume, theta), row["rupture"], 1e-10)
