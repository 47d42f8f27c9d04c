#!/usr/bin/env bash
# source.sh TARGET_DIR: Rust and CMake projects, `cargo install` and `cargo package` work from a git
# URL. The repository is a copy of the working tree, so changes need not be committed.
target=$(realpath -m "$1")
source "$(dirname "$0")/common.sh"
cargo=${CARGO:-cargo}

# Cargo files its clones under this name, and they are of no use afterwards.
name=requite-check-$$
trap 'rm -rf "$outside" "$target/outside" "${CARGO_HOME:-$HOME/.cargo}"/git/{db,checkouts}/"$name"-*' EXIT
url=file://$outside/$name
git init -q -b main "$name"
in_copy() { git --git-dir="$outside/$name/.git" -c user.name=test -c user.email= -c commit.gpgsign=false "$@"; }
(cd "$checkout" && in_copy --work-tree=. add -A && in_copy --work-tree=. commit -q --no-verify -m Copy)
in_copy --work-tree="$name" checkout -q -- :/

# Speed is beside the point. Dependencies keep the checkout's settings, so `cargo install` reuses them.
mkdir .cargo
cat >.cargo/config.toml <<'TOML'
[build]
incremental = false
[profile.dev.package.requite]
opt-level = 0
debug = false
[profile.dev.package.requite-cli]
opt-level = 0
debug = false
TOML
quietly "$cargo" install --git "$url" --locked --debug --root installed --target-dir "$target" \
  --config .cargo/config.toml requite-cli
installed/bin/requite generate paper --customers 3 --suppliers 3 >market.csv
[[ $(installed/bin/requite bound market.csv --kind fully-static-lp --json) == *'"bound"'* ]] ||
  fail "the installed command line gives no bound"

# A copy of the crate at another path would overwrite the checkout's own build in its folder.
export CARGO_TARGET_DIR=$target/outside CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false

quietly "$cargo" new --vcs none user
echo "requite = { git = \"$url\" }" >>user/Cargo.toml
cp "$name/Cargo.lock" user
cp "$name/examples/rust/first_program.rs" user/src/main.rs
(cd user && quietly "$cargo" run)

(cd "$name" && quietly "$cargo" package --locked -p requite)

cmake_example cpp -DREQUITE_GIT_URL="$url" -DREQUITE_PROFILE=dev -DREQUITE_TARGET_DIR="$CARGO_TARGET_DIR"
[ -z "$(git -C cpp/build/_deps/requite-src status --porcelain --ignored)" ] || fail "CMake wrote to the sources"

echo "a git URL serves cargo install, a Rust project and FetchContent, and the crate packages"
