# SPDX-License-Identifier: MIT
"""A column is read under its usual names or else is named in a warning; so is a second header."""
import pytest
from command import FAILURE, assert_refused, parse, rows, run

READ = "eval --input - --columns gap,volume,theta,theta2,radius,radius2,gamma"
HEADER, ROW = "gap,volume,theta", "0.01,0.001,20"
CASE = {"gap": 0.01, "volume": 0.001, "theta": 20, "theta2": 20, "radius": 1, "radius2": 1,
        "gamma": 1}
GAMMA, RADIUS, HALF = {"gamma": 4}, {"radius": 4, "radius2": 4}, {"radius": 2, "radius2": 2}


def with_columns(*names):
    return f"{HEADER},{','.join(names)}\n{ROW}{',4' * len(names)}\n"


def rows_and_warnings(arguments, table):
    done = run(arguments, table)
    assert done.returncode == 0, done.stderr
    return parse(done.stdout.splitlines()), done.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name, values", [
    ("γ", GAMMA), ("Tension", GAMMA), ("Surface tension", GAMMA), ("surface\u00a0tension", GAMMA),
    ("surfaceTension", GAMMA), (r"$\gamma$", GAMMA), ("Radii", RADIUS), ("Particle radius", RADIUS),
    ("radius₂", {"radius2": 4}), ("Diameter", HALF), ("diameter_2", {"radius2": 2}),
    ("θ2", {"theta2": 4}), ("θ₂ (°)", {"theta2": 4}), ("contact angle 2", {"theta2": 4})])
def test_plain_name_is_read_without_a_word(name, values, encoding):
    assert rows(READ, with_columns(name).encode(encoding)) == [CASE | values]


@pytest.mark.parametrize("header", ["gap,liquid volume,θ", "Gap,Bridge volume,Contact angle (deg)"])
def test_plain_names_of_required_columns(header):
    assert rows(READ, f"{header}\n{ROW}") == [CASE]


@pytest.mark.parametrize("name, values, meaning", [
    ("sigma", GAMMA, "gamma"), ("σ", GAMMA, "gamma"), ("r", RADIUS, "radius"),
    ("R1", RADIUS, "radius"), ("R_2", {"radius2": 4}, "radius2"),
    ("diam", HALF, "twice the radius")])
def test_symbol_is_read_with_a_warning(name, values, meaning):
    printed, warnings = rows_and_warnings(READ, with_columns(name))
    assert printed == [CASE | values]
    assert f'"{name}" is read as {meaning};' in warnings


@pytest.mark.parametrize("name, cure", [("d", "diameter"), ("D2", "diameter2")])
def test_d_may_be_a_diameter_or_a_distance(name, cure):
    printed, warnings = rows_and_warnings(READ, with_columns(name))
    assert printed == [CASE]
    assert f'"{name}" is not read' in warnings and warnings.endswith(f"name it {cure}\n")


def test_wall_in_a_column_of_diameters():
    assert rows(READ, f"{HEADER},diameter2\n{ROW},wall") == [CASE | {"radius2": "wall"}]


@pytest.mark.parametrize("names, values, unread", [
    (["r", "radius", "diameter", "R"], RADIUS, ["r", "diameter", "R"]),
    (["sigma", "Tension"], GAMMA, ["sigma"]), (["r", "diameter"], HALF, ["r"])])
def test_the_plainest_name_counts(names, values, unread):
    assert rows(READ, with_columns(*names), unread) == [CASE | values]


@pytest.mark.parametrize("name", ["sigma", "γ"])
def test_option_outranks_all_but_the_quantitys_own_name(name):
    assert rows(f"{READ} --gamma 3", with_columns(name), [name]) == [CASE | {"gamma": 3}]


@pytest.mark.parametrize("names, cause", [
    (["γ", "Tension"], "columns 4 and 5 are both gamma"),
    (["γ (mN/m)"], '"γ (mN/m)" is not read'), (["Diameter [mm]", "r"], "name it diameter,"),
    (["θ2 (rad)"], "angles in degrees")])
def test_doubtful_columns_are_refused(names, cause):
    assert_refused(run(READ, with_columns(*names)), FAILURE, "line 1: ", cause)


def test_every_column_that_is_not_read_is_named():
    names = ["force", "run", "density", "Spannung", "radius_mm", "radius_um", "?"]
    names += [f"c{number}" for number in range(100)]
    assert rows(READ, with_columns(*names), unread=names) == [CASE]


def test_column_without_a_name_is_reported_once_it_holds_something():
    table = f"{HEADER},,\n{ROW},,\n{ROW},,0.072\n{ROW},,0.072\n"
    assert rows(READ, table, unread=[5]) == [CASE] * 3


@pytest.mark.parametrize("title", [
    "gamma,0.072,", "# γ = 0.072", "Surface tension (N/m): .072", "gamma 0.072"])
def test_setting_above_the_header_is_not_read(title):
    table = f"{title}\n{HEADER}\n{ROW}"
    printed, warnings = rows_and_warnings(READ, table)
    assert printed == [CASE] and "line 1 is not read, so gamma has its default" in warnings
    assert rows(f"{READ} --gamma 1", table) == [CASE]


def with_line(line, separator=" "):
    """Two rows with the line between them, which is line 4."""
    header, row = HEADER.replace(",", separator), ROW.replace(",", separator)
    return f"# {header}\n{row}\n\n{line}\n{row}\n"


@pytest.mark.parametrize("separator", [" ", ",", "\t"])
@pytest.mark.parametrize("line", [
    "# volume gap theta", "#volume gap theta", "volume,gap,theta", "## Volume, Gap, Theta",
    "# V gap θ", "# gap volume radius", "# gap volume time", "# gap volume theta_rad",
    "# gap volume theta (rad)", "# columns: volume gap theta", "# volume gap theta note",
    "# volume (m3) gap (m) theta (deg)", "# volume,gap,theta,name of run", "# volume\tgap\ttheta"])
def test_second_header_with_other_columns_stops_the_table(line, separator):
    done = run(READ, with_line(line, separator))
    assert_refused(done, FAILURE, "line 4: ", "second header", "on line 1", "a file of its own")
    assert parse(done.stdout.splitlines()) == [CASE]


@pytest.mark.parametrize("options, table, line", [
    ("", f"{HEADER}\n# volume,gap,theta\n{ROW}", 2),
    ("", f"{HEADER},radius\n{ROW},2\n# {HEADER},diameter\n{ROW},2", 3),
    ("", f"{HEADER},radius\n{ROW},2\n# {HEADER},gamma\n{ROW},2", 3),
    ("--volume 1e-3 --theta 20", "# gap\n0.01\n# radius\n2", 3)])
def test_other_second_headers(options, table, line):
    assert_refused(run(f"{READ} {options}", table), FAILURE, f"line {line}: ", "second header")


HARMLESS = [
    "# gap volume theta", "# Gap, Volume, θ", "# columns: gap volume theta", "# volume and gap",
    "# volume vs gap", "# the volume is fixed while gap and theta vary", "# bigger volume here",
    "# gap, volume, then theta", "# volume 0.001 gap", "# theta", "# volume, gap",
    "# gap (m) volume (m3) theta (deg)", "# varying volume fixed gap constant theta"]


@pytest.mark.parametrize("separator", [" ", ","])
@pytest.mark.parametrize("line", HARMLESS)
def test_comment_between_rows_is_harmless(line, separator):
    assert rows(READ, with_line(line, separator)) == [CASE] * 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_joined_files_with_one_header(encoding):
    assert rows(READ, f"{HEADER}\n{ROW}\n".encode(encoding) * 3) == [CASE] * 3


@pytest.mark.parametrize("note", ["# volume vs gap", "# the volume is fixed, gap and theta vary"])
def test_sentence_does_not_replace_the_commented_header_above_it(note):
    printed, _ = rows_and_warnings(f"{READ} --theta 5", f"# gap volume theta\n{note}\n0.01 1e-3 20")
    assert printed == [CASE]


@pytest.mark.parametrize("opening", ["Tension study\n# radius", "# radius\n# constant tension"])
def test_synonym_in_a_title_does_not_make_it_the_header(opening):
    assert rows(f"{READ} --gap 0.01 --volume 1e-3 --theta 20", f"{opening}\n4") == [CASE | RADIUS]
