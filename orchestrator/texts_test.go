package orchestrator

import (
	"fmt"
	"strings"
	"testing"
)

// Each that is refused would be an F check whose result no device can change.
func TestCheckThatCannotMatchIsRefused(t *testing.T) {
	for keys, want := range map[string]string{
		`RRCConnectionRequest, with: {establishment_cause: mo-Signaling}`:            `did you mean "mo-Signalling"`,
		`RRC CONNECTION REQUEST, with: {establishment_cause: mo-Data}`:               "originatingInteractiveCall",
		`InitialUEMessage, where: establishment_cause == "mo-data"`:                  `did you mean "mo-Data"`,
		`InitialUEMessage, where: '"data" != establishment_cause'`:                   `establishment_cause is never "data"`,
		`InitialUEMessage, where: 'establishment_cause not in ["mo-Data", "mt"]'`:    `establishment_cause is never "mt"`,
		`ATTACH REQUEST, with: {attach_type: 2}`:                                     "the choices are EPS, combined, emergency",
		`ATTACH REJECT, with: {emm_cause_text: congested}`:                           "emm_cause_text is never",
		`ATTACH ACCEPT, with: {t3412: 54min}`:                                        `"54m0s"`,
		`UEContextReleaseRequest, with: {cause: user-inactivity}`:                    "radioNetwork/user-inactivity",
		`INVITE, where: video == "active"`:                                           "sendrecv",
		`200 OK, where: method == "invite"`:                                          `did you mean "INVITE"`,
		`INVITE, with: {status: 200}`:                                                `has no field "status"`,
		`200 OK, where: request_uri contains "sos"`:                                  "unknown name request_uri",
		`RTP, with: {media: voice}`:                                                  "audio, video",
		`Binding Update, cell: 1`:                                                    "name no cell",
		`ATTACH REQUEST, where: a.attach_type == "normal"`:                           `attach_type is never "normal"`,
		`ATTACH REQUEST, where: '"kis" in a'`:                                        `a has no field "kis"`,
		`ATTACH REQUEST, where: attach_type == kind`:                                 `attach_type is never "normal"`,
		`ATTACH REQUEST, where: ksi != 7`:                                            "ksi is both a field",
		`RRCConnectionRequest, with: {establishment_cause: MO-DATA}`:                 "",
		`DETACH REQUEST, where: 'detach_type in ["combined", "re-attach required"]'`: "",
		`ATTACH REQUEST, with: {attach_type: 3}`:                                     "", // which has no name
		`PDN CONNECTIVITY REQUEST, where: apn == "any" and "ksi" in a`:               "",
	} {
		_, err := compileSteps(t, "idle\nvalues: {ksi: 7, kind: normal}",
			"- {step: 1, expect: ATTACH REQUEST, as: a}\n- {step: 2, for: 1s, tp: 1, verdict: F, expect: "+keys+"}")
		got := fmt.Sprint(err)
		if want == "" && err != nil || want != "" && (!strings.Contains(got, want) || !strings.Contains(got, "p.yaml:11")) {
			t.Errorf("%s: %s\nwant %s", keys, got, want)
		}
	}
}
