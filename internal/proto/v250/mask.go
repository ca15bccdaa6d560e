package v250

import (
	"regexp"
	"strings"
)

// Masked stands in the place of a secret.
const Masked = "***"

var (
	identity  = regexp.MustCompile(`[0-9]{14,}`)
	secretArg = regexp.MustCompile(`(?is)(\+(?:CPIN2?|CPWD|CLCK|CGAUTH|QICSGP)\s*=|\+(?:CSIM|CRSM|CGLA|CRLA)\s*[=:]).*`)
)

// Mask hides identities, PINs, passwords and exchanges with the USIM.
func Mask(line string) string {
	line = secretArg.ReplaceAllString(line, "${1}"+Masked)
	return strings.ToValidUTF8(identity.ReplaceAllString(line, Masked), "\uFFFD")
}
