#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# Runs in.shear dry and wet, in the current folder. LMP starts LAMMPS; arguments are passed to it.
set -euo pipefail

read -ra lmp <<<"${LMP:-lmp}"
rm -f dry.*.txt wet.*.txt  # an earlier run may have had other pressures
for state in dry wet; do
  "${lmp[@]}" -in "$(dirname "$0")/in.shear" -var state $state -log $state.log "$@" </dev/null
done
