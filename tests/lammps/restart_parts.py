# SPDX-License-Identifier: MIT
"""Finds Capillary's parts in a restart file, as docs/restart.md describes them.

Places are ranges of bytes. The file has `atom_style sphere`, and no other fix with state for atoms.
"""

import struct

WORD, HEADER = 8, 3 * 8
SPHERE_WORDS = 16  # what LAMMPS itself saves of a sphere, before the fixes' entries
BLOCK_OF_ATOMS = 47  # the flag with which LAMMPS starts one
FIX_NAME = struct.pack("<i", 16) + b"CAPILLARY_STORE\0"
SIGNATURE = struct.pack("<i", 9) + b"capillary"


def checksum(data):
    total = 0xCBF29CE484222325
    for (word,) in struct.iter_unpack("<Q", data):
        total = (total ^ word) * 0x9E3779B97F4A7C15 % 2**64
        total ^= total >> 29
    return total


class RestartFile:
    def __init__(self, path):
        self.data = bytearray(path.read_bytes())
        self.version_place = self.data.index(SIGNATURE) + len(SIGNATURE)
        self.version = self.get("i", self.version_place)
        self.shared = self.counted(self.data.index(2 * FIX_NAME) + 2 * len(FIX_NAME))
        self.settings = self.counted(self.version_place + 4) if self.version > 1 else range(0)
        self.entries = list(self.find_entries())

    def __getitem__(self, place):
        return bytes(self.data[place.start:place.stop])

    def get(self, form, offset):
        return struct.unpack_from("<" + form, self.data, offset)[0]

    def put(self, form, offset, value):
        struct.pack_into("<" + form, self.data, offset, value)

    def counted(self, offset):
        """The bytes that follow their own number."""
        return range(offset + 4, offset + 4 + self.get("i", offset))

    def find_entries(self):
        """The atoms end the file, in a block for each rank that starts with its number of words."""
        end = self.data.rindex(b"LammpS RestartT")
        offset = self.data.index(struct.pack("<i", BLOCK_OF_ATOMS), self.shared.stop)
        while offset < end:
            start = offset + 8
            offset = start + WORD * self.get("i", offset + 4)
            while start < offset:
                stop = start + WORD * int(self.get("d", start))
                yield range(start + WORD * SPHERE_WORDS, stop)
                start = stop

    def sections(self, place):
        """Yields the name, the whole place and the content's place of each section."""
        start = place.start + HEADER
        while start < place.stop:
            letters = self.get("q", start)
            name = self.data[start + WORD:start + WORD + letters].decode()
            content = start + WORD * (3 + -(-letters // WORD))
            stop = content + WORD * self.get("q", content - WORD)
            yield name, range(start, stop + WORD), range(content, stop)
            start = stop + WORD

    def seal(self, place):
        """Makes the last word the checksum of the others."""
        self.put("Q", place.stop - WORD, checksum(self[place][:-WORD]))
