# shellcheck shell=bash
# Leaves the calling script in a new folder outside the checkout, which goes when the script ends.
set -euo pipefail
checkout=$PWD
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
cd "$outside"
# A user's shell has none of the settings of the make that runs this.
unset MAKEFLAGS MFLAGS MAKELEVEL

fail() {
  echo "$*" >&2
  exit 1
}

# Shows a command's output only if it fails.
quietly() {
  "$@" >"$outside/log" 2>&1 || {
    cat "$outside/log" >&2
    fail "failed: $*"
  }
}

# cmake_example NAME FLAG...: builds and runs a copy of the C++ example.
cmake_example() {
  cp -r "$checkout/examples/cpp" "$1"
  quietly cmake -S "$1" -B "$1/build" "${@:2}"
  quietly cmake --build "$1/build"
  quietly "$1/build/first_program"
}
