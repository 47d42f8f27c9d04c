# Holds the library to every header that was frozen for this version of the ABI: tests/abi/v1, and
# the later ones beside it in v1.1, v1.2 and so on.

.PHONY: test-abi lint-bindings freeze-abi
test: test-abi lint-bindings
lint: lint-bindings

FIRST_FROZEN := tests/abi/v$(ABI)
FROZEN := $(FIRST_FROZEN) $(wildcard $(FIRST_FROZEN).*)

# A later folder may have a program of its own. Without one, the first is built against its header.
test-abi: need-CC library
	set -e; for frozen in $(FROZEN); do \
		tests/abi/compare.sh $$frozen include $(SHARED) $(STATIC); \
		program=$$frozen/program.c; [ -f $$program ] || program=$(FIRST_FROZEN)/program.c; \
		$(CC) -std=c11 -g $(WARNINGS) -I$$frozen -x c - -x none $(LINK_SHARED) -o $(BUILD)/frozen_program <$$program; \
		$(VALGRIND) $(BUILD)/frozen_program; \
	done

# At a release: freezes the additions in a new folder, and changes no earlier one.
NEXT_FROZEN := $(FIRST_FROZEN).$(words $(FROZEN))
freeze-abi: test-abi
	mkdir $(NEXT_FROZEN)
	cp -R include/. $(NEXT_FROZEN)

# No binding has forgotten a function, constant or field. It builds nothing.
lint-bindings:
	@tests/abi/bindings.sh cpp $(CPP_HEADERS)/requite/*.hpp
	@tests/abi/bindings.sh go $(filter-out %_test.go,$(wildcard bindings/go/*.go))
	@tests/abi/bindings.sh java $(filter-out %/C.java %/layout.c,$(JAVA_SOURCES) $(wildcard $(JAVA_ROOT)/src/main/c/*.c))
