#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# Dries the same layer in still air and in a hot stream, in the current folder. LMP is the command
# that starts LAMMPS, and the arguments go to it.
set -euo pipefail

here=$(dirname "${BASH_SOURCE[0]}")
read -ra lmp <<<"${LMP:-lmp}"

"${lmp[@]}" -in "$here/in.binder" -var name slow -var rate 1e-8 "$@" </dev/null
"${lmp[@]}" -in "$here/in.binder" -var name fast -var rate 2e-6 "$@" </dev/null
