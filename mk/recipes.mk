# The guide's recipes. Each checks its own results.

.PHONY: test-recipes
test: test-recipes

test-recipes: need-CARGO
	$(CARGO) build --locked $(SCENARIO_PACKAGES) --example recipes
	$(TARGET)/debug/examples/recipes
