package prosefunction

import (
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/proto/prose"
	"ltebench/internal/testkit/testenv"
)

const (
	identity            = `<MCC>001</MCC><MNC>01</MNC><MSIN>0123456063</MSIN>`
	applicationIdentity = `<application-identity><OS-ID>00112233445566778899aabbccddeeff</OS-ID><OS-App-ID>app</OS-App-ID></application-identity>`
)

// The requests are written by hand, and go through the kernel's TCP.
func TestCurlAsTheHandset(t *testing.T) {
	curl := testenv.Tool(t, "curl")
	if !testenv.InNamespace(t) {
		return
	}
	b := start(t, false)
	b.PlugIntoKernel().Address(b.Addresses(gatewaytest.Bearer).Prefix, false)
	name, v4, v6 := prose.FunctionName(plmn), b.host.IPv4.String(), "["+b.host.IPv6.String()+"]"
	run := func(address, body, want string, options ...string) []string {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), curl, append([]string{
			"-q", "-sSi", "--noproxy", "*", "--max-time", "30", "--resolve", name + ":80:" + address,
			"-H", "Content-Type: application/3gpp-prose+xml; charset=UTF-8", "--data-binary", "@-", "http://" + name + "/",
		}, options...)...)
		cmd.Stdin = strings.NewReader(body)
		out, err := cmd.CombinedOutput()
		found := regexp.MustCompile("(?s)" + want).FindStringSubmatch(string(out))
		if err != nil || found == nil {
			t.Fatalf("curl: %v; want %s in\n%s", err, want, out)
		}
		return found
	}
	message := func(name, transaction, content string) string {
		return fmt.Sprintf(`<prose-discovery-message xmlns="urn:3GPP:ns:ProSe:Discovery:2014"><%s><%s><transaction-ID>77</transaction-ID>%s</%[2]s></%[1]s></prose-discovery-message>`,
			name, transaction, content)
	}

	run(v4, message("DISCOVERY_REQUEST", "discovery-request",
		`<command>1</command><UE-identity>`+identity+`</UE-identity><ProSe-Application-ID>mcc001.mnc001.ProSeApp.A</ProSe-Application-ID>`+applicationIdentity),
		`200 OK.*<response-announce>\s*<transaction-ID>77<.*<ProSe-Application-Code>D00401[0-9A-F]{40}<.*T4000>60<`)
	id := run(v6, message("UE_REGISTRATION_REQUEST", "UE-register-request",
		`<UE-Identity>`+identity+`</UE-Identity><WLAN-link-layer-ID>020000000001</WLAN-link-layer-ID><method-for-server-initiated-transaction>1</method-for-server-initiated-transaction>`),
		`<EPC-ProSe-User-ID>(\w{8})<.*config>1<`)[1]
	run(v4, message("APPLICATION_REGISTRATION_REQUEST", "Application-register-request",
		`<EPC-ProSe-User-ID>`+id+`</EPC-ProSe-User-ID>`+applicationIdentity+`<Application-Layer-User-ID>ann</Application-Layer-User-ID>`),
		`100 Continue.*<allowed-range-class>3<`, "-H", "Expect: 100-continue")
	run(v4, message("PROXIMITY_REQUEST", "Proximity-request",
		`<EPC-ProSe-User-ID-A>`+id+`</EPC-ProSe-User-ID-A>`+applicationIdentity+`<Application-Layer-User-ID-A>ann</Application-Layer-User-ID-A>
		<Application-Layer-User-ID-B>bo</Application-Layer-User-ID-B><requested-range-class>3</requested-range-class>
		<UE-A-Location>0000100</UE-A-Location><time-window>4</time-window>`),
		`<response-accept>`, "-H", "Transfer-Encoding: chunked")
	alerted := make(chan error, 1)
	go func() { alerted <- b.function.Alert(t.Context()) }()
	run(v4, "", `<PROXIMITY_ALERT>.*>77<.*>bo<`)
	if err := <-alerted; err != nil {
		t.Error(err)
	}

	messages := b.pc3(0)
	if len(messages) != 10 {
		t.Fatalf("the journal has %d messages", len(messages))
	}
	gatewaytest.Require(t, messages[2], "UE_REGISTRATION_REQUEST", map[string]string{"own_imsi": "true", "ip_version": "6", "method": "1"})
	gatewaytest.Require(t, messages[6], "PROXIMITY_REQUEST", map[string]string{"user_id": strings.ToLower(id), "cell_id": "256", "target": "bo", "time_window_min": "4"})
	// tshark does not know the media type as XML, so the bodies are tested with the codec.
	for i, got := range testenv.Dissect(t, gatewaytest.Capture(messages, true), "http.request.method", "http.response.code", "http.content_type", "http.file_data") {
		name := messages[i].Name
		if got["http.request.method"]+got["http.response.code"] != []string{"POST", "200"}[i%2] || !strings.HasPrefix(got["http.content_type"], prose.MediaType) ||
			name != "PC3 poll" && !strings.Contains(got["http.file_data"], "</"+name+">") {
			t.Errorf("tshark reads %s as %v", name, got)
		}
	}

	run(v4, strings.Repeat("<a>", 100_000), `413 .*too large`, "-H", "Expect:")
}
