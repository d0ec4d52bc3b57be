"""The laws' tables are made when they are needed, by all ranks or by one, with one result."""

import pytest

from .harness import command_eval
from .scenes import GLIDE, Sphere, scene, wet

ANGLES = {1: 10, 2: 25, 3: 40, 4: 55}
RADII = {1: 1.0, 2: 0.75, 3: 1.25, 4: 1.5}
VOLUME = 0.01
WORD = "needs tables for up to"


def liquid(keywords):
    """Every pair of types is wet, and each type has its own angle."""
    coefficients = "\n".join(
        f"pair_coeff {a} {b} 1 {ANGLES[a]} {VOLUME}" + (f" theta2 {ANGLES[b]}" if a < b else "")
        for a in ANGLES for b in ANGLES if a <= b)
    return f"{wet(keywords, f'1 20 {VOLUME}')}\n{coefficients}\n"


def script(spheres, model="young_laplace"):
    box = scene(spheres, box=(64, 32, 32), before="processors * 1 1", dt=1 / 8)
    return box + liquid(f"model {model} liquid unlimited") + GLIDE


def sphere(x, kind, speed=0):
    return Sphere((x, 8, 8), RADII[kind], kind, (speed, 0, 0))


def printed(first, second, model="young_laplace"):
    """The command makes all its tables at once, and alone."""
    row = command_eval(model=model, theta=ANGLES[first], theta2=ANGLES[second], gamma=1, gap=0,
                       radius=RADII[first], radius2=RADII[second], volume=VOLUME)
    return pytest.approx([row[name] for name in ("force", "area", "pressure")], rel=1e-9, abs=0)


# One pair touches on the first rank, and one comes together on the last, during the run.
TOUCHING = [sphere(4, 1), sphere(5.625, 2)]
APPROACHING = [sphere(56, 3), sphere(60.125, 4, speed=-1)]


@pytest.mark.parametrize("model", ["young_laplace", "soulie"])
def test_ranks_and_the_moment_change_no_bit(lmp, model):
    later = script(TOUCHING + APPROACHING, model) + "record 12 12"
    at_once = script(TOUCHING + [sphere(56, 3), sphere(58.625, 4)], model) + "record 0"
    expected = lmp.run(at_once, fields="pressure").first.bridges["force area pressure"]
    assert list(expected[0]) == printed(1, 2, model) and list(expected[1]) == printed(3, 4, model)
    for ranks in (1, 3):
        result = lmp.run(later, ranks, fields="pressure")
        assert result.first.pairs == [(1, 2)] and result.last.pairs == [(1, 2), (3, 4)]
        assert (result.last.bridges["force area pressure"] == expected).all()


def test_a_table_that_one_rank_has_made_alone_is_then_made_by_all(lmp):
    """The suctions of the first run are for output, so only the rank with the bridge has them."""
    humid = liquid("model young_laplace evaporation 1e-30 humidity 0.5 1e3")
    result = lmp.run(f"{script(TOUCHING + APPROACHING)}record 0\n{humid}record 0", 2,
                     fields="pressure")
    for frame in (result.first, result.last):
        assert list(frame.bridges["force area pressure"][0]) == printed(1, 2)


def test_the_log_tells_once_of_many_tables_and_not_of_few(lmp):
    apart = [sphere(12 * kind, kind) for kind in ANGLES]
    log = lmp.run(script(apart) + "run 0\nrun 0", 2).log
    assert log.count(f"model young_laplace {WORD} 10 pairs of angles") == log.count(WORD) == 1
    assert log.index(WORD) < log.index("Setting up Verlet run")
    assert WORD not in lmp.run(script(apart, "willett") + "run 0").log
