package results_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"ltebench/internal/run/runfolder"
	"ltebench/internal/testkit/assert"
	"ltebench/results"
	"ltebench/results/journal"
)

func TestASkipSentBeforeAResumeIsNotDoubled(t *testing.T) {
	verdicts := map[string]bool{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		for line := range strings.Lines(string(body)) {
			if strings.HasPrefix(line, "verdict,") {
				verdicts[line] = true
			}
		}
		w.WriteHeader(http.StatusNoContent)
	}))
	defer server.Close()
	closeAndSync := func(f *runfolder.Folder) {
		assert.NoError(t, f.Close())
		_, err := results.Sync(t.Context(), results.Influx{URL: server.URL, Bucket: "bench"}, f.Dir())
		assert.NoError(t, err)
	}
	first := record(t, t.TempDir(), runOn(journal.Hardware)).add(begin("a", 1), finish(journal.Skipped, "no operator"))
	closeAndSync(first.Folder)
	folder, earlier, err := runfolder.Reopen(first.Dir())
	assert.NoError(t, err)
	for i, e := range []event{
		{RunResume: &journal.RunResume{}}, begin("b", 1), {Device: &journal.Device{Firmware: "1.0"}}, finish(journal.Pass, ""),
	} {
		e.Seq, e.Time = earlier.Last.Seq+1+i, earlier.Last.Time
		folder.Record(e)
	}
	closeAndSync(folder)
	assert.Equal(t, len(verdicts), 2)
}
