# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# System packages: installed on Debian, named elsewhere.

os_release() { sed -n "s/^$1=//p" /etc/os-release 2>/dev/null | tr -d '"'; }

on_debian() { [[ $(os_release ID) == debian ]]; }

# Debian's Python packages belong to /usr/bin/python3, which need not be the first on PATH.
if on_debian; then
  export PYTHON=${CAPILLARY_PYTHON:-/usr/bin/python3}
else
  export PYTHON=${CAPILLARY_PYTHON:-python3}
fi

# have PACKAGE PROBE NAME, as in packages.txt
have() {
  if on_debian; then
    [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1") =~ (^|$'\n')installed ]]
    return
  fi
  case $2 in
    command) command -v "$3" ;;
    python) "$PYTHON" -c "import $3" ;;
    library) pkg-config --exists "$3" ;;
    none) true ;;
  esac
} >/dev/null 2>&1

# Prints the lines of packages.txt, less the group, for what the given groups still lack. An
# argument -PACKAGE leaves that package out.
missing_packages() {
  local group package probe name
  while read -r group package probe name; do
    if [[ " $* " == *" $group "* && " $* " != *" -$package "* ]] &&
      ! have "$package" "$probe" "$name"; then
      echo "$package $probe $name"
    fi
  done <"$ROOT/tools/setup/packages.txt"
}

install_with_apt() {
  local as_root=(env DEBIAN_FRONTEND=noninteractive)
  local apt=(apt-get --quiet -o DPkg::Lock::Timeout=600)
  local by_hand="As root, run this, and then ./run again:
    apt-get update && apt-get install $*"
  if ((EUID != 0)); then
    command -v sudo >/dev/null || die "packages are missing, and there is no sudo. $by_hand"
    as_root=(sudo "${as_root[@]}")
  fi
  say "Installing $*"
  # An interrupted installation leaves dpkg's journal behind, and apt refuses to go on from there.
  if [[ -n $(ls -A /var/lib/dpkg/updates) ]]; then
    "${as_root[@]}" dpkg --configure --pending || true
  fi
  # One broken third-party source fails the update, though Debian's own lists did arrive.
  "${as_root[@]}" "${apt[@]}" update || true
  if ! "${apt[@]}" --simulate install >/dev/null 2>&1; then
    "${as_root[@]}" "${apt[@]}" install --yes --no-remove --fix-broken || true
  fi
  "${as_root[@]}" "${apt[@]}" install --yes --no-install-recommends "$@" ||
    die "the packages could not be installed. $by_hand"
}

# need GROUP... [-PACKAGE]...
need() {
  local missing packages
  missing=$(missing_packages "$@")
  [[ -n $missing ]] || return 0
  if on_debian; then
    mapfile -t packages < <(cut -d ' ' -f 1 <<<"$missing")
    locked "$CACHE" install_with_apt "${packages[@]}"
  else
    die "./run installs packages on Debian only. Install these, and then ./run again:
$(awk '{printf "    %-26s(on Debian and Ubuntu: %s)\n", $2 " " $3, $1}' <<<"$missing")"
  fi
}

# private_apt FOLDER ARGUMENT...: apt-get with the sources.list and the state in FOLDER. It needs
# no root and leaves the system's settings alone. Downloads arrive in FOLDER.
private_apt() {
  local folder=$1
  shift
  mkdir -p "$folder/lists/partial" "$folder/parts"
  (cd "$folder" && apt-get --quiet -o Dir::Etc::SourceList="$folder/sources.list" \
    -o Dir::Etc::SourceParts="$folder/parts" -o Dir::State::Lists="$folder/lists" \
    -o Dir::Cache="$folder" -o APT::Sandbox::User="$(id -un)" -o Acquire::Retries=3 "$@")
}

# debian_source TYPE SUITE [OPTION]: a line for a sources.list, with the system's own mirror.
debian_source() {
  local mirror
  # shellcheck disable=SC2016  # apt expands these
  mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' |
    awk -v release="$(os_release VERSION_CODENAME)" \
      '($2 == release || $2 ~ /^(old)*stable$/) && !found++ {print $1}')
  [[ -n $mirror ]] || return 1
  echo "$1 [${3:+$3 }signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $2 main"
}
