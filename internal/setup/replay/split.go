package replay

import (
	"iter"
	"regexp"
	"strings"
)

// A field is one cell of the sheet.
type field struct {
	text string
	line int
}

// A record is one row, without the empty fields at its end.
type record []field

// at gives an empty field for one that the record lacks, and for index -1.
func (r record) at(i int) field {
	if i < 0 || i >= len(r) {
		return field{line: r[0].line}
	}
	return r[i]
}

// maxWidth is more columns than any log has. Any beyond it are dropped.
const maxWidth = 4096

// A splitter is one way to cut text into records.
type splitter struct {
	records   iter.Seq[record]
	delimiter string // empty for runs of spaces, which cannot show an empty field
}

var (
	sepLine  = regexp.MustCompile(`(?i)^"?sep=([^"\n])"?[,;\t ]*\n`)
	innerTab = regexp.MustCompile(`[^\s] *\t+ *[^\s]`)
	wideGap  = regexp.MustCompile(` {2,}`)
	anyGap   = regexp.MustCompile(` +`)
)

// splitters lists the ways to try. The comma is late, as it may be the decimal mark.
func splitters(text string) (all []splitter) {
	if sep := sepLine.FindStringSubmatch(text); sep != nil {
		return []splitter{{delimited(text[len(sep[0])-1:], sep[1]), sep[1]}}
	}
	if strings.Contains(text, "\n\t") && !innerTab.MatchString(text) {
		all = append(all, splitter{stacked(text), "\t"})
	}
	for _, delimiter := range []string{"\t", ";", "|", ","} {
		if strings.Contains(text, delimiter) {
			all = append(all, splitter{delimited(text, delimiter), delimiter})
		}
	}
	return append(all, splitter{records: spaced(text, wideGap)}, splitter{records: spaced(text, anyGap)})
}

func (r record) with(text string, line int) record {
	if text = strings.Join(strings.Fields(text), " "); len(r) > maxWidth {
		return r
	}
	return append(r, field{text, line})
}

// emit passes over blank rows, and rules such as Markdown's.
func (r record) emit(yield func(record) bool) bool {
	for len(r) > 0 && r[len(r)-1].text == "" {
		r = r[:len(r)-1]
	}
	for _, f := range r {
		if strings.Trim(f.text, "-=:+") != "" {
			return yield(r)
		}
	}
	return true
}

// delimited is not encoding/csv, which either refuses the stray quotes of pasted
// text or lets one swallow the rows after it.
func delimited(text, delimiter string) iter.Seq[record] {
	return func(yield func(record) bool) {
		var r record
		for rest, line := text+"\n", 1; rest != ""; {
			value, n := quoted(rest, delimiter)
			if n == 0 {
				n = strings.IndexAny(rest, delimiter+"\n")
				value = rest[:n]
			}
			r, line, rest = r.with(value, line), line+strings.Count(rest[:n], "\n"), rest[n:]
			if rest[0] != '\n' {
				rest = rest[len(delimiter):]
				continue
			}
			if !r.emit(yield) {
				return
			}
			r, line, rest = nil, line+1, rest[1:]
		}
	}
}

// quoted reads a whole field in quotes. n is 0 if text does not start with one.
func quoted(text, delimiter string) (value string, n int) {
	space := strings.Trim(" ", delimiter)
	body, ok := strings.CutPrefix(strings.TrimLeft(text, space), `"`)
	for i := 0; ok; i += 2 {
		next := strings.IndexByte(body[i:], '"')
		if i += next; next < 0 {
			break
		}
		if body[i+1] == '"' { // the text ends in a newline, so there is such a byte
			continue
		}
		if rest := strings.TrimLeft(body[i+1:], space); rest[0] == '\n' || strings.HasPrefix(rest, delimiter) {
			return strings.ReplaceAll(body[:i], `""`, `"`), len(text) - len(rest)
		}
		break
	}
	return "", 0
}

// stacked reads a Word table turned into text: each cell is a line that starts
// with a tab, and a blank line ends the row.
func stacked(text string) iter.Seq[record] {
	return func(yield func(record) bool) {
		var r record
		var number int
		for line := range strings.Lines(text + "\n\n") {
			number++
			switch {
			case strings.Trim(line, " \n") == "":
				if !r.emit(yield) {
					return
				}
				r = nil
			case line[0] != '\t' && len(r) == 0: // a caption or a paragraph
				if !r.with(line, number).emit(yield) {
					return
				}
			case line[0] == '\t':
				r = r.with(line, number)
			case len(r[len(r)-1].text) < 1024: // the cell's next paragraph
				last := r[len(r)-1]
				r = r[:len(r)-1].with(last.text+" "+line, last.line)
			}
		}
	}
}

func spaced(text string, gap *regexp.Regexp) iter.Seq[record] {
	return func(yield func(record) bool) {
		var number int
		for line := range strings.Lines(text) {
			number++
			var r record
			for _, value := range gap.Split(strings.TrimSpace(line), maxWidth) {
				r = r.with(value, number)
			}
			if !r.emit(yield) {
				return
			}
		}
	}
}
