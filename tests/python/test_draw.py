# SPDX-License-Identifier: MIT
"""capillary-draw, judged by its pixels."""
import subprocess

import numpy as np
import pytest
from conftest import BUILD
from PIL import Image

from capillary import draw
from capillary.pictures.canvas import Canvas, Cut

BOX = "ITEM: BOX BOUNDS pp ff ff\n0 12\n0 6\n0 6\n"

# 1 and 2 are bridged across the periodic face. 3 lies in front of 4, as seen along y.
GRAINS = ["1 1 1 3 3 1 0", "2 1 11 3 3 1 0", "3 2 6 1 3 1 5", "4 2 6 3 3 1 10"]
COLUMNS = "id type x y z radius c_wet[1]"


def frame(step, kind, columns, rows):
    return (f"ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF {kind}\n{len(rows)}\n{BOX}"
            f"ITEM: {kind} {columns}\n" + "".join(f"{row}\n" for row in rows))


@pytest.fixture(autouse=True)
def dumps(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "grains").write_text(
        "".join(frame(step, "ATOMS", COLUMNS, GRAINS[:4 - step // 20]) for step in (0, 10, 20)))
    (tmp_path / "bridges").write_text("".join(
        frame(step, "ENTRIES", "id1 id2 width volume", ["1 2 1 0.5"][step // 20:])
        for step in (0, 10, 20)))


def drawn(*arguments):
    draw.main([*arguments, "--size", "240"])
    return np.asarray(Image.open("capillary.png").convert("RGB")).astype(int)


def is_blue(image):
    return (image[..., 2] > 80) & (image[..., 0] < 30)


def is_sand(image):
    return image[..., 0] - image[..., 2] > 40


def test_a_sphere_and_a_rod_cover_their_outlines_and_hide_each_other():
    canvas = Canvas((0, 10, 0, 10), 400, "white")
    canvas.add_spheres(np.array([[5, 5, 0.0]]), np.array([2.0]), np.array([[1, 0, 0]]))
    assert np.mean(canvas.image[..., 1] == 0) == pytest.approx(4 * np.pi / 100, 0.005)
    canvas.add_rods(np.array([[[1, 5, -3], [9, 5, 3.0]]]), np.array([0.5]), np.array([[0, 0, 1]]))
    along = canvas.image[200, :, 0] == 0
    # The rod's upper edge, z = 0.75 x + 0.625 from the centre, leaves the sphere at x = 1.268.
    assert 5 + np.array([-4.3, -2, 1.268, 4.3]) == pytest.approx(
        (np.flatnonzero(np.diff(along)) + 1) / 40, abs=0.03)


@pytest.mark.parametrize("end, area", [([5, 5, 4], np.pi), ([8, 5, 0], 6), ([5, 8, 4], 6 + 2.513)],
                         ids=["end on", "side on", "slanted"])
def test_a_rod_has_its_outline_from_any_side(end, area):
    canvas = Canvas((0, 10, 0, 10), 400, "white")
    canvas.add_rods(np.array([[[5, 5, 0.0], end]]), np.ones(1), np.zeros((1, 3)))
    assert 100 * np.mean(canvas.image[..., 0] == 0) == pytest.approx(area, 0.01)


def test_a_cut_leaves_a_flat_disc_of_the_true_colour():
    canvas = Canvas((-2, 2, -2, 2), 400, "white", Cut(np.array([0, 0, 1.0]), 0.6))
    canvas.add_spheres(np.zeros((1, 3)), np.ones(1), np.array([[0.5, 0, 0]]))
    assert 16 * np.mean(canvas.image[..., 0] == 0.5) == pytest.approx(0.64 * np.pi, 0.01)


def test_the_command_draws_the_last_step_and_says_if_that_is_dry():
    done = subprocess.run([BUILD / "capillary-draw", "bridges", "grains", "--size", "200"],
                          capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "capillary.png: 1 frame(s)\n")
    assert "step 20 has no bridges" in done.stderr


def test_a_bridge_across_the_boundary_shows_outside_both_of_its_particles():
    image = drawn("grains", "bridges", "--step", "0", "--view", "xz")
    blue, sand = (np.flatnonzero(found(image).any(axis=0)) for found in (is_blue, is_sand))
    assert blue.min() < sand.min() and blue.max() > sand.max()
    assert not np.any((blue > sand.min() + 5) & (blue < sand.max() - 5))


def test_a_section_shows_the_hidden_particle_in_the_colour_of_its_value():
    def count(image, colour):
        return np.count_nonzero(np.abs(image[:, :400] - colour).max(axis=2) < 3)

    top_of_viridis, bottom = (253, 231, 37), (68, 1, 84)
    options = ["grains", "--step", "0", "--colour", "c_wet[1]", "--view", "xz"]
    assert count(drawn(*options), top_of_viridis) == 0
    cut = drawn(*options, "--section", "y=3")
    assert count(cut, top_of_viridis) == pytest.approx(np.pi * 19.6**2, 0.1)  # 19.6 pixels a unit
    assert count(cut, bottom) == pytest.approx(2 * count(cut, top_of_viridis), 0.05)
    assert count(drawn(*options, "--section", "y=3", "--range", "-5:0"), bottom) == 0


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_section_seen_edge_on_leaves_half():
    options = ["grains", "--step", "0", "--view", "xz"]
    whole, half = (np.flatnonzero((np.ptp(image, axis=2) > 0).any(axis=0))
                   for image in (drawn(*options), drawn(*options, "--section", "x=6")))
    assert (half.min(), half.max()) == pytest.approx((whole.min(), whole.mean()), abs=2)


def test_a_column_of_the_bridges_colours_them():
    options = ["grains", "bridges", "--step", "0"]
    assert np.array_equal(drawn(*options, "--colour", "volume", "--log"),
                          drawn(*options, "--bridge-colour", "volume", "--bridge-log"))


def test_films_have_a_frame_for_each_step(tmp_path):
    draw.main(["grains", "bridges", "--size", "100", "--colour", "type", "-o", "film.gif"])
    assert Image.open("film.gif").n_frames == 3
    draw.main(["grains", "--size", "100", "--every", "2", "-o", "step.*.png"])
    assert sorted(path.name for path in tmp_path.glob("*.png")) == ["step.0.png", "step.20.png"]
    assert Image.open("step.0.png").size == Image.open("step.20.png").size


def test_a_bare_dump_in_two_dimensions_with_a_column_of_words(tmp_path, capsys):
    (tmp_path / "bare").write_text(frame(0, "ATOMS", "xs element ys", ["0.25 C 0.5", "0.5 C 0.5"]))
    (tmp_path / "full").write_text(frame(0, "ATOMS", "x y z diameter", ["3 3 3 3", "6 3 3 3"]))
    assert np.array_equal(drawn("bare"), drawn("full"))
    assert capsys.readouterr().err.count("the dump has no radius") == 1


@pytest.mark.parametrize("kept", [-3, -60, -143])
def test_a_run_that_is_still_writing_is_drawn_up_to_its_last_whole_frame(tmp_path, capsys, kept):
    (tmp_path / "cut").write_text((tmp_path / "grains").read_text()[:kept])
    assert np.array_equal(drawn("cut"), drawn("grains", "--step", "10"))
    assert "only the whole frames count" in capsys.readouterr().err


def test_an_empty_frame_is_an_empty_box(tmp_path):
    (tmp_path / "empty").write_text(frame(0, "ATOMS", COLUMNS, []))
    image = drawn("empty")
    assert not is_sand(image).any() and (image[40:-90] < 255).any()


@pytest.mark.parametrize("arguments, message", [
    ("absent", "cannot read absent"),
    ("bridges --step 0", "needs the particles of that step"),
    ("grains --colour wet", "no column wet to colour them by; they have id type"),
    ("grains --bridge-colour volume", "they have no dump"),
    ("grains --step 12", "the nearest is 10, of 3 from 0 to 20"),
    ("grains --section y=9", "misses the particles, which reach from 0 to 4"),
    ("grains --section w", "should be x, y or z"),
    ("grains --view top", "AZIMUTH:ELEVATION"),
    ("grains --colour x --range 1:0", "should be the lower"),
    ("grains --colour x --range 0:1 --log", "should start above 0"),
    ("grains --colour x --map fire", "no colour map 'fire'"),
    ("grains --log", "need --colour"),
    ("grains --radius nan", "should be a number"),
    ("grains --every 0", "1 or more"),
    ("grains -o film.avi", "should end in one of"),
    ("grains -o absent/a.png", "no folder absent"),
])
def test_bad_input_gets_a_message(capsys, arguments, message):
    with pytest.raises(SystemExit) as stop:
        draw.main(arguments.split())
    assert message in f"{stop.value}{capsys.readouterr().err}"
