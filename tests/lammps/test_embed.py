# SPDX-License-Identifier: MIT
"""The host of examples/embed: that it dries its packing, and that it agrees with the plugin."""

import itertools
from collections import namedtuple

import numpy as np
import pytest
from numpy.testing import assert_allclose

from .checks import assert_close, assert_eventful
from .harness import BUILD, TESTS, execute
from .output import Ledger, Table
from .scenes import GLIDE, Sphere, scene, words

PYRAMID = TESTS.parent / "examples" / "embed" / "pyramid.txt"
TOLERANCE = 1e-12

# The liquid of embed.c.
LIQUID = """
    pair_style capillary film 0.1 evaporation 1e-3 dry 2e-3
    pair_coeff 1 1 1 20 0.01 viscosity 0.05 0.02
    fix floor all wall/capillary 1 30 0.03 zplane 0 NULL viscosity 0.05 0.02
"""

Output = namedtuple("Output", "ledgers spheres bridges log")


def embed(packing, *arguments):
    status, log = execute([BUILD / "embed", packing, *map(str, arguments)])
    assert status == 0, log

    def rows(kind):
        return [line.split()[1:] for line in log.splitlines() if line.startswith(f"{kind} ")]

    return Output({int(step): Ledger(*map(float, rest)) for step, *rest in rows("totals")},
                  Table("id x y z fx fy fz tqx tqy tqz film".split(), rows("sphere"), 1),
                  Table("id1 id2 wall volume force".split(), rows("bridge"), 3), log)


def drifting_spheres():
    """Unequal spheres near the floor, some of which part and some of which meet, or land."""
    random = np.random.default_rng(1)
    landing = Sphere((2, 2, 1.5), v=(0.01, 0, -0.02))
    packed = [Sphere(np.array([7, 7, 1.05]) + 2.05 * np.array(cell), random.uniform(0.9, 1.1), 1,
                     random.uniform(-0.015, 0.015, 3), random.uniform(-0.1, 0.1, 3))
              for cell in itertools.product(range(4), range(4), range(3))]
    return packed + [landing]


def assert_agrees(output, frame):
    spheres, bridges, ledger = output.spheres, output.bridges, output.ledgers[frame.step]
    for columns in "x y z", "fx fy fz", "tqx tqy tqz", "film":
        assert_close(spheres[columns], frame.atoms[columns], TOLERANCE, columns)
    assert bridges["id1 id2 wall"].tolist() == frame.bridges["id1 id2 wall"].tolist()
    assert_allclose(bridges["volume force"], frame.bridges["volume force"], rtol=TOLERANCE)
    assert_allclose(ledger, frame.ledger, rtol=TOLERANCE)


def test_it_agrees_with_the_plugin_in_prescribed_motion(lmp, ranks):
    spheres, packing = drifting_spheres(), lmp.folder / "packing.txt"
    packing.write_text("".join(words(s.radius, s.x, s.v, s.omega) + "\n" for s in spheres))
    result = lmp.run(scene(spheres, boundary="f f f", dt=0.01) + LIQUID + GLIDE
                     + "record 5000 1000", ranks)
    assert len(result.frames) == 6
    for frame in result.frames:
        assert_agrees(embed(packing, frame.step, "glide"), frame)

    first, last = result.first, result.last
    assert_eventful(last)
    assert np.abs(last.atoms["tqx tqy tqz"]).max() > 0
    formed, ended = set(last.keys) - set(first.keys), set(first.keys) - set(last.keys)
    for keys in formed, ended:
        assert {wall for _, _, wall in keys} == {0, 1001}


def test_the_pyramid_stands_while_it_is_wet():
    output = embed(PYRAMID, 2000)
    assert_allclose(output.spheres["x y z"], np.loadtxt(PYRAMID)[:, 1:], atol=0.05)
    assert "WARNING" not in output.log


def test_the_pyramid_dries_and_falls_with_a_closed_ledger():
    output = embed(PYRAMID, 15000)
    supplied = 14 * 0.1
    # 16 contacts within the layers, 4 under each of the 5 upper spheres, and 9 on the floor.
    assert output.ledgers[0].bridges == 16 + 20 + 9
    for ledger in output.ledgers.values():
        assert ledger.volume + ledger.films + ledger.evaporated == pytest.approx(supplied, 1e-12)
    assert output.ledgers[15000].evaporated == pytest.approx(supplied, 1e-12)
    assert len(output.bridges) == 0
    assert output.spheres["z"].max() < 3


@pytest.mark.parametrize("text, arguments, message", [
    ("1 0 0 1", [], "usage"),
    ("1 0 0 1", ["many"], "usage"),
    ("1 0 0 1", ["1", "slide"], "usage"),
    ("0 0 0 1", ["1"], "radius above 0"),
    ("1 0 0 one", ["1"], "numbers"),
    ("1 0 0 1\n" * 1001, ["1"], "too many"),
    ("100 0 0 100", ["1"], "dry"),  # the engine refuses: every bridge would be too small
], ids=["no steps", "bad steps", "bad mode", "no radius", "a word", "too many", "too large"])
def test_bad_input_stops_it_with_a_message(tmp_path, text, arguments, message):
    (tmp_path / "packing").write_text(text)
    status, log = execute([BUILD / "embed", tmp_path / "packing", *arguments])
    assert status == 1 and message in log.partition("embed: ")[2], log
