package attenemu

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestProtocol(t *testing.T) {
	const unknown = "-99 Unrecognized Command."
	for model, exchanges := range map[string][][2]string{
		"RC4DAT-6G-95": {
			{"/:MN?", "MN=RC4DAT-6G-95"},
			{"/:MN", unknown},
			{"/ATT?", "95.00 95.00 95.00 95.00"},
			{"/:CHAN:1:3:SetAtt:12.25", "1"},
			{"/:ATT?", "12.25 95.00 12.25 95.00"},
			{"/:CHAN:3:SETATT:96", "2"},
			{"/:CHAN:3:ATT?", "95.00"},
			{"/:CHAN:5:SETATT:1", "0"},
			{"/:CHAN:1:SETATT:-1", "0"},
			{"/:SETATT=1", unknown},
		},
		"RCDAT-6000-110": {
			{"/:ATT?", "110.00"},
			{"/SETATT=3.3", "1"},
			{"/:ATT?", "3.25"},
			{"/:CHAN:1:SETATT:1", unknown},
		},
	} {
		unit := NewMiniCircuits(model)
		for _, e := range exchanges {
			w := httptest.NewRecorder()
			unit.ServeHTTP(w, httptest.NewRequest(http.MethodGet, e[0], nil))
			if got, _, _ := strings.Cut(w.Body.String(), " Model:"); got != e[1] {
				t.Errorf("%s: %s answered %q, want %q", model, e[0], got, e[1])
			}
		}
	}
}

func FuzzExecute(f *testing.F) {
	f.Add(":CHAN:1:2:SETATT:12.25")
	f.Add(":CHAN:1:SETATT:inf")
	f.Add(":CHAN:4:ATT?")
	f.Fuzz(func(t *testing.T, command string) {
		unit := NewMiniCircuits("RC4DAT-6G-95")
		unit.execute(command)
		for channel := 1; channel <= 4; channel++ {
			if db := unit.Attenuation(channel); !(db >= 0 && db <= 95) {
				t.Errorf("channel %d has %v", channel, db)
			}
		}
	})
}
