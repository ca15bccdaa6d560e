package main

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ltebench/internal/network/homeagent"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/results"
)

func TestDSMIPv6OnOtherBenches(t *testing.T) {
	for network, skipped := range map[string]string{
		"radios: [{name: a, enb: srsenb}]":       "",
		"network: {ip: ipv4}":                    " 15.2 15.6 15.8 15.10 15.11",
		"network: {ip: ipv6, plmn: '999123'}":    " 15.7 15.9 15.12",
		"network: {home_agent: {apn: Home.Lab}}": "",
	} {
		r, _ := runJSON(t, exitPassed, "15", "--bench", write(t, "b.yaml", "format: 1\nname: b\nrig: virtual\n"+network))
		var others string
		for _, line := range summary(r) {
			if !strings.HasSuffix(line, " pass exact") {
				others += " " + strings.TrimSuffix(line, " skipped exact")
			}
		}
		if others != skipped || len(r.Cases) != 11 {
			t.Errorf("with %s, those of %d cases that do not pass are%s", network, len(r.Cases), others)
		}
	}
}

func TestStoredDSMIPv6PlanRuns(t *testing.T) { runJSON(t, exitPassed, "testdata/format1/dsmipv6.yaml") }

func TestMalformedPacketsAreJournalledAndHarmless(t *testing.T) {
	_, dir := runJSON(t, exitPassed, "15", "--fault", "sends-malformed-packets")
	var protocols string
	for _, e := range events(t, dir) {
		if m := e.Message; m != nil && m.Name == "malformed packet" {
			protocols += " " + m.Fields["protocol"].String()
		}
	}
	assert.Contains(t, protocols, " DNS", " DHCPv6", " IKEv2", " ESP")
}

func TestHomeAgentPagesAnIdleDevice(t *testing.T) {
	runJSON(t, exitPassed, write(t, "p.yaml", `
format: 1
id: idle
title: Each message of the network finds the device idle
same_as: "15.6"
steps:
  - {step: 1, network: release}
  - {step: 2, advertise: foreign-prefix}
  - {step: 3, expect: Paging, layer: s1ap}
  - {step: 4, expect: Binding Acknowledgement, layer: ip, with: {status: 0}}
  - {step: 5, wait: 1s}
  - {step: 6, network: release}
  - {step: 7, expect: SERVICE REQUEST, within: 9min}
  - {step: 8, expect: Binding Acknowledgement, with: {status: 0}}
  - {step: 9, wait: 1s}
  - {step: 10, network: release}
  - {step: 11, home_agent: revoke}
  - {step: 12, expect: Paging, layer: s1ap}
  - {step: 13, expect: Binding Revocation Acknowledgement, with: {status: 0}, tp: 1, verdict: P}
guard: 12min
`))
}

// Under the test algorithm, the USIM's key is RAND xor RES.
func TestCaptureShowsSignallingButNoChallenge(t *testing.T) {
	_, dir := runJSON(t, exitPassed, "15.11")
	var values []string
	var seen string
	for _, p := range testenv.DissectFile(t, filepath.Join(dir, results.CaptureFile), "eap.aka.subtype.value", "mip6.mhtype", "isakmp.delete.protoid") {
		if seen += p["mip6.mhtype"] + p["isakmp.delete.protoid"]; p["eap.aka.subtype.value"] != "" {
			attributes := strings.Split(p["eap.aka.subtype.value"], ",")
			values = append(values, attributes[:len(attributes)-1]...) // all but AT_MAC
		}
	}
	if seen != "5616161" || len(values) != 3 {
		t.Errorf("the types and the deletion are %s, and the attributes %v", seen, values)
	}
	for _, value := range values {
		if strings.Trim(value[4:], "0") != "" {
			t.Errorf("the capture has %s", value)
		}
	}
}

func TestHomeAgentCertificate(t *testing.T) {
	credentials, err := homeagent.SelfSigned("internet")()
	if err != nil {
		t.Fatal(err)
	}
	encode := func(kind string, der []byte) string {
		return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
	}
	certificate, key := encode("CERTIFICATE", credentials.Chain[0]), encode("RSA PRIVATE KEY", x509.MarshalPKCS1PrivateKey(credentials.Key))
	curve, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	curveDER, _ := x509.MarshalECPrivateKey(curve)
	curveCertificate, _ := x509.CreateCertificate(rand.Reader, new(x509.Certificate), new(x509.Certificate), curve.Public(), curve)
	benchWith := func(setting, certificate, key string) string {
		file := write(t, "b.yaml", fmt.Sprintf("format: 1\nname: b\nrig: virtual\nnetwork:\n  home_agent: {%s}\n", setting))
		for name, text := range map[string]string{"ha.pem": certificate, "ha.key": key} {
			if err := os.WriteFile(filepath.Join(filepath.Dir(file), name), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		return file
	}
	const both = "certificate: ha.pem, key: ha.key"

	// A chain of three needs fragments, and this one is saved as Windows would.
	_, dir := runJSON(t, exitPassed, "15.5", "15.7", "--bench", benchWith(both, "\ufeff"+strings.ReplaceAll(strings.Repeat(certificate, 3), "\n", "\r\n"), key))
	if stored := read(t, dir, results.JournalFile); strings.Count(stored, fmt.Sprintf("%x", credentials.Chain[0])) != 6 {
		t.Error("the home agent did not send the chain in each case")
	}
	for file, want := range map[string]string{
		benchWith("certificate: ha.pem", certificate, key):                                           "name both files",
		benchWith("certificate: ha.pem, key: other.key", certificate, key):                           "other.key: no such file",
		benchWith(fmt.Sprintf("certificate: ha.pem, key: %q", key), certificate, key):                "the names of PEM files",
		benchWith("apn: a_b", certificate, key):                                                      "not an APN",
		benchWith(both, key, certificate):                                                            "both in PEM",
		benchWith(both, strings.Repeat(certificate, 20), key):                                        "more than 8 KiB",
		benchWith(both, encode("CERTIFICATE", curveCertificate), encode("EC PRIVATE KEY", curveDER)): "an RSA key",
	} {
		o := bench(t, exitBadInput, "run", "15.5", "--bench", file)
		if assert.Contains(t, o.stderr, "b.yaml:5", want); strings.Contains(o.stderr, strings.Split(key, "\n")[1][:30]) {
			t.Errorf("the key is in %s", o.stderr)
		}
	}
}

func TestDSMIPv6NeedsOfARealDevice(t *testing.T) {
	const file = "format: 1\nname: b\nrig: soft-rf\ndut: {pics: {pc_DSMIPv6: true}}\n"
	assert.Contains(t, bench(t, exitPassed, "list", "15.5", "--bench", write(t, "b.yaml", file)).stdout, "set network.home_agent")
	assert.Contains(t, bench(t, exitPassed, "list", "15.1", "--bench", "soft-rf").stdout, "pc_DSMIPv6")
}
