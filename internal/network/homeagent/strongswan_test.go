package homeagent

import (
	"bytes"
	"context"
	"crypto/md5"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/proto/eap"
	"ltebench/internal/proto/ikev2"
	"ltebench/internal/proto/ip"
	"ltebench/internal/proto/mip6"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
)

// md5Challenge stands in for EAP-AKA where strongSwan has no software USIM, as in Debian.
type md5Challenge struct{}

func (md5Challenge) start() (eap.Packet, error) {
	return eap.Packet{Code: eap.Request, ID: 1, Type: 4, Data: []byte("\x10sixteen octets!!")}, nil
}

func (md5Challenge) answer(p eap.Packet) (eap.Packet, error) {
	want := md5.Sum([]byte("\x01passwordsixteen octets!!"))
	if !bytes.HasPrefix(p.Data, append([]byte{16}, want[:]...)) {
		return eap.Packet{Code: eap.Failure, ID: 1}, refusal{errors.New("a wrong EAP-MD5 response")}
	}
	return eap.Packet{Code: eap.Success, ID: 1}, nil
}

func (md5Challenge) msk() []byte { return nil }

const charonConfig = `charon {
	load_modular = no
	load = random nonce openssl aes sha1 sha2 md5 hmac xcbc kdf fips-prf pem pkcs1 x509 pubkey kernel-libipsec kernel-netlink socket-default vici eap-md5 eap-aka eap-aka-3gpp
	plugins { eap-aka-3gpp { seq_check = yes } }
	filelog { stderr { default = 1 } }
}
`

const connection = `connections { ha {
	remote_addrs = %[1]s
	local_addrs = %[2]s
	proposals = %[3]s-modp1024
	mobike = no
	local { id = %[4]s
		auth = %[5]s }
	remote { id = internet
		auth = pubkey }
	children {
		first { esp_proposals = %[3]s
			local_ts = %[6]s[udp]
			remote_ts = 2001:db8::1[udp] }
		binding { esp_proposals = %[3]s%[7]s
			local_ts = %[6]s
			remote_ts = %[8]s }
	}
} }
secrets { eap { secret = %[9]s } }
`

// strongSwan is charon with its user-space ESP, which has only tunnel mode in UDP.
type strongSwan struct {
	*rig
	swanctl string
	hasUSIM bool
}

func (r *rig) startCharon(charon, swanctl string) strongSwan {
	for _, dir := range []string{"/run", "/etc/swanctl"} {
		r.ok(syscall.Mount("tmpfs", dir, "tmpfs", 0, ""))
	}
	r.ok(os.Mkdir("/etc/swanctl/x509", 0o700))
	r.ok(os.WriteFile("/etc/swanctl/x509/agent.pem", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: assert.Must(r.agent.Credentials()).Chain[0]}), 0o600))
	r.ok(os.WriteFile("/run/strongswan.conf", []byte(charonConfig), 0o600))
	r.ok(syscall.Mount("/run/strongswan.conf", "/etc/strongswan.conf", "", syscall.MS_BIND, ""))
	var log bytes.Buffer
	cmd := exec.CommandContext(r.Context(), charon)
	cmd.Stderr = &log
	r.ok(cmd.Start())
	r.Cleanup(func() {
		if _ = cmd.Wait(); r.Failed() {
			r.Log(&log)
			for _, m := range r.Messages(0) {
				r.Log(m.Name, m.Fields)
			}
		}
	})
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if stats, err := exec.CommandContext(r.Context(), swanctl, "--stats").Output(); err == nil {
			return strongSwan{r, swanctl, bytes.Contains(stats, []byte("eap-aka-3gpp"))}
		}
	}
	r.Fatal("charon does not start")
	return strongSwan{}
}

func (r *rig) ok(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

// do runs swanctl, and requires texts in what it prints.
func (s strongSwan) do(args string, want ...string) {
	s.Helper()
	ctx, cancel := context.WithTimeout(s.Context(), 30*time.Second)
	defer cancel()
	out, _ := exec.CommandContext(ctx, s.swanctl, strings.Fields(args)...).CombinedOutput()
	for _, text := range want {
		if !bytes.Contains(out, []byte(text)) {
			s.Fatalf("swanctl %s does not say %q:\n%s", args, text, out)
		}
	}
}

// bind sends a Binding Update from the kernel's raw socket, which makes and
// checks the checksums, through strongSwan's ESP.
func (s strongSwan) bind(home, agent netip.Addr) {
	s.Helper()
	conn := assert.Must(net.ListenIP("ip6:135", &net.IPAddr{IP: home.AsSlice()}))
	defer func() { _ = conn.Close() }()
	s.ok(conn.SetDeadline(time.Now().Add(30 * time.Second)))
	assert.Must(conn.WriteTo([]byte{59, 1, 5, 0, 0, 0, 0, 7, 0xc0, 0, 1, 0, 1, 2, 0, 0}, &net.IPAddr{IP: agent.AsSlice()}))
	answer := make([]byte, 100)
	n, err := conn.Read(answer)
	s.ok(err)
	got, err := mip6.Parse(ip.Packet{Source: agent, Destination: home, Protocol: ip.Mobility, Payload: answer[:n]})
	if ack, _ := got.(mip6.Ack); err != nil || ack.Status != mip6.Accepted || ack.Sequence != 7 || ack.Lifetime != MaxLifetime {
		s.Errorf("the acknowledgement is %+v, %v", got, err)
	}
}

func TestStrongSwan(t *testing.T) {
	charon, swanctl := testenv.Tool(t, "/usr/lib/ipsec/charon"), testenv.Tool(t, "/usr/sbin/swanctl")
	if !testenv.InNamespace(t) {
		return
	}
	r := newRig(t, false)
	own := r.Addresses(gatewaytest.Bearer)
	careOf, home := r.PlugIntoKernel().Address(own.Prefix, false), r.agent.HomePrefix().Addr().Next()
	testenv.AddToLoopback(t, home)
	s := r.startCharon(charon, swanctl)
	load := func(from netip.Addr, proposal, method, pfs string, agent netip.Addr) {
		secret := map[string]string{"eap-md5": "password", "eap-aka": "0x" + k + opc}[method]
		text := fmt.Sprintf(connection, r.agent.host.Like(from), from, proposal, mip6.RootNAI(imsi, 2), method, home, pfs, agent, secret)
		r.ok(os.WriteFile("/etc/swanctl/swanctl.conf", []byte(text), 0o600))
		s.do("--load-all", "successfully loaded 1 connections")
	}
	const signed = "authentication of 'internet' with RSA signature successful"

	method := "eap-aka"
	if !s.hasUSIM {
		load(careOf, "aes128-aesxcbc", method, "", r.agent.host.IPv6)
		s.do("--initiate --child first", signed, "EAP/REQ/AKA", "no USIM found", "received EAP_FAILURE")
		r.last("IKE_AUTH Request", fields{"eap_subtype": "AKA-Authentication-Reject"})
		unlock := r.agent.lock()
		method, r.agent.newMethod = "eap-md5", newMD5
		unlock()
	}
	t.Logf("strongSwan authenticates by %s", method)

	// Over IPv6 its ESP would send IKE itself into the tunnel, so there the SAs carry nothing.
	load(careOf, "aes128-aesxcbc", method, "", r.agent.other.IPv6)
	s.do("--initiate --child first", signed, "authentication of 'internet' with EAP successful", "CHILD_SA first{")
	s.do("--terminate --ike ha", "IKE_SA deleted")

	for _, c := range []struct {
		proposal, suite, pfs string
		redirect             bool
	}{{"3des-sha1", "3des-sha1", "", false}, {"aes128-aesxcbc", "aes-xcbc", "-modp1024", true}} {
		agent := r.agent.host
		if c.redirect {
			// Before 5.9.12 charon crashes at a redirect in IKE_AUTH.
			r.agent.Set(Options{Redirect: ikev2.IKESAInit})
			agent = r.agent.other
		}
		load(own.IPv4, c.proposal, method, c.pfs, agent.IPv6)
		s.do("--initiate --child first", signed, "authentication of 'internet' with EAP successful")
		s.do("--initiate --child binding", "CHILD_SA binding{", "initiate completed successfully")
		r.last("IKE_SA_INIT Request", fields{"host": agent.Name, "redirected_from": map[bool]string{true: Name}[c.redirect]})
		r.last("IKE_SA_INIT Response", fields{"suite": c.suite})
		r.last("CREATE_CHILD_SA Response", fields{"suite": c.suite})
		s.bind(home, agent.IPv6)
		s.do("--terminate --child binding", "received DELETE for ESP CHILD_SA")
		s.do("--terminate --ike ha", "IKE_SA deleted")
		r.last("INFORMATIONAL Request", fields{"deletes": "IKE SA"})
	}
	for _, m := range named(r.Messages(0), "malformed packet") {
		t.Errorf("the agent could not take %v", m.Fields)
	}
}

func newMD5(string) method { return md5Challenge{} }
