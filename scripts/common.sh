# shellcheck shell=bash
# What the scripts share: installing packages, finding nvcc, configuring and building. Source it.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
build=$root/build

# These are Debian's and Ubuntu's names.
product_packages=(g++ cmake ninja-build libeigen3-dev libxsimd-dev libboost-dev libfmt-dev
  nlohmann-json3-dev libcli11-dev zlib1g-dev libutf8proc-dev libnetcdf-dev libopenmpi-dev openmpi-bin)
if [ "$(uname -m)" = x86_64 ]; then product_packages+=(libxbyak-dev); fi
# The PTX interpreter loads libzstd or liblz4 to unpack kernels.
test_packages=(groff-base libgtest-dev libgmock-dev librapidcheck-dev libbenchmark-dev libzstd1 liblz4-1 python3
  python3-dev python3-venv)
# ArviZ 1 needs Python 3.12.
arviz=('arviz[h5netcdf]==1.3.0; python_version >= "3.12"' 'arviz==0.23.4; python_version < "3.12"')
test_python=(nanobind==3.1.0 numpy pandas polars pytest tqdm "${arviz[@]}")
# The slow tests open our files in the programs that users open them in.
slow_test_packages=(chromium fish zsh fonts-dejavu-core gnumeric python3 python3-venv r-base-core
  r-cran-brms r-cran-lme4 r-cran-loo r-cran-mgcv r-cran-posterior)
# Others install the packages in a fresh Debian, run them on older processors, and build with Clang.
slow_test_packages+=(clang debootstrap git qemu-user)
# The Python package's slow tests take their likelihoods from these.
slow_test_python=(jax numpyro pymc torch)

say() { printf '%s\n' "$*" >&2; }

fail() {
  say "$(basename "$0"): $*"
  exit 1
}

# install_packages NAME...: installs those that are missing. Without apt it can only list them.
install_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    say "This is not Debian or Ubuntu, so nothing is installed. You need your system's packages for:"
    say "  $*"
    return
  fi
  local package missing=() as_root=()
  for package; do
    [[ $(dpkg-query --show --showformat='${db:Status-Status} ' "$package" 2>/dev/null) =~ (^| )installed ]] ||
      missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if [ "$(id -u)" -ne 0 ]; then
    command -v sudo >/dev/null || fail "there is no sudo. As root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  say "Installing ${missing[*]}"
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  # One unreachable source fails the update, though the others may have all that is needed.
  "${apt[@]}" update >&2 || say "apt-get update failed; going on with the lists as they are."
  "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >&2 ||
    fail "could not install ${missing[*]}"
}

# install_python FOLDER REQUIREMENT...: makes a virtual environment that has them, unless it is there.
install_python() {
  local venv=$1
  shift
  ! grep -qsxF -- "$*" "$venv/installed" || return 0
  say "Installing $* in $venv"
  python3 -m venv "$venv" && "$venv/bin/pip" install --quiet --no-compile "$@" >&2 || return
  echo "$*" >>"$venv/installed"
}

# Installs what only the slow tests need.
prepare_slow_tests() {
  install_packages "${slow_test_packages[@]}"
  install_python "$build/python-venv" "${slow_test_python[@]}" || fail "could not install ${slow_test_python[*]}"
}

# Sets CMDSTAN and STAN_CXX for the benchmarks. Stan's makers publish CmdStan on conda-forge, with the compiler that it needs.
install_cmdstan() {
  local conda prefix=$build/peers/conda
  conda=$(command -v micromamba mamba conda | head -n 1 || true)
  if [ -z "${CMDSTAN:-}" ] && [ -n "$conda" ]; then
    [ -d "$prefix/bin/cmdstan" ] ||
      "$conda" create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge cmdstan=2.39.0 >&2
    STAN_CXX=$(echo "$prefix"/bin/*-conda-*-g++)
    export CMDSTAN=$prefix/bin/cmdstan STAN_CXX
  fi
  [ -n "${CMDSTAN:-}" ] || say "CmdStan is left out. Install micromamba or conda, or set CMDSTAN to a CmdStan folder."
}

# A job for each core, as far as memory allows: a unit with Eigen or Thrust can take 2 GiB.
job_count() {
  if [ -n "${CMAKE_BUILD_PARALLEL_LEVEL:-}" ]; then
    echo "$CMAKE_BUILD_PARALLEL_LEVEL"
    return
  fi
  local jobs kib limit
  jobs=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
  kib=$(awk '/^MemAvailable:/ { print $2 }' /proc/meminfo 2>/dev/null || true)
  # A container's limit does not show in meminfo.
  limit=$(cat /sys/fs/cgroup/memory.max 2>/dev/null || true)
  if [[ $limit =~ ^[0-9]+$ ]] && ((limit / 1024 < ${kib:-limit})); then kib=$((limit / 1024)); fi
  if [ -n "$kib" ] && ((kib >> 21 < jobs)); then jobs=$((kib >> 21)); fi
  echo $((jobs > 0 ? jobs : 1))
}

# is_cached PATTERN: whether the build folder's CMake cache has such a line.
is_cached() { grep -qs "^$1\$" "$build/CMakeCache.txt"; }

# configure PRESET [CMAKE_OPTION...]: with CUDA if there is an nvcc that will do.
configure() {
  local options=(--preset "$@") release
  command -v cmake >/dev/null || fail "cmake is not installed"
  if ! command -v nvcc >/dev/null && [ -x /usr/local/cuda/bin/nvcc ]; then PATH=$PATH:/usr/local/cuda/bin; fi
  release=$("${CUDACXX:-nvcc}" --version 2>/dev/null | sed -n 's/.*release \([0-9]*\).*/\1/p' || true)
  if [ -z "$release" ]; then
    say "There is no nvcc in PATH or /usr/local/cuda/bin: building for the CPU alone."
  elif ((release < 12)); then
    say "CUDA $release is too old, as 12 is needed: building for the CPU alone."
    options+=(-DMANYCHAIN_CUDA=OFF)
  elif is_cached 'CMAKE_CUDA_COMPILER:.*NOTFOUND'; then
    options+=(-UCMAKE_CUDA_COMPILER) # CUDA has been installed since
  fi
  (cd "$root" && cmake "${options[@]}" --log-level=WARNING) >&2
}

# Installs what the tests need, and adds them to the build folder.
configure_tests() {
  install_packages "${product_packages[@]}" "${test_packages[@]}" "$@"
  install_python "$build/python-venv" "${test_python[@]}" || fail "could not install ${test_python[*]}"
  local python=(-DMANYCHAIN_PYTHON=ON -DPython_EXECUTABLE="$build/python-venv/bin/python")
  if is_cached 'MANYCHAIN_WERROR:BOOL=OFF' && [ -e "$build/manychain" ]; then
    # A changed flag would compile the whole product again.
    say "Keeping what is built, so warnings are not errors. For that, run: cmake --preset test"
    configure test "${python[@]}" -DMANYCHAIN_WERROR=OFF
  else
    configure test "${python[@]}"
  fi
}

build_targets() { cmake --build "$build" --parallel "$(job_count)" --target "$@" >&2; }
