# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Gets the pinned LAMMPS and builds it in the cache. Each step's result gets its final name only
# when it is whole, so a run that was interrupted anywhere goes on from the last finished step.

LAMMPS_VERSION="4 Feb 2025"
LAMMPS_DIR=$CACHE/lammps-${LAMMPS_VERSION// /}

# Debian 13's source package, which also serves Debian 12.
LAMMPS_SUITE=trixie
LAMMPS_ARCHIVE=lammps_20250204+dfsg.1.orig.tar.xz
LAMMPS_SHA256=3671165bd52fad36734e0a9136c5bc5ecb225e03988f8c89aa13366a8b53b1c7

# The same release from LAMMPS's own repository.
LAMMPS_GIT=${CAPILLARY_LAMMPS_GIT:-https://github.com/lammps/lammps.git}
LAMMPS_TAG=patch_4Feb2025

LAMMPS_OPTIONS=(
  -DCMAKE_BUILD_TYPE=Release -DBUILD_SHARED_LIBS=on -DBUILD_MPI=on -DBUILD_OMP=on
  -DPKG_PLUGIN=on -DPKG_GRANULAR=on -DPKG_RIGID=on -DPKG_OPENMP=on
  -DPKG_BPM=on -DPKG_SHOCK=on -DPKG_TALLY=on
  -DDOWNLOAD_POTENTIALS=off -DWITH_CURL=off -DWITH_FFMPEG=off -DWITH_GZIP=off -DWITH_JPEG=off
  -DWITH_PNG=off
)

archive_is_sound() { sha256sum --check --status <<<"$LAMMPS_SHA256  $1" 2>/dev/null; }

download_archive() {
  local apt=$CACHE/apt
  say "Downloading LAMMPS $LAMMPS_VERSION from Debian's archive (130 MB)"
  mkdir -p "$apt"
  debian_source deb-src "$LAMMPS_SUITE" >"$apt/sources.list" &&
    private_apt "$apt" update &&
    private_apt "$apt" source --download-only --tar-only lammps || return
  if ! archive_is_sound "$apt/$LAMMPS_ARCHIVE"; then
    echo "The download is not $LAMMPS_ARCHIVE with the SHA-256 $LAMMPS_SHA256." >&2
    rm -f "$apt"/lammps_*
    return 1
  fi
  mv "$apt/$LAMMPS_ARCHIVE" "$CACHE"
}

have_archive() {
  archive_is_sound "$CACHE/$LAMMPS_ARCHIVE" && return
  if [[ -e $CACHE/$LAMMPS_ARCHIVE ]]; then
    say "Ignoring $CACHE/$LAMMPS_ARCHIVE: its checksum is wrong"
  fi
  on_debian && download_archive
}

# Only what the build reads: the examples, potentials and manual are most of the archive.
unpack_archive() {
  local parts=("lammps-${LAMMPS_VERSION// /}"/{LICENSE,cmake,lib,python,src,tools/lammps-gui/icons})
  say "Unpacking LAMMPS"
  mkdir -p "$1/potentials"
  tar --extract --xz --file "$CACHE/$LAMMPS_ARCHIVE" --directory "$1" --no-same-owner \
    --strip-components=1 "${parts[@]}"
}

clone_repository() {
  command -v git >/dev/null || die "LAMMPS's source cannot be fetched without git. Install git."
  say "Cloning LAMMPS $LAMMPS_VERSION from $LAMMPS_GIT"
  git -c advice.detachedHead=false clone --progress --depth 1 --branch "$LAMMPS_TAG" \
    "$LAMMPS_GIT" "$1" ||
    die "LAMMPS's source could not be fetched. Check the network and run this again, or put \
Debian's $LAMMPS_ARCHIVE into $CACHE."
  grep -qs "LAMMPS_VERSION \"$LAMMPS_VERSION\"" "$1/src/version.h" ||
    die "the tag $LAMMPS_TAG of $LAMMPS_GIT is not LAMMPS $LAMMPS_VERSION"
}

fetch_lammps() {
  local partial=$LAMMPS_DIR/source.partial
  rm -rf "$partial" "$LAMMPS_DIR/source"
  mkdir -p "$LAMMPS_DIR"
  if have_archive; then
    unpack_archive "$partial"
  else
    clone_repository "$partial"
  fi
  mv "$partial" "$LAMMPS_DIR/source"
}

have_lammps_source() { [[ -f $LAMMPS_DIR/source/src/lammpsplugin.h ]]; }

# An earlier Capillary may have built LAMMPS with fewer packages. CMake's cache holds each option
# that it was given.
has_current_options() {
  local option
  for option in "${LAMMPS_OPTIONS[@]#-D}"; do
    [[ $(cached "$1" "${option%%=*}") == "${option#*=}" ]] || return
  done
}

# Ninja logs a file once it is whole, and links the program last. A build that was moved here
# does not count, since the program finds its library by an absolute path.
have_lammps_build() {
  local build=$LAMMPS_DIR/build
  [[ -x $build/lmp && -f $build/liblammps.so.0 ]] &&
    grep -qs $'\tlmp\t' "$build/.ninja_log" && was_configured_in_place "$build" &&
    has_current_options "$build"
}

compile_lammps() {
  logged "$LAMMPS_DIR/configure.log" cmake -S "$LAMMPS_DIR/source/cmake" -B "$LAMMPS_DIR/build" \
    -G Ninja "${LAMMPS_OPTIONS[@]}" &&
    logged "$LAMMPS_DIR/build.log" cmake --build "$LAMMPS_DIR/build"
}

# A build with other options is not resumed: if that were interrupted, CMake's cache would show the
# new options beside the old program, which would then pass for finished.
resume_lammps() {
  if ! has_current_options "$LAMMPS_DIR/build"; then
    say "The LAMMPS in $LAMMPS_DIR was built with other options, so the build starts over"
    return 1
  fi
  say "Resuming the build of LAMMPS in $LAMMPS_DIR"
  compile_lammps && return
  say "That failed, so the build starts over"
  return 1
}

set_up_lammps() {
  have_lammps_source || fetch_lammps
  if have_lammps_build; then return; fi # another ./run built it while this one waited

  if was_configured_in_place "$LAMMPS_DIR/build" && resume_lammps; then return; fi
  say "Building LAMMPS in $LAMMPS_DIR, once: about 12 minutes, divided by the number of cores"
  rm -rf "$LAMMPS_DIR/build"
  compile_lammps || die "LAMMPS did not build; the reason is above"
}

need_lammps() {
  if ! have_lammps_source || ! have_lammps_build; then
    locked "$CACHE" set_up_lammps
  fi
}
