# SPDX-License-Identifier: MIT
"""Damaged restart files are refused with a clear error, and never crash or hang."""

import pytest

from .checks import assert_close, assert_ledger_closes
from .harness import ON_1_AND_3_RANKS
from .restart_parts import WORD
from .test_stored_restart import continuation, stored

DAMAGED = "damaged.*earlier restart file"
FORMAT_2 = stored("format2")
SECTIONS = {f"{part} {name}": (whole, content) for part in ("settings", "shared")
            for name, whole, content in FORMAT_2.sections(getattr(FORMAT_2, part))}
FULLEST = max(FORMAT_2.entries, key=len)
PLACES = {  # a byte of each part
    "length of the settings": FORMAT_2.settings.start - 4,
    "header of the settings": FORMAT_2.settings.start + WORD,
    "header of the shared state": FORMAT_2.shared.start + 2 * WORD,
    "length of an entry": FULLEST.start + 6,
    "volume in an entry": FULLEST.stop - 2 * WORD,
    # The last word before the checksum, which in a section without content is its length.
    **{name: whole.stop - 2 * WORD for name, (whole, _) in SECTIONS.items()}}

# Of format 1, in words: in the shared state of two types and a wall, and in an entry.
ATOMS, SUPPLIED, FORMED, VOLUMES, WALLS, LETTERS = 1, 7, 9, 14, 19, 21
LENGTH, TYPE, BRIDGES = 0, 5, 7


def assert_refused(lmp, file, *patterns, ranks=1):
    (lmp.folder / "stored").write_bytes(file.data)
    lmp.refuses(continuation() + "run 1", *patterns, ranks=ranks)


@ON_1_AND_3_RANKS
@pytest.mark.parametrize("place", PLACES)
def test_a_flipped_bit_in_any_part_of_format_2_is_refused(lmp, place, ranks):
    file = stored("format2")
    file.data[PLACES[place]] ^= 1
    assert_refused(lmp, file, DAMAGED, ranks=ranks)


def test_entries_that_are_sound_but_hold_other_liquid_are_refused(lmp):
    file, volume = stored("format2"), PLACES["volume in an entry"]
    file.put("d", volume, 2 * file.get("d", volume))
    file.seal(FULLEST[WORD:])
    assert_refused(lmp, file, DAMAGED, "do not hold the liquid")


@pytest.mark.parametrize("section", ["settings films", "shared films"])
def test_an_unknown_section_is_refused_by_name(lmp, section):
    file, (whole, _) = stored("format2"), SECTIONS[section]
    file.put("5s", whole.start + WORD, b"foams")
    file.seal(whole)
    assert_refused(lmp, file, "section 'foams'", "newer release")


@pytest.mark.parametrize("section", ["settings pair", "settings evaporation", "shared engine",
                                     "shared bridges", "shared fields"])
def test_a_newer_version_of_a_section_is_refused_by_name(lmp, section):
    file, (whole, content) = stored("format2"), SECTIONS[section]
    file.put("q", content.start - 2 * WORD, 987)
    file.seal(whole)
    assert_refused(lmp, file, f"version 987 of the section '{section.split()[1]}'", "newer release")


@pytest.mark.parametrize("part, word, was, count, ranks", [
    ("shared", ATOMS, 46, -1, 1), ("shared", VOLUMES, 4, 1e9, 1), ("shared", WALLS, 1, 1e15, 3),
    ("shared", LETTERS, 6, float("nan"), 1), ("entry", LENGTH, 10, 1e9, 3),
    ("entry", TYPE, 2, 3, 1), ("entry", BRIDGES, 1, 2, 3), ("entry", BRIDGES, 1, -1, 1)])
def test_an_impossible_count_in_format_1_is_refused(lmp, part, word, was, count, ranks):
    file = stored("format1")
    offset = (file.shared if part == "shared" else file.entries[-1]).start + WORD * word
    assert file.get("d", offset) == was
    file.put("d", offset, count)
    assert_refused(lmp, file, DAMAGED, ranks=ranks)


@pytest.mark.parametrize("place, was, count, ranks", [
    (8, 8, -1, 1), (8, 8, 2**31 - 1, 3), (12, len("evaporation"), 2**31 - 1, 1)],
    ids=["too few keywords", "too many keywords", "too many letters"])
def test_an_impossible_count_in_the_keywords_of_format_1_is_refused(lmp, place, was, count, ranks):
    file = stored("format1")
    assert file.get("i", file.version_place + place) == was
    file.put("i", file.version_place + place, count)
    assert_refused(lmp, file, DAMAGED, ranks=ranks)


@pytest.mark.parametrize("word, ranks", [(SUPPLIED, 1), (FORMED, 3)], ids=["supplied", "formed"])
def test_format_1_opens_with_a_warning_if_its_ledger_does_not_close(lmp, word, ranks):
    file = stored("format1")
    supplied, formed = (file.get("d", file.shared.start + WORD * k) for k in (SUPPLIED, FORMED))
    offset = file.shared.start + WORD * word
    file.put("d", offset, file.get("d", offset) + 1)
    (lmp.folder / "stored").write_bytes(file.data)
    result = lmp.run(continuation() + "record 0", ranks)
    assert len(result.warnings("ledger of the saved liquid does not close")) == 1
    assert_ledger_closes(result.first)
    assert_close(result.first.ledger.supplied, supplied, 1e-12)
    assert result.first.ledger.formed == formed
