#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# Runs in.heap dry and wet, in the current folder. LMP starts LAMMPS; arguments are passed to it.
set -euo pipefail

read -ra lmp <<<"${LMP:-lmp}"
for state in dry wet; do
  "${lmp[@]}" -in "$(dirname "$0")/in.heap" -var state $state -log $state.log "$@" </dev/null
done
