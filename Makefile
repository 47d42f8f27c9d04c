# `make demo` and `make test` need only Rust and a C and C++ compiler. Products go to build/.

CARGO ?= cargo
TARGET := $(or $(CARGO_TARGET_DIR),target)
RELEASE := $(TARGET)/release
STATIC := $(RELEASE)/librequite.a
SYSTEM_LIBS := -lpthread -ldl -lm
WARNINGS := -Wall -Wextra -Werror
C11 := $(CC) -std=c11 -O2 -g $(WARNINGS) -Iinclude
CXX20 := $(CXX) -std=c++20 -O2 -g $(WARNINGS) -Iinclude
LINK_STATIC := $(STATIC) $(SYSTEM_LIBS)
LINK_SHARED := -L$(RELEASE) -lrequite -Wl,-rpath,$(abspath $(RELEASE)) -lm

.PHONY: all library cli demo test test-without-solver test-rust test-c lint header bench bench-offer bench-live bench-paper clean

all: library cli

library: need-$(CARGO)
	$(CARGO) build --release --locked -p requite
	@mkdir -p build

cli: need-$(CARGO)
	$(CARGO) build --release --locked -p requite-cli

need-%:
	@command -v $* >/dev/null || { echo "$* is needed and was not found" >&2; exit 1; }

demo: all
	$(C11) examples/c/crowded_market.c $(LINK_STATIC) -o build/crowded_market
	@build/crowded_market

test: test-without-solver test-rust test-c

# The library's default build has no LP solver, and says so when one is needed.
test-without-solver: need-$(CARGO)
	tree=$$($(CARGO) tree --locked -p requite -e normal) && ! echo "$$tree" | grep clarabel
	$(CARGO) test --locked -p requite --test without_solver

test-rust: need-$(CARGO)
	$(CARGO) test --workspace --locked

# `make test VALGRIND=` runs the C programs bare, as happens where Valgrind is not installed.
VALGRIND ?= $(if $(shell command -v valgrind),valgrind --quiet --leak-check=full --error-exitcode=1)

# g++ warns about each field that a designated initialiser leaves at zero, which is the idiom here.
AS_CXX := $(CXX20) -Wno-missing-field-initializers -x c++

test-c: library
	@$(if $(VALGRIND),,echo "skipped: Valgrind's checks of the C programs")
	$(C11) examples/c/first_program.c $(LINK_STATIC) -o build/first_c_static
	$(C11) examples/c/first_program.c $(LINK_SHARED) -o build/first_c_shared
	$(AS_CXX) examples/c/first_program.c -x none $(LINK_STATIC) -o build/first_cxx_static
	$(AS_CXX) examples/c/first_program.c -x none $(LINK_SHARED) -o build/first_cxx_shared
	$(C11) -Wpadded tests/c/*.c $(LINK_SHARED) -o build/abi_tests
	set -e; for program in build/first_c*_static build/first_c*_shared build/abi_tests; do \
		$(VALGRIND) $$program; \
	done

lint:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --workspace --all-targets --locked -- -D warnings
	cd fuzz && $(CARGO) fmt --check && $(CARGO) clippy -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --no-deps --locked -p requite
	$(CXX20) -fsyntax-only benches/*.cpp

header:
	$(CARGO) check --locked -p requite --features generate-header

bench: bench-offer bench-live bench-paper

bench-offer bench-live: bench-%: library
	$(CXX20) -O3 -march=native benches/$*.cpp $(LINK_STATIC) -o build/bench_$*
	build/bench_$*

bench-paper: need-$(CARGO)
	$(CARGO) bench --locked -p requite-cli --bench paper -- $(CASES)

clean:
	$(CARGO) clean
	rm -rf build
