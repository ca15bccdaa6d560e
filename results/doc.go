// Package results reads the run folders that the bench writes, and sends them to
// InfluxDB.
//
// A folder's journal is the truth, and the rest is derived from it. [List] finds
// the folders, [Events] reads a journal, and [Load] folds one into a summary, a
// [Run], even after a crash. [Sync] sends InfluxDB what it still lacks. All of
// them may be used on a run that is still going.
//
// docs/results.md describes the formats.
package results

import "ltebench/internal/run/runfile"

// The files of a run folder.
const (
	JournalFile = runfile.JournalName // journal.jsonl
	RunFile     = "run.json"
	JUnitFile   = "junit.xml"
	CaptureFile = "capture.pcapng"
	ReportFile  = "report.html"
)
