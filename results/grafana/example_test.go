package grafana_test

import (
	"fmt"
	"maps"
	"slices"

	"ltebench/results"
	"ltebench/results/grafana"
)

func ExampleFiles() {
	files, err := grafana.Files(results.Influx{URL: "http://localhost:8086", Bucket: "bench"}, "/etc/grafana/bench/dashboards")
	if err != nil {
		panic(err)
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		fmt.Println(name)
	}
	// Output:
	// dashboards/bench-health.json
	// dashboards/bench-nightly.json
	// dashboards/bench-rf.json
	// provisioning/dashboards/bench.yaml
	// provisioning/datasources/bench.yaml
}
