package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"ltebench/results/journal"
)

const (
	// rowsAtEachEnd are kept of each layer in a step, so that a flood on one layer hides no other.
	rowsAtEachEnd = 30
	// maxLayers is how many layers of one step get such a share of their own.
	maxLayers = 12
	maxOctets = 64
)

// lanes names the two lifelines between which a layer's arrows run, as a class
// of the style sheet. Any other layer joins the device and a lifeline of its own.
var lanes = map[journal.Layer]string{
	journal.AT: "port", journal.DUT: "port shown", journal.MAC: "air", journal.RRC: "air",
	journal.S1AP: "s1", journal.GTPU: "s1", journal.NAS: "nas",
}

const peerLane = "peer"

// row is a line of the ladder: an arrow, or a remark across it.
type row struct {
	seq       int
	at, until time.Duration // since the attempt began
	Class     string
	Layer     string
	Text      string
	about     string // its cell, and the like
	result    string // an AT command's OK
	Fields    string
	Times     int // how often it came in a row; 0 for a remark

	message *journal.Message
}

func (r *row) At() string { return seconds(r.at) }

// Aside follows the message's name.
func (r *row) Aside() string {
	text := r.about
	if r.result != "" {
		text += " → " + r.result
	}
	if r.Times > 1 {
		text += fmt.Sprintf(" ×%d until %s", r.Times, seconds(r.until))
	}
	return strings.TrimSpace(text)
}

func seconds(d time.Duration) string { return strconv.FormatFloat(d.Seconds(), 'f', 3, 64) }

// size is roughly the bytes that it takes on the page.
func (r *row) size() int { return 150 + len(r.Text) + len(r.Fields) }

func (r *row) repeats(other *row) bool {
	return r.Times > 0 && r.Class == other.Class && r.Layer == other.Layer && r.Text == other.Text &&
		r.about == other.about && r.result == other.result && r.Fields == other.Fields
}

// describe fills in an arrow. It is put off until the row is known to be no poll.
func (r *row) describe() {
	m := r.message
	if m == nil {
		return
	}
	r.Class = cmp.Or(lanes[m.Layer], peerLane) + " dl"
	if m.Direction == journal.Uplink {
		r.Class = cmp.Or(lanes[m.Layer], peerLane) + " ul"
	}
	r.Layer, r.Text, r.Times, r.message = short(string(m.Layer), 16), line(m.Name), 1, nil
	if sib, ok := m.Fields["sib_type"]; ok {
		r.about = " SIB" + short(sib.String(), 4)
	}
	if m.Cell != "" {
		r.about += " cell " + short(m.Cell, 16)
	}
	var fields []string
	for _, name := range slices.Sorted(maps.Keys(m.Fields)) {
		fields = append(fields, line(name)+": "+visible(m.Fields[name].String(), 2*maxLine, false))
	}
	if pdu := m.PDU; len(pdu) > maxOctets {
		fields = append(fields, fmt.Sprintf("PDU: %x… (%d octets)", []byte(pdu[:maxOctets]), len(pdu)))
	} else if len(pdu) > 0 {
		fields = append(fields, fmt.Sprintf("PDU: %x", []byte(pdu)))
	}
	r.Fields = prose(strings.Join(fields, "\n"))
}

// rungs is the ladder of one step.
type rungs struct {
	layers   map[string]*layerRows
	newest   *row
	messages int
	size     int
}

type layerRows struct {
	window[*row]
	lost int  // events, where dropped counts rows
	gap  *row // the last one lost
}

func (l *rungs) add(r *row) {
	r.describe()
	l.messages += r.Times
	if l.newest != nil && r.repeats(l.newest) {
		l.newest.Times, l.newest.until = l.newest.Times+1, r.at
		return
	}
	if l.layers == nil {
		l.layers = map[string]*layerRows{}
	}
	name := r.Layer + " message"
	if r.Times == 0 {
		name = strings.Fields(r.Class)[0]
	} else if l.layers[name] == nil && len(l.layers) >= maxLayers {
		name = "other message"
	}
	if l.layers[name] == nil {
		l.layers[name] = &layerRows{}
	}
	layer := l.layers[name]
	l.newest, l.size = r, l.size+r.size()
	if lost, ok := layer.add(r, rowsAtEachEnd); ok {
		layer.gap, layer.lost, l.size = lost, layer.lost+max(lost.Times, 1), l.size-lost.size()
	}
}

// forget frees the rows, and keeps their count.
func (l *rungs) forget() { *l = rungs{messages: l.messages} }

// rows are in the journal's order, with a remark at each gap.
func (l *rungs) rows() (all []*row) {
	if l.layers == nil && l.messages > 0 {
		return []*row{{Class: "gap", Text: count(l.messages, "message") + " left out"}}
	}
	for name, layer := range l.layers {
		all = append(append(all, layer.head...), layer.tail...)
		if gap := layer.gap; gap != nil {
			all = append(all, &row{seq: gap.seq, at: gap.at, Class: "gap", Text: count(layer.lost, name) + " left out up to here"})
		}
	}
	slices.SortFunc(all, func(a, b *row) int { return a.seq - b.seq })
	return all
}
