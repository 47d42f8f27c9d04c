# The targets of learning, in simulated running markets.

.PHONY: bench-learning
bench: bench-learning

bench-learning: need-CARGO
	$(CARGO) bench --locked -p requite-cli --bench learning -- $(CASES)
