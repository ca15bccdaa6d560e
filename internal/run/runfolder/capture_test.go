package runfolder

import (
	"testing"
	"time"

	"ltebench/internal/testkit/assert"
	"ltebench/results/journal"
)

func TestCommentNamesWhatIsDeciphered(t *testing.T) {
	for layer, what := range map[journal.Layer]string{journal.NAS: "NAS", journal.S1AP: "NAS", journal.IP: "IKEv2 or ESP", journal.SIP: "ESP"} {
		p := packet(journal.Event{Message: &journal.Message{Layer: layer, PDU: []byte("sealed"), Deciphered: []byte("plain")}}, time.Time{})
		assert.Equal(t, string(p.PDU)+": "+p.Comment, "plain: "+what+" shown deciphered")
	}
}
