# SPDX-License-Identifier: MIT
"""tools/to_paraview.py, on dumps from LAMMPS. VTK's own reader reads what it writes."""
import gzip
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

from lammps.harness import BUILD, ENVIRONMENT

CONVERTER = Path(__file__).resolve().parents[2] / "tools" / "to_paraview.py"

# In a tilted box, 7 and 3 are bridged across its y face, and 5 is bridged to the floor.
# The bridges dry out before step 10.
SCRIPT = """
plugin load capillaryplugin.so
atom_style sphere
atom_modify map yes
boundary p p f
region box prism -1 11 0 10 0 8 -3 2 1
create_box 1 box
read_data atoms.data add merge
pair_style capillary evaporation 10
pair_coeff * * 1 20 0.05
fix floor all wall/capillary 1 20 0.05 zplane 0 NULL
compute ids all capillary/local id1 id2 dist
compute ends all capillary/local id1 id2 fx fy fz x1 y1 z1 x2 y2 z2
dump particles all custom 10 particles id x y z radius vx vy vz
dump scaled all custom 10 scaled id xs ys zs diameter
dump_modify scaled time yes units yes
dump apart all custom 10 apart.* id x y z
dump ids all local 10 ids c_ids[*]
dump_modify ids colname 1 batom1 colname 2 batom2 colname 3 dist label BONDS
dump ends all local 10 ends c_ends[*]
run 100
"""
DATA = """three spheres

3 atoms
1 atom types
-1 11 xlo xhi
0 10 ylo yhi
0 8 zlo zhi
-3 2 1 xy xz yz

Atoms

7 1 2 1 6 1.5 4
3 1 2 1 3 9.4 4
5 1 1 1 5 5 0.5

Velocities

7 1 2 3 0 0 0
3 0 0 0 0 0 0
5 0 0 0 0 0 0
"""
CENTRES = {7: [6, 1.5, 4], 3: [3, 9.4, 4], 5: [5, 5, 0.5]}
PAIR = [[3, 9.4, 4], [3, 11.5, 4]]
FIELDS = "id1,id2,fx,fy,fz,x1,y1,z1,x2,y2,z2"


@pytest.fixture(scope="module")
def dumps(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dumps")
    (folder / "atoms.data").write_text(DATA)
    subprocess.run([BUILD / "lmp"], input=SCRIPT, text=True, cwd=folder, env=ENVIRONMENT,
                   check=True)
    return folder


@pytest.fixture
def convert(dumps, tmp_path):
    def run(*arguments):
        return subprocess.run([sys.executable, CONVERTER, "-o", tmp_path, *arguments], cwd=dumps,
                              env=ENVIRONMENT, capture_output=True, text=True)
    return run


def read_series(index):
    """VTK's data sets by time. Only ParaView itself has a reader for the index."""
    series = {}
    for entry in ElementTree.parse(index).iter("DataSet"):
        reader, complaints = vtkXMLPolyDataReader(), []
        reader.AddObserver("ErrorEvent", lambda *event: complaints.append(event))
        reader.SetFileName(str(index.parent / entry.get("file")))
        reader.Update()
        assert not complaints
        series[float(entry.get("timestep"))] = reader.GetOutput()
    return series


def cells(data):
    return np.array([vtk_to_numpy(data.GetCell(k).GetPoints().GetData()).copy()
                     for k in range(data.GetNumberOfCells())])


def values(data, name):
    return vtk_to_numpy(data.GetPointData().GetArray(name))


@pytest.mark.parametrize("dump", ["particles", "scaled"])
def test_particles_are_points_with_their_values(convert, tmp_path, dump):
    assert convert(dump).returncode == 0
    series = read_series(tmp_path / "particles.pvd")
    assert list(series) == list(range(0, 101, 10))
    ids = list(values(series[0], "id"))
    assert sorted(ids) == [3, 5, 7] and series[0].GetNumberOfVerts() == 3
    assert cells(series[0])[:, 0] == pytest.approx(np.array([CENTRES[i] for i in ids]), abs=1e-4)
    assert list(values(series[0], "radius")) == [0.5 if i == 5 else 1 for i in ids]
    if dump == "particles":
        assert list(values(series[0], "v")[ids.index(7)]) == [1, 2, 3]


def test_the_box_is_the_tilted_one(convert, tmp_path):
    convert("particles")
    edges = cells(read_series(tmp_path / "box.pvd")[0])
    assert sorted((edges[:, 1] - edges[:, 0]).tolist()) == sorted(
        [[12, 0, 0], [-3, 10, 0], [2, 1, 8]] * 4)
    assert edges.mean(axis=(0, 1)) == pytest.approx([4.5, 5.5, 4])


def test_a_bridge_given_by_ids_goes_to_the_nearest_image(convert, tmp_path):
    assert "1 wall bridge(s) left out" in convert("ids", "particles").stderr
    series = read_series(tmp_path / "bridges.pvd")
    assert cells(series[0]) == pytest.approx(np.array([PAIR]))
    assert values(series[0], "dist") == pytest.approx([2.1, 2.1])
    assert len(series) == 11 and series[10].GetNumberOfCells() == 0


def test_bridges_given_by_their_ends_include_walls_and_need_no_particles(convert, tmp_path):
    done = convert("ends", "--fields", FIELDS)
    assert (done.returncode, done.stderr) == (0, "")
    bridges = read_series(tmp_path / "bridges.pvd")[0]
    assert cells(bridges) == pytest.approx(np.array([PAIR, [[5, 5, 0.5], [5, 5, 0]]]))
    assert np.sign(values(bridges, "f")[::2].round(9)).tolist() == [[0, 1, 0], [0, 0, -1]]


def test_a_file_for_each_step_is_put_in_order(convert, dumps, tmp_path):
    convert(*sorted(dumps.glob("apart.*")), "ids")
    assert list(read_series(tmp_path / "particles.pvd")) == list(range(0, 101, 10))


@pytest.mark.parametrize("save", [
    lambda text: gzip.compress(text.encode()),
    lambda text: text.replace("\n", "\r\n\r\n").encode("utf-8-sig"),
    lambda text: text.replace(" ", "\t").encode("utf-16"),
    lambda text: (text + text[text.rindex("ITEM: TIMESTEP"):]).encode(),
], ids=["gzip", "windows", "utf-16", "appended"])
def test_other_forms_of_a_dump_give_the_same_files(convert, dumps, tmp_path, save):
    (tmp_path / "saved").write_bytes(save((dumps / "particles").read_text()))
    convert("particles")
    assert convert(tmp_path / "saved", "-o", tmp_path / "other").returncode == 0
    for file in ["particles.pvd", "particles/00000.vtp", "particles/00010.vtp"]:
        assert (tmp_path / "other" / file).read_bytes() == (tmp_path / file).read_bytes()


@pytest.mark.parametrize("dump, old, new, message", [
    ("particles", " x y z", " x y q", "no column z"),
    ("particles", "ATOMS id", "ATOMS tag", "no column id"),
    ("particles", "pp pp ff", "pp pp", "three boundaries"),
    ("particles", "vx vy", "vx vx", "same name"),
    ("particles", "9.4", "9,4", "'9,4' is not a number"),
    ("particles", "9.4", "nan", "not finite"),
    ("particles", "9.4 ", "", "7 numbers where the header promises 8"),
    ("particles", "ATOMS\n3", "ATOMS\n4", "line 13: the frame ends early"),
    ("particles", "ITEM: TIMESTEP\n10", "1 2 3\nITEM: TIMESTEP\n10", "line 13: found '1 2 3'"),
    ("particles", "\n7 6", "\n8 6", "bridge to particle 7"),
    ("particles", "TIMESTEP\n20", "TIMESTEP\n5", "follows step 10"),
    ("ids", "TIMESTEP\n10\n", "TIMESTEP\n5\n", "needs the particles of that step"),
    ("ids", "batom1", "c_ids[1]", "--fields"),
    ("ids", "\n3 7", "\n3 1.00001e+06", "rounded to six digits"),
    ("ids", "batom2 dist", "dist batom2", "not whole in the column batom2"),
])
def test_a_bad_dump_gets_a_message(convert, dumps, tmp_path, dump, old, new, message):
    text = (dumps / dump).read_text()
    assert old in text
    (tmp_path / "bad").write_text(text.replace(old, new, 1))
    done = convert(tmp_path / "bad", "ids" if dump == "particles" else "particles")
    assert done.returncode == 1 and done.stderr.startswith("error: ") and message in done.stderr


@pytest.mark.parametrize("arguments, message", [
    (["absent"], "cannot read absent"),
    (["/dev/null"], "holds no frame"),
    (["log.lammps"], "line 1: found"),
    (["apart.0", "particles"], "both hold step 0"),
    (["ends", "--fields", "id1,id2"], "has 11 columns"),
    (["particles", "-o", "ids"], "cannot write in ids"),
])
def test_bad_arguments_get_a_message(convert, arguments, message):
    done = convert(*arguments)
    assert done.returncode == 1 and done.stderr.startswith("error: ") and message in done.stderr


def test_a_dump_cut_inside_a_number_keeps_its_whole_frames(convert, dumps, tmp_path):
    (tmp_path / "cut").write_text((dumps / "scaled").read_text()[:-1])
    done = convert(tmp_path / "cut")
    assert done.returncode == 1 and "ends inside a frame" in done.stderr
    assert list(read_series(tmp_path / "particles.pvd")) == list(range(0, 91, 10))
