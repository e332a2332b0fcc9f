# shellcheck shell=bash
# What the entry points share: installing packages and building. Source it.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

# shellcheck disable=SC2034
BUILD_PACKAGES=(g++ cmake ninja-build ccache xz-utils libopenmpi-dev openmpi-bin libhwy-dev
  libpng-dev libvtk9-dev libopen3d-dev libcli11-dev libteem-dev libvigraimpex-dev python3
  python3-numpy python3-matplotlib python3-pil python3-scipy)
# shellcheck disable=SC2034
TEST_PACKAGES=(libgtest-dev libgmock-dev python3-meshio python3-yaml dpkg-dev file qemu-user)
# shellcheck disable=SC2034
UPSTREAM_PACKAGES=(make python3-markdown-it python3-yaml python3-sphinxcontrib.spelling
  hunspell-en-us)

say() { printf '\n==> %s\n' "$*"; }

fail() {
  echo "$(basename "$0"): $*" >&2
  exit 1
}

# install_packages PACKAGE...: those that are missing, through sudo when not root.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    say "There is no apt-get here, so these must be installed already: $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  say "Installing ${missing[*]}"
  if ((EUID != 0)); then
    command -v sudo >/dev/null ||
      fail "there is no sudo. As root, run: apt-get install --no-install-recommends ${missing[*]}"
    as_root=(sudo)
  fi
  as_root+=(env DEBIAN_FRONTEND=noninteractive)
  # Finishes an installation that was interrupted. If files are still missing, apt fetches them.
  "${as_root[@]}" dpkg --configure --pending || true
  "${as_root[@]}" apt-get -qq update || say "Some package lists could not be updated; trying anyway"
  "${as_root[@]}" apt-get -qq -y -o DPkg::Lock::Timeout=300 --fix-broken install >/dev/null
  "${as_root[@]}" apt-get -qq -y -o DPkg::Lock::Timeout=300 --no-install-recommends \
    install "${missing[@]}" >/dev/null
}

# build FOLDER [CMAKE OPTION...]: in that folder of the checkout. LAMMPS_SOURCE_DIR in the
# environment chooses a LAMMPS tree.
build() {
  local folder=$ROOT/$1 options=("${@:2}")
  [[ -z ${LAMMPS_SOURCE_DIR:-} ]] || options+=("-DLAMMPS_SOURCE_DIR=$(realpath -m "$LAMMPS_SOURCE_DIR")")
  [[ -f $folder/CMakeCache.txt ]] || options+=(-G Ninja)

  say "Configuring $1/"
  cmake -S "$ROOT" -B "$folder" "${options[@]}" --log-level=WARNING -Wno-dev
  say "Building $1/ (the first time, LAMMPS takes some minutes)"
  cmake --build "$folder" --parallel "$(nproc)" | progress
}

# add_cuda_options [ARCHITECTURE]: to the array `options`, for the tree in LAMMPS_SOURCE_DIR.
add_cuda_options() {
  local wrapper
  wrapper=$(realpath -m "${LAMMPS_SOURCE_DIR:-}/lib/kokkos/bin/nvcc_wrapper")
  [[ -x $wrapper ]] || fail "a build for CUDA needs LAMMPS_SOURCE_DIR to name a LAMMPS tree that has" \
    "lib/kokkos, as its releases do"
  command -v nvcc >/dev/null || fail "a build for CUDA needs nvcc on the PATH"
  options+=(--preset cuda "-DCMAKE_CXX_COMPILER=$wrapper" ${1:+"-DKokkos_ARCH_$1=ON"})
}

# Keeps the compiler's messages, and one line in fifty of the progress.
progress() {
  local line
  while IFS= read -r line; do
    if [[ ! $line =~ ^\[([0-9]+)/ ]]; then
      [[ $line == --* ]] || echo "$line"
    elif ((BASH_REMATCH[1] % 50 == 0)); then
      echo "${line%%]*}]"
    fi
  done
}
