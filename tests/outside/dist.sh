#!/usr/bin/env bash
# dist.sh TARBALL SONAME: new C and CMake projects serve an offer from the unpacked `make dist`.
tarball=$(realpath "$1") soname=$2
source "$(dirname "$0")/common.sh"
mkdir requite
tar -xzf "$tarball" -C requite --strip-components=1
cp "$checkout/examples/c/first_program.c" .
export PKG_CONFIG_PATH=$outside/requite/lib/pkgconfig
cc=${CC:-cc}

[ "$(requite/bin/requite --version)" = "requite $(pkg-config --modversion requite)" ] ||
  fail "the command line and requite.pc differ in their version"

symbols=$(nm --defined-only -j -g requite/lib/librequite.a && nm --defined-only -j -D requite/lib/librequite.so)
! grep -v -e '^requite_' -e '^$' -e ':$' <<<"$symbols" || fail "the symbols above are exported"

read -ra shared <<<"$(pkg-config --cflags --libs requite)"
$cc first_program.c "${shared[@]}" -o shared
LD_LIBRARY_PATH=requite/lib quietly ./shared
[[ $(readelf -d shared) == *"[$soname]"* ]] || fail "a program does not ask for $soname"

# The second Rust library has its own standard library, and unwinds in it.
cat >other.rs <<'RUST'
#[unsafe(no_mangle)]
pub extern "C" fn other_unwinds() -> bool {
    std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(vec![1]))).is_err()
}
RUST
cat >other.c <<'C'
#include <stdbool.h>
#include <stdlib.h>
bool other_unwinds(void);
__attribute__((destructor)) static void use_other(void) { if (!other_unwinds()) abort(); }
C
rustc --edition 2024 --crate-type staticlib other.rs
read -ra static <<<"$(pkg-config --cflags --libs requite-static)"
$cc first_program.c other.c libother.a "${static[@]}" -o other_first
$cc first_program.c other.c "${static[@]}" libother.a -o other_last
quietly ./other_first
quietly ./other_last

cmake_example cpp -DCMAKE_PREFIX_PATH="$outside/requite"

cat >CMakeLists.txt <<'CMAKE'
cmake_minimum_required(VERSION 3.19)
project(only_c LANGUAGES C)
find_package(requite 999 QUIET)
if(requite_FOUND)
  message(FATAL_ERROR "a release that is too old was accepted")
endif()
find_package(requite REQUIRED)
add_executable(first_program first_program.c)
target_link_libraries(first_program PRIVATE requite::static)
CMAKE
quietly cmake -S . -B c -DCMAKE_PREFIX_PATH="$outside/requite"
quietly cmake --build c
rm -r requite
quietly c/first_program

echo "the tarball serves C and C++ by pkg-config and find_package, also beside another Rust library"
