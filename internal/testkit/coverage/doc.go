// Package coverage makes docs/coverage.md from the plans. Its test fails if the
// page is stale, and with -update writes it.
package coverage
