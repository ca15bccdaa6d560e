package main

import "testing"

// These handsets do what the specifications allow, and the default model does not.

func TestAttachWithTheIMSAPN(t *testing.T) {
	runJSON(t, exitPassed, "mmtel/J.3.1-registration", "mmtel/5.2-originating", "--fault", "attaches-with-ims-apn")
	r, _ := runJSON(t, exitFailed, "mmtel/J.3.1-registration", "--fault", "attaches-with-ims-apn", "--fault", "no-data-off-in-pdn-request")
	contains(t, r.Cases[0].Reason, "step 1D")
}
