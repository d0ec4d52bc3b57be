# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# cmocka for 64-bit Arm, for the tests under qemu-user. Debian's packages of it are unpacked into
# the cache, because installing them would add an architecture to the whole system.

ARM_ROOT=$CACHE/arm64

can_cross_test() { on_debian && [[ $(uname -m) == x86_64 ]]; }

fetch_arm_cmocka() {
  [[ ! -d $ARM_ROOT ]] || return 0
  local apt=$CACHE/apt-arm64 package
  local arm=(-o APT::Architecture=arm64 -o APT::Architectures::=arm64 -o Dir::State::status=/dev/null)
  say "Downloading cmocka for 64-bit Arm"
  rm -rf "$apt"
  mkdir -p "$apt"
  debian_source deb "$(os_release VERSION_CODENAME)" arch=arm64 >"$apt/sources.list" ||
    die "apt's sources name no Debian mirror"
  private_apt "$apt" "${arm[@]}" update
  private_apt "$apt" "${arm[@]}" download libcmocka0 libcmocka-dev
  for package in "$apt"/*.deb; do
    dpkg-deb --extract "$package" "$apt/root"
  done
  mv "$apt/root" "$ARM_ROOT"
  rm -rf "$apt"
}

need_arm() {
  need arm
  [[ -d $ARM_ROOT ]] || locked "$CACHE" fetch_arm_cmocka
}
