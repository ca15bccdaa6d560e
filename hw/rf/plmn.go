package rf

import (
	"fmt"
	"strings"
)

// PLMN names a network. It is text because leading zeros count: 01 is not 001.
type PLMN struct{ MCC, MNC string }

func (p PLMN) String() string { return p.MCC + p.MNC }

// IsTest reports whether no public operator uses the country code.
func (p PLMN) IsTest() bool { return p.MCC == "001" || p.MCC == "999" }

// UnmarshalText reads "00101", "001-01" or "001/01".
func (p *PLMN) UnmarshalText(text []byte) error {
	digits := strings.NewReplacer("-", "", "/", "", " ", "").Replace(string(text))
	if len(digits) < 5 || len(digits) > 6 || strings.Trim(digits, "0123456789") != "" {
		return fmt.Errorf("%q is not a PLMN: write the MCC and the MNC, five or six digits such as \"00101\"", text)
	}
	*p = PLMN{MCC: digits[:3], MNC: digits[3:]}
	return nil
}

// Octets is the coding of TS 24.008 clause 10.5.1.3. The PLMN must be valid.
func (p PLMN) Octets() [3]byte {
	d := []byte(p.MCC + p.MNC + "?") // '?' ends in the filler nibble, F
	pair := func(low, high int) byte { return d[high]<<4 | d[low]&0x0f }
	return [3]byte{pair(0, 1), pair(2, 5), pair(3, 4)}
}

// PLMNFromOctets is the inverse of Octets.
func PLMNFromOctets(b [3]byte) PLMN {
	const digit = "0123456789abcdef"
	mcc := []byte{digit[b[0]&15], digit[b[0]>>4], digit[b[1]&15]}
	mnc := []byte{digit[b[2]&15], digit[b[2]>>4], digit[b[1]>>4]}
	return PLMN{MCC: string(mcc), MNC: strings.TrimSuffix(string(mnc), "f")}
}
