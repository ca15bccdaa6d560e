package softrf

import (
	"strings"
	"testing"

	"ltebench/internal/host/child/srslog"
)

func FuzzReport(f *testing.F) {
	f.Add("{\n" + `"type": "metrics", "timestamp": 9, "carrier_list": [{"carrier_container": {"pci": 1, "rsrp": -85, "dl_snr": 30}}], "rrc_container": {"rrc_state": "CONNECTED"}` + "\n}")
	f.Fuzz(func(t *testing.T, output string) {
		take := srslog.Metrics(evenly(func(r report) {
			if s := r.signal(); s.RSRP != nil && len(r.Carriers) == 0 {
				t.Errorf("an RSRP of %s without a carrier", s.RSRP)
			}
		}))
		for line := range strings.SplitSeq(output, "\n") {
			take(line)
		}
	})
}
