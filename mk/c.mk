# The C ABI, tested from C.

.PHONY: test-c
test: test-c

# `make test VALGRIND=` runs the C programs bare, as happens where Valgrind is not installed.
VALGRIND ?= $(if $(shell command -v valgrind),valgrind --quiet --leak-check=full --error-exitcode=1)

# g++ warns about each field that a designated initialiser leaves at zero, which is the idiom here.
AS_CXX := $(CXX20) -Wno-missing-field-initializers -x c++

test-c: need-CC need-CXX library
	@$(if $(VALGRIND),,echo "skipped: Valgrind's checks of the C programs")
	$(C11) examples/c/first_program.c $(LINK_STATIC) -o $(BUILD)/first_c_static
	$(C11) examples/c/first_program.c $(LINK_SHARED) -o $(BUILD)/first_c_shared
	$(AS_CXX) examples/c/first_program.c -x none $(LINK_STATIC) -o $(BUILD)/first_cxx_static
	$(AS_CXX) examples/c/first_program.c -x none $(LINK_SHARED) -o $(BUILD)/first_cxx_shared
	$(C11) examples/c/job_board.c $(LINK_SHARED) -o $(BUILD)/job_board_c
	$(AS_CXX) examples/c/job_board.c -x none $(LINK_SHARED) -o $(BUILD)/job_board_cxx
	$(C11) -Wpadded $(if $(filter lp,$(FEATURES)),-DHAS_SOLVER) tests/c/*.c $(LINK_SHARED) -o $(BUILD)/abi_tests
	set -e; for program in $(BUILD)/first_c*_static $(BUILD)/first_c*_shared $(BUILD)/job_board_c* \
		$(BUILD)/abi_tests; do \
		$(VALGRIND) $$program; \
	done
