# SPDX-License-Identifier: MIT
"""evaluate and profile, against the independent tables, the command and geometry."""
import io
import subprocess
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import BUILD, ROOT
from numpy.testing import assert_allclose, assert_array_equal

import capillary
from capillary import evaluate

NAMES = "force area pressure rupture phi1 phi2".split()


def reference(name):
    return np.genfromtxt(ROOT / "tests/reference" / name, delimiter=",", names=True, dtype=None,
                         encoding="utf-8")


@pytest.mark.parametrize("model, tolerance", [("young_laplace", 2e-4), ("solver", 1e-5)])
def test_the_exact_bridge_in_si_units(model, tolerance):
    rows = reference("equal_spheres.csv")
    rows = rows[(rows["gap"] < 0.85 * rows["rupture"]) & (rows["volume"] < 0.05)
                & (rows["theta1_deg"] <= 40)]
    radius, gamma = 5e-4, 0.072
    found = evaluate(rows["gap"] * radius, rows["volume"] * radius**3, rows["theta1_deg"], radius,
                     gamma=gamma, model=model)
    assert len(rows) > 100
    assert_allclose(found.force, rows["force"] * gamma * radius, tolerance)
    assert_allclose(found.area, rows["area"] * radius**2, tolerance)
    assert_allclose(found.rupture, rows["rupture"] * radius, tolerance)
    assert_allclose(found.phi1, np.degrees(rows["filling_angle"]), tolerance)
    assert_allclose(found.pressure * radius / gamma, rows["pressure"], tolerance, tolerance)


def test_the_classic_laws():
    rows = reference("classic_laws.csv")
    for model in set(rows["model"]):
        own = rows[rows["model"] == model]
        assert_allclose(evaluate(own["gap"], own["volume"], own["theta_deg"], model=model).force,
                        own["force"], 1e-9)


@pytest.mark.parametrize("model", capillary.models())
def test_every_model_agrees_with_the_command(model):
    """Walls, unequal spheres, both sides of rupture, and two surface tensions in one call."""
    gap, radius2, gamma = np.array([-0.1, 0.05, 3]), np.array([2, 3, np.inf]), np.array([0.5, 4])
    found = evaluate(gap, 0.02, 25, 2, radius2[:, None], gamma=gamma[:, None, None], model=model)
    table = "gamma,radius2,gap\n" + "".join(f"{a},{b},{c}\n" for a in gamma for b in (2, 3, "wall")
                                            for c in gap)
    printed = subprocess.run([BUILD / "capillary", "eval", "--model", model, "--volume=0.02",
                              "--theta=25", "--radius=2", "--input", "-", "--columns",
                              ",".join(NAMES)], input=table, text=True, capture_output=True,
                             check=True).stdout
    for name, column in zip(NAMES, np.loadtxt(io.StringIO(printed), delimiter=",", skiprows=1).T):
        assert_allclose(getattr(found, name), column.reshape(2, 3, 3), 1e-12)


def test_mixed_angles_and_long_strided_arrays_give_what_single_calls_do():
    random = np.random.default_rng(1)
    gap = random.uniform(0, 0.3, 100_002)[::-2]
    theta, theta2 = random.choice([10, 40], (2, len(gap)), p=[0.8, 0.2])
    found = evaluate(gap, 0.01, theta, theta2=theta2)
    for k in [0, len(gap) - 1, *random.integers(len(gap), size=40)]:
        alone = evaluate(gap[k], 0.01, theta[k], theta2=theta2[k])
        assert [getattr(found, name)[k] for name in NAMES] == [getattr(alone, n) for n in NAMES]


def test_numbers_give_numbers_and_empty_arrays_empty_ones():
    assert all(isinstance(getattr(evaluate(0, 0.01, 20), name), float) for name in NAMES)
    assert evaluate(np.empty((0, 3)), 0.01, 20).pressure.shape == (0, 3)
    assert evaluate([], theta=20, suction=5).volume.shape == (0,)
    assert evaluate(0, 0.01, 20, radius2="wall").phi2 == 0


def test_a_later_change_to_an_input_changes_no_result():
    gap = np.array([0.0, 0.1])
    expected, found = evaluate(gap, 0.01, 20).pressure, evaluate(gap, 0.01, 20)
    gap[:] = 5
    assert_array_equal(found.pressure, expected)


def test_threads_get_their_own_results():
    gaps = np.random.default_rng(2).uniform(0, 0.2, (8, 20_000))
    with ThreadPoolExecutor(4) as pool:
        forces = list(pool.map(lambda gap: evaluate(gap, 0.01, 33).force, gaps))
    assert_array_equal(forces, evaluate(gaps, 0.01, 33).force)


def test_a_suction_gives_back_the_volume_of_the_table():
    rows = reference("equal_spheres.csv")
    rows = rows[(rows["gap"] == 0) & (rows["pressure"] > 1) & (rows["theta1_deg"] <= 40)
                & (rows["volume"] > 1e-11)]
    gamma = np.linspace(1, 2, len(rows))
    found = evaluate(0, theta=rows["theta1_deg"], radius=2, gamma=gamma,
                     suction=rows["pressure"] * gamma / 2)
    assert len(rows) > 10
    assert_allclose(found.volume, 8 * rows["volume"], 2e-3)
    assert_allclose(found.force, 2 * gamma * rows["force"], 2e-4)


def test_no_bridge_has_more_than_the_highest_suction_of_its_gap():
    """That is 140.1 and 20.21 here, from shooting on the Young-Laplace equation."""
    found = evaluate([[0.01], [0.05]], theta=20, suction=[20, 20.4, 139, 141])
    assert_allclose(found.pressure, [[20, 20.4, 139, 0], [20, 0, 0, 0]], 5e-4)
    for name in ["volume", *NAMES]:
        assert_array_equal(getattr(found, name) > 0, found.pressure > 0)


def test_a_suction_that_needs_too_much_liquid_gets_a_warning():
    with pytest.warns(RuntimeWarning, match="^1 bridge.* largest volume"):
        assert evaluate(0, theta=0, suction=[0, 10]).volume[0] == pytest.approx(0.3)


@pytest.mark.parametrize("arguments, message", [
    ({"gap": [0, np.nan]}, r"gap\[1\] is nan"),
    ({"gap": np.ma.masked_equal([0, 1], 1)}, "gap has masked values"),
    ({"gap": "near"}, "gap must be a real number"),
    ({"gap": np.array([1j])}, "gap must be a real number"),
    ({"gap": [0, 1], "radius": [1, 1, 1]}, r"do not broadcast: gap \(2,\), radius \(3,\)"),
    ({"volume": 0}, "volume is 0; it must be positive"),
    ({"volume": [0.01, 13.6]}, r"volume 13.6 is V\* = 13.6 .* to 0.3; check .* units"),
    ({"volume": 13.6, "model": "solver"}, "volume 13.6 is V"),
    ({"volume": 1e-8, "model": "bagheri"}, "from 1e-06 to 0.1; use the model young_laplace"),
    ({"volume": None}, "either volume or suction"),
    ({"suction": 5}, "either volume or suction"),
    ({"volume": None, "suction": -1}, "suction is -1"),
    ({"volume": None, "suction": 5, "model": "solver"}, "the solver needs a volume"),
    ({"theta": None}, "theta is missing"),
    ({"theta": 70, "model": "bagheri"}, "theta is 70; .* 50 degrees, and young_laplace up to 85"),
    ({"theta2": -1}, "theta2 is -1"),
    ({"radius": np.inf}, "radius is inf"),
    ({"radius2": 0}, "radius2 is 0"),
    ({"gamma": -1}, "gamma is -1"),
    ({"model": "exact"}, "no model 'exact'; there are bagheri, young_laplace"),
])
def test_bad_input_gets_a_message(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        evaluate(**{"gap": 0, "volume": 0.01, "theta": 20, **arguments})


def test_the_profile_ends_on_the_bodies_and_holds_the_volume():
    gap, radius = 0.1, 2
    x, y = capillary.profile(gap, 0.08, 20, radius, capillary.WALL, 40, points=2001)
    assert np.hypot(x[0] + radius, y[0]) == pytest.approx(radius)
    assert x[-1] == pytest.approx(gap)
    assert np.degrees(np.arctan2(x[-1] - x[-2], y[-1] - y[-2])) == pytest.approx(40, abs=0.1)
    cap = np.pi * x[0]**2 * (radius + x[0] / 3)
    assert np.pi * np.diff(x) @ (y[1:]**2 + y[:-1]**2) / 2 - cap == pytest.approx(0.08, 1e-5)


@pytest.mark.parametrize("arguments, message", [
    ({"gap": 1}, "no bridge at gap 1; .* rupture distance, 0.2"),
    ({"gap": [0, 0.1]}, "gap must be one number"),
    ({"points": 1}, "2 or more"),
])
def test_a_profile_that_cannot_be_gets_a_message(arguments, message):
    with pytest.raises(ValueError, match=message):
        capillary.profile(**{"gap": 0, "volume": 0.01, "theta": 20, **arguments})


def test_the_version_is_the_headers_and_the_recipe_names_it():
    version = capillary.__version__
    assert f'CAPILLARY_VERSION "{version}"' in (ROOT / "core/include/capillary.h").read_text()
    assert f"\n  version: {version}\n" in (ROOT / "recipe/recipe.yaml").read_text()
