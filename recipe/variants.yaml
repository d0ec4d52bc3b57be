# SPDX-License-Identifier: MIT
# The oldest C library that the package runs with. conda-forge's own builds set this themselves.
c_stdlib:
  - sysroot
c_stdlib_version:
  - "2.17"
