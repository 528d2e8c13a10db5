# shellcheck shell=bash
# The main jobs, with checks of their answers, for the tests of each way to install. Source it: it moves to a scratch
# folder that holds the inputs, so that no job reads the checkout.
set -euo pipefail

checkout=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/../..")
scratch=$(readlink -f "$(mktemp -d)")
trap 'rm -rf --one-file-system "$scratch"' EXIT
mkdir "$scratch/work"
cd "$scratch/work"
cp -r "$checkout/examples/caesarean.csv" "$checkout/examples/linking" .
echo '{"y": [1, 2, 3, 4]}' >location.json
echo 'data { vector[4] y; } parameters { real mu; } model { mu ~ normal(0, 10); y ~ normal(mu, 1); }' >location.stan
export XDG_CACHE_HOME=$scratch/cache

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

skip() {
  echo "Skipped: $*"
  exit 77
}

# expect_line PATTERN TEXT
expect_line() { grep -qE -- "$1" <<<"$2" || fail "no line matches '$1' in: $2"; }

# expect_no_line PATTERN TEXT
expect_no_line() { ! grep -E -- "$1" <<<"$2" || fail "those lines match '$1'"; }

# expect_mean VARIABLE MEAN ERROR SUMMARY: within five standard errors. ERROR is that of MEAN, and of the rounding.
expect_mean() {
  awk -v name="$1" -v mean="$2" -v error="$3" '
    $1 == name && ($2 - mean) ^ 2 < 25 * ($4 ^ 2 + error ^ 2) { found = 1 } END { exit !found }' <<<"$4" ||
    fail "the mean of $1 is not $2 in: $4"
}

# The posterior of linking/location.hpp has the mean 10 / 4.01.
expect_location() { expect_mean mu 2.493766 0.0003 "$1"; }

# The array `manychain` is the command under test. Each job takes further options.
manychain=()

# The exact mean is by quadrature.
expect_fit() {
  local summary
  summary=$("${manychain[@]}" fit caesarean.csv 'cbind(infected, healthy) ~ unplanned + risk_factors + antibiotics' \
    --family probit --prior 'normal(0, 3.162278)' --seed 1 "$@")
  expect_mean antibiotics -1.907770 0.0003 "$summary"
}

expect_run() {
  local summary
  summary=$("${manychain[@]}" run linking/location.hpp location.json --seed 1 "$@")
  expect_location "$summary"
}

# How a build with Xbyak runs a Stan program on this processor, without a compiler.
best_code=evaluator
# shellcheck disable=SC2034 # the tests read it
if grep -qw avx2 /proc/cpuinfo && grep -qw fma /proc/cpuinfo; then best_code=jit; fi

# expect_stan CODE [OPTION...]: the same posterior from a Stan program, which must run on that kind of code.
expect_stan() {
  local summary
  summary=$("${manychain[@]}" run location.stan location.json --seed 1 --backend cpu --compile never \
    --output stan --force "${@:2}")
  expect_location "$summary"
  expect_line "\"code\": \"$1\"" "$(cat stan/run.json)"
}

# expect_licences PREFIX: those of the libraries that the packages always hold.
expect_licences() {
  local name names=(cli11 eigen fmt nlohmann-json utf8proc xsimd)
  if [ "$(uname -m)" = x86_64 ]; then names+=(xbyak); fi
  for name in "${names[@]}"; do
    [ -s "$1/share/doc/manychain/third-party/$name.txt" ] || fail "the licence of $name is not installed"
  done
}

# expect_find_package PREFIX
expect_find_package() {
  local summary
  cmake -G Ninja -S linking -B linked -DCMAKE_PREFIX_PATH="$1" -DCMAKE_CUDA_COMPILER=
  cmake --build linked
  summary=$(linked/on_cpu)
  expect_location "$summary"
}

# Sets `prefix` and `manychain`.
unpack_tarball() {
  prefix="$scratch/an unpacked tree"
  mkdir "$prefix"
  tar --extract --strip-components=1 --directory "$prefix" --file "$checkout"/build-package/manychain-*.tar.gz
  manychain=("$prefix/bin/manychain")
}

# Puts a minimal system of this machine's release around the scratch folder's work, for in_fresh_system.
make_fresh_system() {
  command -v debootstrap >/dev/null || skip "it needs debootstrap"
  unshare --mount true || skip "it needs root's right to mount"
  chmod 755 "$scratch" # apt downloads as another user
  # shellcheck disable=SC1091 # the system's own
  debootstrap --variant=minbase "$(source /etc/os-release && echo "$VERSION_CODENAME")" "$scratch" >/dev/null
}

# in_fresh_system COMMAND...: the mount ends with the command.
in_fresh_system() {
  # shellcheck disable=SC2016 # the inner shell expands them
  unshare --mount sh -c 'mount -t proc proc "$0/proc" && exec chroot "$0" "$@"' "$scratch" \
    env --ignore-environment --chdir=/work HOME=/root PATH=/usr/sbin:/usr/bin:/sbin:/bin "$@"
}
