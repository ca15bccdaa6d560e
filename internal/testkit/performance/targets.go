package main

import "math"

// target is a row of the table. In figure and baseline, {unit} stands for a metric.
type target struct {
	benchmark              string
	what, figure, baseline string
	goal                   string
	met                    func(metrics) bool
}

func targets() []target {
	reaction := func(benchmark, link string) target {
		return target{
			benchmark, "An event on " + link + " until the next step acts", "p99 {ms} ms", "{baseline-ms} ms, a bare relay",
			"under 5 ms", func(m metrics) bool { return m["ms"] < 5 },
		}
	}
	userPlane := func(way string) target {
		return target{
			"UserPlane/" + way, "User plane, " + way, "{Mbit/s} Mbit/s", "{baseline-Mbit/s} Mbit/s, plain UDP",
			"at least 300 Mbit/s", func(m metrics) bool { return m["Mbit/s"] >= 300 },
		}
	}
	return []target{
		reaction("Reaction/AT", "the AT port"),
		reaction("Reaction/S1", "S1"),
		{
			"Row", "A row across 8 attenuators", "{ms} ms", "{baseline-ms} ms, one attenuator",
			"ratio at most 1.3", func(m metrics) bool { return m["ratio"] <= 1.3 },
		},
		{
			"Replay", "Replay of 3,000 rows, 20 ms apart", "p99 {ms} ms late, drift {drift-ms} ms", "{baseline-ms} ms, a bare timer loop",
			"under 2 ms more; drift under 1 ms", func(m metrics) bool { return m["ms"]-m["baseline-ms"] < 2 && math.Abs(m["drift-ms"]) < 1 },
		},
		{
			"Realtime", "A `--realtime` case", "{s} s", "{baseline-s} s of virtual time",
			"ratio at most 1.05", func(m metrics) bool { return m["ratio"] <= 1.05 },
		},
		{
			"Catalogue", "TS 36.523-1 on the virtual rig", "{cases} cases in {s} s", "{baseline-s} s of virtual time",
			"49 cases; ratio at least 500; under 10 s", func(m metrics) bool { return m["cases"] >= 49 && m["ratio"] >= 500 && m["s"] < 10 },
		},
		userPlane("downlink"),
		userPlane("uplink"),
		{
			"Channel", "Soft-rf channel, one cell", "{subframes/s} subframes/s", "{baseline-subframes/s}, srsenb wired to srsue",
			"ratio at least 0.9", func(m metrics) bool { return m["ratio"] >= 0.9 },
		},
		{
			"Sync", "`bench sync` of 1,000,000 points", "{points/s} points/s", "{baseline-points/s}, curl",
			"ratio at least 0.7", func(m metrics) bool { return m["ratio"] >= 0.7 },
		},
		{
			"Memory", "Memory in ten passes of every plan", "{MB} MB", "{baseline-MB} MB, one pass",
			"under 150 MB; ratio at most 1.1", func(m metrics) bool { return m["MB"] < 150 && m["ratio"] <= 1.1 },
		},
	}
}
