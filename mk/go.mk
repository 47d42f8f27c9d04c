# The Go binding, its replicas on Redis, and the Go examples.

.PHONY: go-tools test-go test-go-modules test-go-outside lint-go bench-go bench-go-offer bench-go-replicas bench-go-large
test: test-go
lint: lint-go
bench: bench-go

GO_MODULES := bindings/go bindings/go/replica examples/go tests/released
GO_LIBDIR := $(abspath $(STAGE))/lib
GO := PKG_CONFIG_PATH='$(GO_LIBDIR)/pkgconfig' LD_LIBRARY_PATH='$(GO_LIBDIR)' go

go-tools: need-go need-pkg-config need-CC stage
	@go list -f '{{context.ReleaseTags}}' runtime | grep -qw go1.24 || { echo "Go 1.24 or later is needed" >&2; exit 1; }

test-go: test-go-modules test-go-outside

# Go's cache does not see the C library change, hence -count=1. The replicas' tests mostly wait.
GO_TEST_FLAGS :=
test-go-modules: go-tools
	@command -v redis-server >/dev/null || echo "skipped: the replicas' tests, as redis-server was not found"
	set -e; for module in $(GO_MODULES); do $(GO) -C $$module test -race -count=1 -parallel 4 -vet=off $(GO_TEST_FLAGS) ./...; done

test-go-outside: need-go need-pkg-config $(DIST)
	bindings/go/test-outside.sh $(DIST)

LANGUAGES += go

$(BUILD)/scenario/go: go-tools
	rm -f $@
	$(GO) -C bindings/go build -ldflags '-r $(GO_LIBDIR)' -o '$(abspath $@)' ./internal/scenario

# With -race, vet shares the tests' compiled packages.
lint-go: go-tools
	unformatted=$$("$$(go env GOROOT)/bin/gofmt" -l bindings/go examples/go tests/released/upgrade) && ! echo "$$unformatted" | grep .
	set -e; for module in $(GO_MODULES); do $(GO) -C $$module vet -race ./...; go -C $$module mod tidy -diff; done

bench-go: bench-go-offer bench-go-replicas bench-go-large

bench-go-offer: go-tools
	$(GO) -C bindings/go run ./internal/bench

bench-go-replicas: go-tools
	$(GO) -C bindings/go/replica run ./internal/bench

bench-go-large: go-tools
	$(GO) -C bindings/go/replica run ./internal/large $(CASES)
