# Holds the library to the header that was frozen for this version of the ABI.

.PHONY: test-abi freeze-abi
test: test-abi

FROZEN := tests/abi/v$(ABI)

test-abi: need-CC library
	tests/abi/compare.sh $(FROZEN)/requite.h include/requite.h $(SHARED) $(STATIC)
	$(CC) -std=c11 -g $(WARNINGS) -I$(FROZEN) $(FROZEN)/program.c $(LINK_SHARED) -o $(BUILD)/frozen_program
	$(VALGRIND) $(BUILD)/frozen_program

# After a release, run it only while `test-abi` passes: it then freezes the additions too.
freeze-abi:
	cp include/requite.h $(FROZEN)/requite.h
