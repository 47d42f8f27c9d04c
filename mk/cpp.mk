# The C++ binding.

.PHONY: test-cpp lint-cpp
test: test-cpp
lint: lint-cpp
LANGUAGES += cpp

CPP_FLAGS := $(WARNINGS) -Wpedantic -Wshadow -Iinclude -I$(CPP_HEADERS)
CPP_TESTED := $(CXX) -std=c++17 -g $(SANITIZERS) $(CPP_FLAGS)
CPP_INPUTS := $(shell find $(CPP_HEADERS) -type f) $(C_HEADERS) $(STATIC)

$(BUILD)/cpp_tests: bindings/cpp/tests/main.cpp $(CPP_INPUTS) | need-CXX
	$(CPP_TESTED) $< $(LINK_STATIC) -o $@

test-cpp: $(BUILD)/cpp_tests
	$<

$(BUILD)/scenario/cpp: bindings/cpp/tests/scenario.cpp tests/scenario/runner.c $(CPP_INPUTS) | need-CXX
	@mkdir -p $(@D)
	$(C11) -c tests/scenario/runner.c -o $@.o
	$(CPP_TESTED) -Itests/scenario $< $@.o $(LINK_STATIC) -o $@

# Users bring their own standard and their own warnings.
lint-cpp: need-CXX
	$(CXX) -std=c++20 $(CPP_FLAGS) -Wconversion -Wold-style-cast -fsyntax-only examples/cpp/*.cpp
