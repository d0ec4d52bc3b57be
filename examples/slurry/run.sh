#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# Dries the layer and its three controls, in the current folder. LMP is the command that starts
# LAMMPS, and the arguments go to it.
set -euo pipefail

here=$(dirname "${BASH_SOURCE[0]}")
read -ra lmp <<<"${LMP:-lmp}"

# dry NAME [OPTION]...: of two -var with one name, LAMMPS takes the first.
dry() { "${lmp[@]}" -in "$here/in.slurry" -var name "$@" </dev/null; }

dry layer "$@"
dry stopped -var stop 0.5 "$@"
dry stiff -var yield 20e6 "$@"
dry free -var free 1 "$@"
