#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# Pulls the pendular packing, and then slabs from pendular to full, in the current folder. LMP is
# the command that starts LAMMPS, and the arguments go to it.
set -euo pipefail

here=$(dirname "${BASH_SOURCE[0]}")
read -ra lmp <<<"${LMP:-lmp}"

"${lmp[@]}" -in "$here/in.tensile" "$@" </dev/null
"${lmp[@]}" -in "$here/in.saturation" -log none "$@" </dev/null
