package grafana

import "ltebench/internal/config/benchfile"

// health groups by UTC day: the time zone clause would need the viewer's zone.
func health() board {
	const (
		daily = " GROUP BY time(1d), "
		path  = `"bench", "radio", "port", "band"`
	)
	due := benchfile.MaxCalibrationAge.Hours() / 24
	spoilt := bars()
	for _, o := range outcomes() {
		spoilt.OverrideByRegexp(verdictColour(o))
	}
	return board{
		uid: "bench-health", title: "Bench health", from: "now-90d",
		about: "Whether the bench can be trusted: its own failures, its calibration, and drift.",
		panels: []panel{{
			title: "Attempts with no verdict", width: 12, height: 8, view: spoilt,
			about: "Errors and inconclusive attempts each day, with those that a retry made good.",
			queries: []query{{
				selectFrom("verdict", `count("retries")`, `("verdict" = 'error' OR "verdict" = 'inconclusive')`) + daily + `"verdict", "bench" fill(none)`,
				"$tag_verdict, $tag_bench",
			}},
		}, {
			title: "Troubles by part", width: 12, height: 8, view: bars(),
			about:   "Failures of the bench each day, in a case or between two.",
			queries: []query{{selectFrom("trouble", `count("reason")`) + daily + `"part", "bench" fill(none)`, "$tag_part, $tag_bench"}},
		}, {
			title: "Latest troubles", width: 24, height: 7, about: "The newest 200.",
			view: tableOf(descending(timeColumn), col(timeColumn, "Time", wide(170)), col("bench", "Bench"), col("part", "Part"),
				col("case", "Case", wide(150)), col("reason", "Reason", wide(500)), col("fatal", "Fatal")),
			queries: []query{{text: selectFrom("trouble", `"bench", "part", "case", "reason", "fatal"`) + " ORDER BY time DESC LIMIT 200"}},
		}, {
			title: "Calibration", width: 24, height: 7,
			about: "What each path's level rested on in its latest run, and the age then. A stated level was never measured.",
			view: tableOf(descending("age_days"), col("bench", "Bench"), col("radio", "Radio"), col("port", "Port"), col("band", "Band"), col("method", "Method"),
				col("age_days", "Age, days", decimals(0), coloured(), thresholds("transparent", above(0, "green"), above(due-30, "orange"), above(due, "red"))),
				col("uncertainty_db", "Uncertainty", unit("dB")), col("level", "Level at 0 dB", unit("dBm")), col(timeColumn, "Last used", wide(170))),
			// One selector, so that all columns are of one run.
			queries: []query{{text: selectFrom("calibration", `last("epre_dbm_at_0db") AS "level", "method", "age_days", "uncertainty_db"`) + " GROUP BY " + path}},
		}, {
			title: "Drift of RSRP from target", width: 12, height: 8, view: lines("dB"),
			about:   "The median of each day. A step for every device on a bench points to a cable or the SDR; a step for one, to the device.",
			queries: []query{{selectFrom("rf", `median("rsrp_offset_db")`, from("dut")) + daily + `"bench", "dut" fill(none)`, "$tag_bench, $tag_dut"}},
		}, {
			title: "Drift of uplink SNR", width: 12, height: 8, view: lines("dB"),
			about:   "The median of each day, at the eNB. Compare days that ran the same cases.",
			queries: []query{{selectFrom("rf", `median("ul_snr_db")`, from("enb")) + daily + `"bench", "dut" fill(none)`, "$tag_bench, $tag_dut"}},
		}, {
			title: "Path levels", width: 12, height: 8, view: lines("dBm"),
			about: "The level at 0 dB that runs used. It moves when a path is calibrated again.",
			queries: []query{{
				selectFrom("calibration", `last("epre_dbm_at_0db")`) + daily + path + " fill(none)", "$tag_bench, $tag_radio port $tag_port, band $tag_band",
			}},
		}, {
			title: "SDR sample faults", width: 12, height: 8, view: bars(),
			about: "Samples that came late or were lost each day, a sign that the PC or its USB cannot keep up.",
			queries: []query{{
				selectFrom("rf", `sum("sdr_late") AS "late", sum("sdr_underflows") AS "underflows", sum("sdr_overflows") AS "overflows"`, from("enb")) + daily + `"bench" fill(none)`,
				"$col, $tag_bench",
			}},
		}},
	}
}
