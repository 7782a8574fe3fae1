# Shared by scripts/run, scripts/test and .ci/run. Everything here reports on standard error.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/build/venv

build_packages=(g++ cmake ninja-build libopenblas-dev libfmt-dev libeigen3-dev
  libcli11-dev nlohmann-json3-dev zlib1g-dev)

# Installs those of the named Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu; assuming the equivalents of: $*" >&2
    return
  fi
  local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
  for package; do
    [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || apt=(sudo "${apt[@]}")
  echo "Installing ${missing[*]}" >&2
  "${apt[@]}" update >&2
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2
}

# Installs a requirements file into build/venv.
install_python_packages() {
  install_packages python3 python3-dev python3-venv
  [[ -x $venv/bin/pip ]] || python3 -m venv "$venv" >&2
  "$venv/bin/python" -m pip install --quiet --no-compile --disable-pip-version-check -r "$1" >&2
}

# configure PRESET [CMAKE_ARGUMENT...]
configure() {
  cmake -S "$root" --log-level=WARNING --preset "$@" >&2
}

# build PRESET [CMAKE_ARGUMENT...]. One job for each core, as the compiler needs much memory.
build() {
  cmake --build "$root/build/$1" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}" \
    "${@:2}" >&2
}
