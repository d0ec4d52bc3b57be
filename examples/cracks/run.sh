#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# Runs a thin layer, a thick layer and the rigid monolayer, each drying and with `evaporation 0`,
# in the current folder. LMP is the command that starts LAMMPS, and the arguments go to it.
set -euo pipefail

here=$(dirname "${BASH_SOURCE[0]}")
read -ra lmp <<<"${LMP:-lmp}"

# with_control SCRIPT NAME [OPTION]...: of two -var with one name, LAMMPS takes the first.
with_control() {
  local script=$here/$1 name=$2
  shift 2
  "${lmp[@]}" -in "$script" -var name "$name" "$@" </dev/null
  "${lmp[@]}" -in "$script" -var name "$name-control" -var evaporation 0 "$@" </dev/null
}

with_control in.cracks thin -var thickness 4 "$@"
with_control in.cracks thick -var thickness 6 "$@"
with_control in.monolayer monolayer "$@"
