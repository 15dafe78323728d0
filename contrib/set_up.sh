# Shared by contrib/run, contrib/test and .ci/run, which set $root first.

build_packages=(g++ cmake ninja-build pkg-config ccache libhwy-dev libfmt-dev libtbb-dev
  libpugixml-dev nlohmann-json3-dev libpolyclipping-dev libsuitesparse-dev
  libzip-dev libocct-data-exchange-dev libocct-modeling-algorithms-dev
  libboost-dev zlib1g-dev libcminpack-dev libopenblas-serial-dev python3-matplotlib python3-numpy
  libcli11-dev libeigen3-dev libboost-locale-dev libicu-dev)
test_packages=(libgtest-dev python3-pytest python3-scipy)

is_installed() {
  [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

has_own_deal() {
  [ -n "${DEAL_II_DIR:-}" ] || compgen -G '/usr/local/lib*/cmake/deal.II' >/dev/null
}

# Installs those of the packages that are missing, and deal.II unless there is one.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. saiga needs deal.II and: $*" >&2
    return
  fi
  local wanted=("$@") missing=() as_root=() package
  has_own_deal || wanted+=(libdeal.ii-dev openmpi-bin)
  for package in "${wanted[@]}"; do
    is_installed "$package" || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  echo "Installing${as_root:+ with sudo}: ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2
}

# build TARGET [CMAKE OPTION...]
build() {
  local target=$1 jobs
  shift
  if [ ! -f "$root/build/CMakeCache.txt" ]; then
    cmake -S "$root" -B "$root/build" -G Ninja "$@" >&2 || {
      rm -f "$root/build/CMakeCache.txt"
      return 1
    }
  elif [ $# -gt 0 ]; then
    cmake -S "$root" -B "$root/build" "$@" >&2
  fi
  # A file that includes deal.II takes up to 2 GB to compile.
  jobs=$(awk -v cores="$(nproc)" '/MemTotal/ { n = int($2 / 2e6); print (n < 1 ? 1 : n < cores ? n : cores) }' /proc/meminfo)
  cmake --build "$root/build" --target "$target" --parallel "$jobs" >&2
}
