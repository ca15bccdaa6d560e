package sdr

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"text/template"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/host/child"
)

//go:embed templates
var templates embed.FS

// The files that srsenb writes, as indexes of child.Spec.Streams.
const (
	logStream = iota
	reportStream
)

// writeFiles writes the configuration. c must have passed its check.
func writeFiles(c Config) error {
	set, err := template.New("").Funcs(template.FuncMap{
		"quote":    quote,
		"whole":    func(p rf.DBm) int { return int(math.Round(float64(p))) },
		"lowOctet": func(identity uint32) uint8 { return uint8(identity) },
		// srsenb takes the range that holds a threshold, which is one above the value that stands for it.
		"threshold": func(p rf.DBm) int { return int(p) - 1 },
		// The barring factor, which it spells 3.0 for p30.
		"tenths": func(percent uint8) string { return fmt.Sprintf("%d.%d", percent/10, percent%10) },
		"halves": func(d rf.DB) int { return int(2 * d) },
	}).ParseFS(templates, "templates/*.conf")
	if err != nil {
		return err
	}
	c.PowerControl = c.PowerControl.orDefault()
	c.T310 = cmp.Or(c.T310, time.Second)
	values := struct {
		Config
		ResourceBlocks, MaxPDU               int
		DeviceArguments, LogPath, ReportPath string
		Targets                              [][]rf.Cell
		OtherFrequencies                     []rf.EARFCN
	}{
		Config:           c,
		ResourceBlocks:   c.resourceBlocks(),
		MaxPDU:           maxPDU,
		DeviceArguments:  c.Device.arguments(c.BandwidthMHz),
		LogPath:          child.StreamPath(logStream),
		ReportPath:       child.StreamPath(reportStream),
		Targets:          c.targets(),
		OtherFrequencies: c.otherFrequencies(),
	}
	for _, dir := range []string{c.Dir, c.Home} {
		if err := os.MkdirAll(dir, 0o700); err != nil {
			return err
		}
	}
	for _, name := range []string{"enb.conf", "sib.conf", "rr.conf", "rb.conf"} {
		var text bytes.Buffer
		if err := set.ExecuteTemplate(&text, name, values); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(c.Dir, name), text.Bytes(), 0o600); err != nil {
			return err
		}
	}
	return nil
}

// quote makes a libconfig string, in which no byte of text can act as syntax.
func quote(text string) string {
	var s strings.Builder
	for _, b := range []byte(text) {
		if b < ' ' || b > '~' || b == '"' || b == '\\' {
			fmt.Fprintf(&s, `\x%02x`, b)
		} else {
			s.WriteByte(b)
		}
	}
	return `"` + s.String() + `"`
}
