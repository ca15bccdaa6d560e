package yamlfile

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"
)

// MaxSize is the largest file, in bytes. The longest plan is under 1 % of it.
const MaxSize = 512 << 10

// Read parses the file at path.
func Read(path string) (*Node, error) {
	data, err := readLimited(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// ReadText reads a file that another names, with the same limit and the same leniency.
func ReadText(path string) (string, error) {
	data, err := readLimited(path)
	if err != nil {
		return "", err
	}
	return plainText(path, data)
}

func readLimited(path string) (data []byte, err error) {
	defer func() {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = Pos{File: path}.Errorf("%w", pathErr.Err)
		}
	}()
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return io.ReadAll(io.LimitReader(f, MaxSize+1))
}

// Editors on other systems leave these behind, and none of them shows.
var invisible = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ", "\ufeff", "", "\u200b", "")

// plainText decodes UTF-8, or UTF-16 that has a byte-order mark.
func plainText(file string, data []byte) (string, error) {
	if len(data) > MaxSize {
		return "", Pos{File: file}.Errorf("the file is larger than %d KiB: is it the right one?", MaxSize>>10)
	}
	data, _, err := transform.Bytes(utf.BOMOverride(encoding.Nop.NewDecoder()), data)
	if err != nil {
		return "", Pos{File: file}.Errorf("%w: save the file as UTF-8", err)
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", Pos{File: file}.Errorf("this is not text, or is UTF-16 or UTF-32 that cannot be told apart from it: save the file as UTF-8")
	}
	// Composed, a name with an accent is the same tag whichever system saved it.
	text := strings.TrimRight(invisible.Replace(norm.NFC.String(string(data))), "\x1a")
	var clean strings.Builder
	at := Pos{File: file}
	for line := range strings.Lines(text) {
		at.Line++
		line = strings.TrimRight(line, " \t\n")
		switch {
		case !utf8.ValidString(line):
			return "", at.Errorf("this line is not UTF-8: save the file as UTF-8")
		case strings.ContainsFunc(line, func(r rune) bool { return unicode.IsControl(r) && r != '\t' }):
			return "", at.Errorf("this line holds a control character: delete it")
		case strings.HasPrefix(strings.TrimLeft(line, " "), "\t"):
			return "", at.Errorf("this line is indented with a tab: use spaces")
		}
		clean.WriteString(line + "\n")
	}
	return clean.String(), nil
}
