package benchfile

import (
	"crypto/rsa"
	"crypto/tls"
	"strings"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/proto/mip6"
)

// HomeAgent is how the home agent names and proves itself.
type HomeAgent struct {
	yamlfile.Pos
	APN         string `yaml:"apn"` // the HA-APN Network Identifier; network.apn by default
	Certificate string `yaml:"certificate"`
	Key         string `yaml:"key"`

	// These are read from the two files. A function keeps the key from being printed.
	Chain      [][]byte
	PrivateKey func() *rsa.PrivateKey
}

// maxChain leaves the first IKE_AUTH response in a few fragments.
const maxChain = 8 << 10

func (h *HomeAgent) load() error {
	switch {
	case h.APN != "" && (!mip6.IsAPN(h.APN) || len(h.APN) > 62):
		return h.Errorf("%.70q is not an APN: use letters, digits, dashes and dots", h.APN)
	case (h.Certificate == "") != (h.Key == ""):
		return h.Errorf("home_agent takes a certificate and its key together: name both files, or neither")
	case h.Key == "":
		return nil
	}
	var texts [2]string
	for i, path := range []string{h.Certificate, h.Key} {
		// What is not a file name is not quoted, as it may be the key itself.
		if strings.ContainsAny(path, "\n") || strings.Contains(path, "-----") {
			return h.Errorf("certificate and key are the names of PEM files: move the text into one")
		}
		var err error
		if texts[i], err = yamlfile.ReadText(beside(h.File, path)); err != nil {
			return h.Errorf("home_agent needs two PEM files: %w", err)
		}
	}
	pair, err := tls.X509KeyPair([]byte(texts[0]), []byte(texts[1]))
	if err != nil {
		return h.Errorf("%s: give the home agent a certificate and its unencrypted key, both in PEM", strings.TrimPrefix(err.Error(), "tls: "))
	}
	key, isRSA := pair.PrivateKey.(*rsa.PrivateKey)
	if !isRSA || key.N.BitLen() < 1024 {
		return h.Errorf("the home agent signs with RSA, as RFC 4306 does: give it an RSA key of 1024 bits or more")
	}
	size := 0
	for _, der := range pair.Certificate {
		if size += len(der); size > maxChain {
			return h.Errorf("the certificates have more than %d KiB: keep only the home agent's and those that lead to its root", maxChain>>10)
		}
	}
	h.Chain, h.PrivateKey = pair.Certificate, func() *rsa.PrivateKey { return key }
	return nil
}
