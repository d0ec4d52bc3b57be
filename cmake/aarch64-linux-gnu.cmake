# SPDX-License-Identifier: MIT
# A toolchain file for 64-bit Arm with Debian's cross compiler; CTest runs the tests under qemu.

set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
# A processor with NEON and without SVE, which qemu would emulate far more slowly.
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-aarch64 -cpu neoverse-n1 -L /usr/aarch64-linux-gnu)
