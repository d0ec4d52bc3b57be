#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# Dries a drop of slippery grains and one of sticky grains, in the current folder. LMP is the
# command that starts LAMMPS, and the arguments go to it.
set -euo pipefail

here=$(dirname "${BASH_SOURCE[0]}")
read -ra lmp <<<"${LMP:-lmp}"

"${lmp[@]}" -in "$here/in.droplet" -var name slippery -var sticky 0 "$@" </dev/null
"${lmp[@]}" -in "$here/in.droplet" -var name sticky -var sticky 1 "$@" </dev/null
