"""The restart files of every release can be continued, and those of a later one are refused."""

import struct

import pytest

from .checks import assert_eventful, assert_follows_rules
from .harness import TESTS
from .scenes import GLIDE, controls
from .settings import Liquid, Settings, Style, Wall

STORED = TESTS / "restart" / "format1.restart"
WATER = Liquid(1, 20, 0.01)
SETTINGS = Settings(Style(evaporation=6e-4, film=0.05, dry=4e-3, form="reach"),
                    {(1, 1): WATER, (1, 2): Liquid(2, 10, 0.005, 40, (0.01, 0.02)), (2, 2): WATER},
                    {"plates": Wall(Liquid(1, 30, 0.05), "zplane", (0, 6))})
CONTINUE = "read_restart stored\n" + controls() + SETTINGS.wall_command("plates") + GLIDE


def test_the_stored_file_continues_as_the_rules_say(lmp, ranks):
    """The model follows the script that wrote the file, and then the run that reads it."""
    history = lmp.run((STORED.parent / "in.format1").read_text().replace("run 10", "record 10 1"))
    (lmp.folder / "stored").write_bytes(STORED.read_bytes())
    continued = lmp.run(CONTINUE + "record 20 1", ranks)
    assert_eventful(continued.first)
    assert continued.first.ledger.removed > 0
    assert set(continued.first.bridges["wall"]) == {0, 1001, 1002}
    history.runs += continued.runs
    assert_follows_rules(history, SETTINGS, SETTINGS, SETTINGS)


@pytest.mark.parametrize("place", ["pair style", "fix"])
def test_a_newer_format_is_refused(lmp, place, ranks):
    data = bytearray(STORED.read_bytes())
    if place == "pair style":
        signature = struct.pack("<i", 9) + b"capillary"
        form, offset = "<i", data.index(signature) + len(signature)
    else:  # after the fix's ID and style, and the length of its state
        name = b"CAPILLARY_STORE\0"
        form, offset = "<d", data.index(name, data.index(name) + 1) + len(name) + 4
    assert struct.unpack_from(form, data, offset) == (1,)
    struct.pack_into(form, data, offset, 987)
    (lmp.folder / "stored").write_bytes(data)
    lmp.refuses(CONTINUE + "run 1", "version 987", "newer", ranks=ranks)
