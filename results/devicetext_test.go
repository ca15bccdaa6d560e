package results_test

import (
	"encoding/xml"
	"strings"
	"testing"
	"time"

	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results"
	"ltebench/results/journal"
)

// What a device says of itself, and what it shows, comes back character for character.
func TestDeviceTextComesBack(t *testing.T) {
	t.Parallel()
	const text = "<b a='1'>\"x\" & y</b>]]>, z=1\r\nverdict,case=forged passed=1i"
	g := target{testenv.StartInflux(t, testenv.InfluxVersions()[0]), results.Influx{Bucket: "text", Timeout: time.Minute}, t.TempDir()}
	g.cfg.URL = g.URL
	r := record(t, g.out, runOn(journal.Hardware)).hostileCase(text).end(t)

	var suite struct {
		Properties []struct {
			Name  string `xml:"name,attr"`
			Value string `xml:"value,attr"`
		} `xml:"testsuite>properties>property"`
		Output string `xml:"testsuite>testcase>system-out"`
	}
	assert.NoError(t, xml.Unmarshal(read(t, r.Dir(), results.JUnitFile), &suite))
	properties := map[string]string{}
	for _, p := range suite.Properties {
		properties[p.Name] = p.Value
	}
	_, seen, _ := strings.Cut(suite.Output, "  seen: ")
	assert.Equal(t, []string{properties["model"], properties["firmware"], seen}, []string{text, text, text})

	_, err := results.SyncAll(t.Context(), g.cfg, g.out)
	assert.NoError(t, err)
	shown := strings.NewReplacer("\r", "␍", "\n", "␊").Replace(text)
	assert.Equal(t, g.table("verdict", "firmware", "reason"), []string{shown + " " + shown})
	assert.Equal(t, g.table(`"check"`, "seen"), []string{shown})
	assert.Equal(t, g.table("run", "model"), []string{shown})
}
