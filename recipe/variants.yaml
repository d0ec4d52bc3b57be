# SPDX-License-Identifier: MIT
# What conda-forge's own builds set by themselves.

# The oldest C library that the package runs with.
c_stdlib:
  - sysroot
c_stdlib_version:
  - "2.17"

# A package is made for each. The newest Python often lacks Matplotlib at first.
python:
  - "3.13"
