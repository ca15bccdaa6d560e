# `make test` needs Go and Debian. It installs the rest: see docs/testing.md.

TOOLS    := $(CURDIR)/.tools
PACKAGES := chromium tshark influxdb qemu-system-x86 adb toybox dnsmasq-base kmod udev uhd-host curl openssl \
	sip-tester git jq systemd \
	bind9-dnsutils strongswan-charon strongswan-swanctl libcharon-extra-plugins libstrongswan-standard-plugins
LINTER   := 2.12.2
SUDO     := $(if $(filter 0,$(shell id -u)),,sudo)

export CGO_ENABLED := 0

DIST ?= dist

.PHONY: bench build deb test test-first-day test-others lint packages mishaps steady race fuzz

build:
	go build -o bench ./cmd/bench

deb:
	packaging/build-deb "$(DIST)"

# lint has run go vet already.
TEST := PATH="$$PATH:$(TOOLS)" BENCH_TEST_STRICT=1 BENCH_TEST_KERNEL="$(TOOLS)/kernel" go test -vet=off -count 1 -timeout 30m

# Downloads and builds overlap, and so do most tests, which wait more than they work.
# Those with srsRAN come last and take turns, as it needs both cores of a small machine.
test:
	$(MAKE) -j 3 $(TOOLS)/kernel $(TOOLS)/influxd-1.8 lint
	$(MAKE) -j 2 test-first-day test-others
	$(TEST) -p 5 -v -run SrsRAN $$(grep -rl --include '*_test.go' '^func Test.*SrsRAN' . | xargs dirname | sort -u)

# It waits for minutes on the wall clock, and in its package would start last.
test-first-day:
	$(TEST) -run TestFirstDay ./cmd/bench

test-others:
	$(TEST) -p 3 -skip 'SrsRAN|TestFirstDay' ./...

# Run it on a quiet machine: see docs/performance.md.
bench: $(TOOLS)/influxd-1.8
	@PATH="$$PATH:$(TOOLS)" go test -p 1 -v -run '^$$' -bench . -benchtime 1x -timeout 30m ./internal/testkit/performance ./internal/softrf \
		| go run ./internal/testkit/performance

# The long forms of tests that `make test` runs briefly.
mishaps:
	go test ./internal/rig -v -timeout 1h -run Mishaps -trials 1120

steady:
	go test ./internal/rig -v -timeout 2h -run VerdictsAreSteady -passes 100

race:
	CGO_ENABLED=1 GORACE=atexit_sleep_ms=0 go test -race -short -vet=off -p 2 -count 1 -timeout 1h ./...

FUZZTIME ?= 10s

# Left alone, the fuzzer spends up to a minute on shortening each new input.
fuzz:
	@grep -ro --include '*_test.go' '^func Fuzz[A-Za-z0-9]*' . | while IFS=': ' read -r file _ name; do \
		go test "$$(dirname "$$file")" -run '^$$' -fuzz "^$$name\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 10x || exit; done

lint: $(TOOLS)/golangci-lint
	@unformatted=$$(gofmt -l $$(go list -f '{{.Dir}}' ./...)); test -z "$$unformatted" || { echo "run gofmt on: $$unformatted"; exit 1; }
	go vet ./...
	"$(TOOLS)/golangci-lint" run ./...

packages:
	@test "$$(dpkg-query -W -f '$${db:Status-Status}\n' $(PACKAGES) 2>/dev/null | grep -cx installed)" = $(words $(PACKAGES)) || { \
		$(SUDO) apt-get update && \
		$(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $(PACKAGES); }

# The build of conda-forge saves minutes, where there is micromamba.
$(TOOLS)/golangci-lint:
	command -v micromamba && micromamba create -q -y -p "$@.env" -c conda-forge golangci-lint=$(LINTER) && ln -s golangci-lint.env/bin/golangci-lint "$@" || \
		GOBIN="$(TOOLS)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(LINTER)

$(TOOLS)/influxd-1.8:
	GOBIN="$(TOOLS)" go install github.com/influxdata/influxdb/cmd/influxd@v1.8.10
	mv "$(TOOLS)/influxd" "$@"

# Unpacked and not installed: tests boot it under qemu, for its SCTP and USB.
$(TOOLS)/kernel: | packages
	rm -rf "$@.new" && mkdir -p "$@.new"
	$(SUDO) apt-get update
	cd "$@.new" && apt-get download $$(apt-cache depends linux-image-amd64 | awk '/Depends:/ {print $$2}') && dpkg-deb -x *.deb . && rm *.deb
	mv "$@.new" "$@"
