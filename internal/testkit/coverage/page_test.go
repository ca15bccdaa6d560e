package coverage

import (
	"crypto/rsa"
	"flag"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/rig"
	"ltebench/internal/testkit/assert"
	"ltebench/orchestrator"
	"ltebench/testplans"
)

var update = flag.Bool("update", false, "write the page")

func TestPageIsCurrent(t *testing.T) {
	const path = "../../../docs/coverage.md"
	var cases []*orchestrator.Case
	for _, p := range assert.Must(assert.Must(testplans.Open()).Select()) {
		cases = append(cases, assert.Must(orchestrator.Compile(p)))
	}
	virtual := assert.Must(benchfile.Load("virtual"))
	var columns []Column
	for _, c := range [][2]string{{"Virtual", "virtual"}, {"Stock srsenb", "testdata/srsenb.yaml"}, {"External eNB", "testdata/external.yaml"}} {
		f := assert.Must(benchfile.Load(c[1]))
		f.DUT.PICS = virtual.DUT.PICS
		f.Network.HomeAgent.PrivateKey = func() *rsa.PrivateKey { return nil } // only its presence counts
		columns = append(columns, Column{c[0], rig.Describe(f)})
	}
	page := Page(cases, columns) + assert.Must(Clauses(assert.Must(assert.Must(testplans.Open()).Select())))
	if *update {
		if err := os.WriteFile(path, []byte(page), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if diff := cmp.Diff(string(assert.Must(os.ReadFile(path))), page); diff != "" {
		t.Errorf("docs/coverage.md is stale: run go test ./internal/testkit/coverage -update\n%s", diff)
	}
}
