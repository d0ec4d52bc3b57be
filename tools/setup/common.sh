# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Messages, locks and logged steps for ./run.

say() { printf '==> %s\n' "$*"; }

die() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

# Everything that is downloaded, and LAMMPS's build, outlives the checkout here.
# shellcheck disable=SC2034  # the other parts of ./run use it
CACHE=$(realpath -m "${CAPILLARY_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/capillary}")

# nproc would report OMP_NUM_THREADS in place of the number of cores.
CORES=$(env -u OMP_NUM_THREADS nproc)

# One compiler a core, as far as each gets 1 GB of memory.
default_jobs() {
  local gigabytes
  gigabytes=$(awk '/^MemTotal/ {print int($2 / 1e6) + 1}' /proc/meminfo)
  echo $((CORES < gigabytes ? CORES : gigabytes))
}
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(default_jobs)}

# locked FOLDER COMMAND...: runs COMMAND while no other ./run works in FOLDER.
# The kernel drops the lock when its holder dies, so none is ever left behind.
locked() {
  local folder=$1 lock
  shift
  mkdir -p "$folder" || die "cannot create $folder"
  exec {lock}>"$folder/.lock"
  if ! flock --nonblock "$lock"; then
    say "Waiting for another ./run that is working in $folder"
    flock "$lock"
  fi
  "$@"
  exec {lock}>&-
}

# Turns Ninja's "[12/518] ..." lines into one line for every 5%.
show_progress() {
  local line percent shown=0 start=$SECONDS
  while IFS= read -r line; do
    [[ $line =~ ^\[([0-9]+)/([0-9]+)\] ]] || continue
    percent=$((100 * BASH_REMATCH[1] / BASH_REMATCH[2]))
    if ((percent / 5 > shown / 5)); then
      printf '    %3d%% after %d s\n' "$percent" $((SECONDS - start))
      shown=$percent
    fi
  done
}

# logged LOG COMMAND...: keeps COMMAND's output in LOG, and shows its end if COMMAND fails.
logged() {
  local log=$1
  shift
  NINJA_STATUS='[%f/%t] ' "$@" 2>&1 | tee "$log" | show_progress && return
  tail -n 30 "$log" >&2
  echo "The whole output is in $log" >&2
  return 1
}

# cached FOLDER NAME: a variable of the CMake build in FOLDER, whose cache has NAME:TYPE=VALUE.
cached() { sed -n "s/^$2:[A-Z]*=//p" "$1/CMakeCache.txt" 2>/dev/null || true; }

# CMake refuses a build folder that was made somewhere else, as after moving the checkout.
was_configured_in_place() { [[ $(cached "$1" CMAKE_CACHEFILE_DIR) -ef $1 ]]; }
