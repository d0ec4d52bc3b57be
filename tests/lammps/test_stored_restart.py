"""The restart files of every release can be continued, and those of a later one are refused."""

from dataclasses import replace

import pytest

from .checks import assert_eventful, assert_follows_rules
from .harness import TESTS
from .restart_parts import RestartFile
from .scenes import GLIDE, controls
from .settings import Liquid, Settings, Style, Wall

STORED = TESTS / "restart"
WATER = Liquid(1, 20, 0.01)
SETTINGS = Settings(Style(evaporation=6e-4, film=0.05, dry=4e-3, form="reach"),
                    {(1, 1): WATER, (1, 2): Liquid(2, 10, 0.005, 40, (0.01, 0.02)), (2, 2): WATER},
                    {"plates": Wall(Liquid(1, 30, 0.05), "zplane", (0, 6))})
WITH_VISCOUS_WALLS = replace(SETTINGS, walls={
    "plates": Wall(Liquid(1, 30, 0.05, viscosity=(0.02, 0.01)), "zplane", (0, 6))})
HYBRID_COEFFICIENTS = """
    pair_coeff * * zero
    pair_coeff * * capillary 1 20 0.01
    pair_coeff 1 2 capillary 2 10 0.005 theta2 40 viscosity 0.01 0.02
"""


def continuation(settings=SETTINGS):
    return ("read_restart stored\nvariable rate equal 6e-4\n" + controls()
            + settings.wall_command("plates") + GLIDE)


def stored(name):
    return RestartFile(STORED / f"{name}.restart")


@pytest.mark.parametrize("name, settings, coefficients", [
    ("format1", SETTINGS, ""), ("format1_hybrid", WITH_VISCOUS_WALLS, HYBRID_COEFFICIENTS),
    ("format2", SETTINGS, "")], ids=["format1", "format1_hybrid", "format2"])
def test_the_stored_file_continues_as_the_rules_say(lmp, name, settings, coefficients, ranks):
    """The model follows the script that wrote the file, and then the run that reads it."""
    history = lmp.run((STORED / f"in.{name}").read_text().replace("run 10", "record 10 1"))
    (lmp.folder / "stored").write_bytes(stored(name).data)
    continued = lmp.run(continuation(settings) + coefficients + "record 20 1", ranks)
    assert not continued.warnings("ledger")
    assert_eventful(continued.first)
    assert continued.first.ledger.removed > 0
    assert set(continued.first.bridges["wall"]) == {0, 1001, 1002}
    history.runs += continued.runs
    assert_follows_rules(history, settings, settings, settings)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("place", ["pair style", "fix"])
def test_a_newer_format_is_refused(lmp, version, place, ranks):
    file = stored(f"format{version}")
    form, offset = ("i", file.version_place) if place == "pair style" else ("d", file.shared.start)
    assert file.get(form, offset) == version
    file.put(form, offset, 987)
    (lmp.folder / "stored").write_bytes(file.data)
    lmp.refuses(continuation() + "run 1", "version 987", "newer", ranks=ranks)
