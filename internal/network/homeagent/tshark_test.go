package homeagent

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"ltebench/internal/network/gateway/gatewaytest"
	"ltebench/internal/proto/ikev2"
	"ltebench/internal/testkit/assert"
	"ltebench/internal/testkit/testenv"
	"ltebench/internal/virtual/mobilenode"
	"ltebench/results/journal"
)

// addKeys writes the newest IKE SA and its second child into Wireshark's tables.
// It has no AES-XCBC, so that suite's ICVs go unchecked.
func (r *rig) addKeys(profile testenv.Profile) {
	s := r.newest()
	names := map[ikev2.Suite][4]string{
		ikev2.TripleDES: {"3DES [RFC2451]", "HMAC_SHA1_96 [RFC2404]", "TripleDES-CBC [RFC2451]", "HMAC-SHA-1-96 [RFC2404]"},
		ikev2.AES:       {"AES-CBC-128 [RFC3602]", "ANY 96-bits of Authentication [No Checking]", "AES-CBC [RFC3602]", "ANY 96 bit authentication [no checking]"},
	}[s.Suite]
	defer r.agent.lock()()
	for _, s := range r.agent.associations {
		i, o := s.Keys(ikev2.Initiator), s.Keys(ikev2.Responder)
		if s.Suite == ikev2.AES {
			i.IntegrityKey, o.IntegrityKey = nil, nil
		}
		profile["ikev2_decryption_table"] += fmt.Sprintf("%s,%s,%x,%x,%q,%x,%x,%q\n",
			s.InitiatorSPI, s.ResponderSPI, i.CipherKey, o.CipherKey, names[0], i.IntegrityKey, o.IntegrityKey, names[1])
	}
	seed := slices.Concat(deciphered(r.last("CREATE_CHILD_SA Request", nil)).Nonce, deciphered(r.last("CREATE_CHILD_SA Response", nil)).Nonce)
	for role, keys := range s.ChildKeys(s.Suite, seed) {
		profile["esp_sa"] += fmt.Sprintf(`"IPv6","*","*","0x%08x",%q,"%#x",%q,"%#x"`+"\n",
			[]uint32{s.children[1].in.SPI(), s.children[1].out.SPI()}[role], names[2], keys.CipherKey, names[3], keys.IntegrityKey)
	}
}

// inTshark gives, for a message's fields, tshark's name and how it writes each.
func inTshark(m *journal.Message) testenv.Dissection {
	f := func(name string) string { return m.Fields[name].String() }
	bit := func(name string) string { return map[string]string{"true": "1", "false": "0"}[f(name)] }
	lifetime := fmt.Sprint(m.Fields["lifetime"].Float() / 4)
	both := func(d testenv.Dissection, more testenv.Dissection) testenv.Dissection {
		maps.Copy(d, more)
		return d
	}
	ike := testenv.Dissection{"isakmp.ispi": f("initiator_spi"), "isakmp.rspi": f("responder_spi"), "isakmp.messageid": fmt.Sprintf("0x%08x", int(m.Fields["message_id"].Float()))}
	eap := testenv.Dissection{
		"eap.code": map[string]string{"Request": "1", "Response": "2", "Success": "3"}[f("eap_code")], "eap.type": f("eap_type"),
		"eap.aka.subtype": map[string]string{"AKA-Challenge": "1"}[f("eap_subtype")], "isakmp.auth.method": f("auth_method"), "isakmp.id.data.fqdn": f("idr"),
	}
	switch m.Name {
	case "DHCP Information-Request":
		return testenv.Dissection{"dhcpv6.msgtype": "11", "dhcpv6.xid": f("transaction_id"), "dhcpv6.requested_option_code": "49,69,71,72,73", "dhcpv6.option.type": "1,6,8,49"}
	case "DHCP Reply":
		return testenv.Dissection{"dhcpv6.msgtype": "7", "dhcpv6.xid": f("transaction_id"), "dhcpv6.option.type": "1,2,69"}
	case "IKE_SA_INIT Request":
		return both(ike, testenv.Dissection{
			"isakmp.tf.id.encr": "3,12", "isakmp.tf.id.prf": "2,4", "isakmp.tf.id.integ": "2,5", "isakmp.tf.id.dh": "2,2", "isakmp.ike2.attr.key_length": "128",
			"isakmp.key_exchange.dh_group": f("dh_group"), "isakmp.notify.msgtype": map[string]string{"": "16406", Name: "16406,16408"}[f("redirected_from")],
		})
	case "IKE_SA_INIT Response":
		return both(ike, testenv.Dissection{"isakmp.tf.id.encr": map[string]string{"3des-sha1": "3", "aes-xcbc": "12"}[f("suite")]})
	case "IKE_AUTH Request":
		return both(both(ike, eap), testenv.Dissection{
			"isakmp.id.data.user_fqdn": f("idi"), "isakmp.cfg.attr.type": map[string]string{"true": "16"}[f("requests_home_prefix")],
		})
	case "IKE_AUTH Response":
		prefix, _, _ := strings.Cut(f("home_prefix"), "/")
		return both(both(ike, eap), testenv.Dissection{
			"isakmp.notify.data.redirect.new_resp_gw_ident.ipv6": f("redirect"), "isakmp.cfg.attr.length": map[bool]string{true: "21"}[prefix != ""],
		})
	case "CREATE_CHILD_SA Request", "CREATE_CHILD_SA Response":
		return both(ike, testenv.Dissection{
			"isakmp.notify.msgtype": "16391", "isakmp.ts.protoid": "135,135,135,135,135,135", "isakmp.ts.start_port": "1280,1536,4096,1280,1536,4096",
		})
	case "INFORMATIONAL Request", "INFORMATIONAL Response":
		return both(ike, testenv.Dissection{"isakmp.delete.protoid": map[string]string{"IKE SA": "1"}[f("deletes")]})
	case "Binding Update":
		care := map[string]string{"4": "mip6.ipv4coa.addr", "6": "mip6.acoa.acoa"}[f("ip_version")]
		return testenv.Dissection{
			"mip6.bu.seqnr": f("sequence"), "mip6.bu.lifetime": lifetime, care: f("care_of_option"), "udp.dstport": map[string]string{"true": "4191"}[f("udp")],
			"mip6.bu.a_flag": bit("flag_a"), "mip6.bu.h_flag": bit("flag_h"), "mip6.bu.k_flag": bit("flag_k"), "mip6.nemo.bu.r_flag": bit("flag_r"), "mip6.bu.f_flag": bit("flag_f"),
		}
	case "Binding Acknowledgement":
		return testenv.Dissection{"mip6.ba.seqnr": f("sequence"), "mip6.ba.status": f("status"), "mip6.ba.lifetime": lifetime, "mip6.ba.k_flag": "1"}
	case "Binding Revocation Indication":
		return testenv.Dissection{"mip6.bri_br.type": "1", "mip6.bri_seqnr": f("sequence"), "mip6.bri_r.trigger": f("trigger")}
	case "Binding Revocation Acknowledgement":
		return testenv.Dissection{"mip6.bri_br.type": "2", "mip6.bri_seqnr": f("sequence"), "mip6.bri_status": f("status")}
	}
	return nil
}

func TestTsharkDecryptsAndAgrees(t *testing.T) {
	keyless := testenv.Profile{"decode_as_entries": "decode_as_entry: udp.port,4191,(none),IPv4\n"}
	profile := maps.Clone(keyless)
	profile["preferences"] = "esp.enable_encryption_decode: TRUE\nesp.enable_authentication_check: TRUE\n"
	var messages []*journal.Message
	var challenges []string
	for _, c := range []struct {
		version int
		by      mobilenode.Discovery
		options Options
	}{
		{6, mobilenode.DHCP, Options{Suite: ikev2.TripleDES, Redirect: ikev2.IKEAuth}}, {6, mobilenode.DNS, Options{Suite: ikev2.AES}},
		{4, mobilenode.DNS, Options{Suite: ikev2.TripleDES}}, {4, mobilenode.DNS, Options{Suite: ikev2.AES}},
	} {
		inBubble(t, func(r *rig) {
			r.agent.Set(c.options)
			r.run(c.version, c.by)
			r.last("Binding Acknowledgement", fields{"status": "0", "lifetime": "600"})
			r.addKeys(profile)
			if err := r.agent.Revoke(); err != nil {
				t.Fatal(err)
			}
			time.Sleep(time.Minute)
			r.last("INFORMATIONAL Request", fields{"deletes": "IKE SA"})
			messages = append(messages, r.Messages(0)...)
			challenges = append(challenges, hex.EncodeToString(r.hss.last.RAND[:]), hex.EncodeToString(r.hss.last.XRES))
		})
	}
	columns := []string{"esp.icv_good", "eap.aka.subtype.value"}
	for _, m := range messages {
		for name := range inTshark(m) {
			columns = append(columns, name)
		}
	}
	// As sent, with the keys; and as a run's capture has them, with none.
	for keys, profile := range map[bool]testenv.Profile{true: profile, false: keyless} {
		var verified int
		var attributes string
		for i, got := range testenv.DissectWith(t, profile, gatewaytest.Capture(messages, !keys), columns...) {
			got.Require(t, inTshark(messages[i]))
			if attributes += got["eap.aka.subtype.value"]; got["esp.icv_good"] == "1" {
				verified++
			}
		}
		if keys && verified < 8 {
			t.Errorf("tshark verified %d ESP packets; those of the first suite are 8", verified)
		}
		for _, secret := range challenges {
			if shown := strings.Contains(attributes, secret); shown != keys {
				t.Errorf("RAND or RES is shown: %t; tshark has keys: %t", shown, keys)
			}
			for _, m := range messages {
				if bytes.Contains(slices.Concat(m.PDU, m.Deciphered), assert.Must(hex.DecodeString(secret))) {
					t.Errorf("%s holds RAND or RES", m.Name)
				}
			}
		}
	}
}
