package security

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"ltebench/hw/rf"
)

// The function codes of TS 33.401 annex A.
const (
	fcKASME        = 0x10
	fcKeNB         = 0x11
	fcNH           = 0x12
	fcAlgorithmKey = 0x15
)

// kdf is the function of TS 33.220 annex B.2.
func kdf(key []byte, fc byte, parameters ...[]byte) []byte {
	s := []byte{fc}
	for _, p := range parameters {
		s = binary.BigEndian.AppendUint16(append(s, p...), uint16(len(p)))
	}
	h := hmac.New(sha256.New, key)
	h.Write(s)
	return h.Sum(nil)
}

// KASME derives the root of the EPS keys (annex A.2). concealedSQN is the
// start of AUTN.
func KASME(ck, ik Key, serving rf.PLMN, concealedSQN [6]byte) (Key, error) {
	if len(serving.MCC) != 3 || new(rf.PLMN).UnmarshalText([]byte(serving.String())) != nil {
		return Key{}, fmt.Errorf("serving network %q/%q is not an MCC of three digits and an MNC of two or three", serving.MCC, serving.MNC)
	}
	id := serving.Octets()
	return NewKey(kdf(append(ck.Bytes(), ik.Bytes()...), fcKASME, id[:], concealedSQN[:])), nil
}

// KeNB derives the eNB's 256-bit key (annex A.3).
func KeNB(kasme Key, uplink Count) Key {
	return NewKey(kdf(kasme.Bytes(), fcKeNB, binary.BigEndian.AppendUint32(nil, uint32(uplink))))
}

// NASKeys derives the 128-bit ciphering and integrity keys (annex A.7).
func NASKeys(kasme Key, eea EEA, eia EIA) (ciphering, integrity Key) {
	derive := func(distinguisher, algorithm byte) Key {
		return NewKey(kdf(kasme.Bytes(), fcAlgorithmKey, []byte{distinguisher}, []byte{algorithm})[16:])
	}
	return derive(1, byte(eea)), derive(2, byte(eia))
}
