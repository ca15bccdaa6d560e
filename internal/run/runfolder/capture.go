package runfolder

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"ltebench/internal/run/capture"
	"ltebench/internal/run/safetext"
	"ltebench/results"
	"ltebench/results/journal"
)

// startCapture replaces any capture that is there.
func (f *Folder) startCapture() (err error) {
	if f.captureFile, err = os.Create(filepath.Join(f.dir, results.CaptureFile)); err == nil {
		f.capture, err = capture.NewWriter(f.captureFile, fmt.Sprintf("Run %s on the %s rig", f.id, f.rig))
	}
	return err
}

func (f *Folder) capturePacket(e journal.Event) {
	if e.Message != nil && e.Message.Dissector != "" && len(e.Message.PDU) > 0 {
		f.keep(f.capture.Write(packet(e, f.run.Started)))
	}
}

func packet(e journal.Event, started time.Time) capture.Packet {
	m := e.Message
	p := capture.Packet{Time: started.Add(e.Time), Dissector: m.Dissector, Uplink: m.Direction == journal.Uplink, PDU: m.PDU}
	var comment []string
	for _, part := range [][2]string{{"case", e.Case}, {"step", e.Step}, {"cell", m.Cell}} {
		if part[1] != "" {
			comment = append(comment, part[0]+" "+safetext.Clip(safetext.OneLine(part[1]), safetext.MaxLabel))
		}
	}
	if len(m.Deciphered) > 0 {
		what := "NAS"
		switch m.Layer {
		case journal.IP:
			what = "IKEv2 or ESP"
		case journal.SIP:
			what = "ESP"
		}
		p.PDU, comment = m.Deciphered, append(comment, what+" shown deciphered")
	}
	p.Comment = strings.Join(comment, ", ")
	return p
}
