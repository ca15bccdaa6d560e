package replay

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

// decode gives UTF-8 with LF line ends, plain spaces and plain minus signs.
func decode(data []byte) (string, error) {
	switch {
	case len(data) > MaxSize:
		return "", fmt.Errorf("the file is larger than %d MiB: delete the columns that are not needed, or split it", MaxSize>>20)
	case bytes.HasPrefix(data, []byte("PK\x03\x04")), bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return "", errors.New("this is a workbook or an archive: save the sheet as CSV")
	}
	data, err := encodingOf(data).NewDecoder().Bytes(data)
	if err != nil {
		return "", fmt.Errorf("%w: save the file as UTF-8", err)
	}
	text := strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n").Replace(strings.TrimRight(string(data), "\x00\x1a"))
	if strings.ContainsRune(text, 0) {
		return "", errors.New("this is not text: save the sheet as CSV")
	}
	// NFKC makes plain spaces of the non-breaking ones, and plain digits of wide ones.
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\r', r == '\u0085', r == '\u2028', r == '\u2029':
			return '\n'
		case r == '−', unicode.Is(unicode.Pd, r):
			return '-'
		case unicode.Is(unicode.Cf, r): // byte-order and direction marks, zero-width spaces
			return -1
		}
		return r
	}, norm.NFKC.String(text)), nil
}

func encodingOf(data []byte) encoding.Encoding {
	var zeros [2]int // at even and odd offsets: the high bytes of UTF-16
	head := data[:min(len(data), 1024)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch has := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }; {
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xff\xfe"), has("\xfe\xff"), zeros[1] > len(head)/4:
		return utf.UTF16(utf.LittleEndian, utf.UseBOM)
	case zeros[0] > len(head)/4:
		return utf.UTF16(utf.BigEndian, utf.UseBOM)
	case has("\xef\xbb\xbf"), utf8.Valid(data):
		return utf.UTF8
	}
	// The wrong code page can garble a name, but not a digit.
	return charmap.Windows1252
}
