package trace

import (
	"maps"
	"reflect"

	"ltebench/internal/proto/nas"
	"ltebench/internal/proto/rrc"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/proto/utra"
	"ltebench/results/journal"
)

// Vocabulary lists every message that a Tracer can record, with its fields, by
// layer and name.
func Vocabulary() map[journal.Layer]map[string]Kinds {
	all := map[journal.Layer]map[string]Kinds{
		journal.RRC:  describe(append(rrc.Messages(), &rrc.Unmodelled{Type: rrc.Unknown})),
		journal.S1AP: describe(append(s1ap.Messages(), new(s1ap.Unknown))),
		journal.IP:   describeIP(),
		journal.SIP:  describeSIP(),
		journal.RTP:  describeRTP(),
		journal.XCAP: describeXCAP(),
		journal.PC5:  describePC5(),
		journal.GTPU: describe([]MBMSPacket{{}}),
		journal.NAS:  describe(append(nas.Messages(), new(nas.Unknown)), reflect.TypeFor[Protection]()),
	}
	maps.Copy(all[journal.NAS], describe(nas.GMMMessages()))
	maps.Copy(all[journal.RRC], describe(utra.Messages()))
	for _, m := range nas.Messages() {
		if dataOffIn(m) != nil {
			all[journal.NAS][m.Name()].add(reflect.TypeFor[dataOff](), "")
		}
	}
	return all
}

// describe merges messages that share a name, as the two DETACH REQUESTs do.
func describe[M interface{ Name() string }](messages []M, common ...reflect.Type) map[string]Kinds {
	byName := map[string]Kinds{}
	for _, m := range messages {
		if byName[m.Name()] == nil {
			byName[m.Name()] = Kinds{}
		}
		for _, t := range append([]reflect.Type{reflect.TypeOf(m)}, common...) {
			byName[m.Name()].add(t, "")
		}
	}
	return byName
}
