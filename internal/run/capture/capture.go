// Package capture writes pcapng files in which each packet names its own
// Wireshark dissector, so that they open with no preferences set.
package capture

import (
	"encoding/binary"
	"io"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// upperPDU is LINKTYPE_WIRESHARK_UPPER_PDU.
const upperPDU layers.LinkType = 252

// The tags that precede each PDU.
const (
	tagEnd           = 0
	tagDissectorName = 12
	tagSourceIPv4    = 20
	tagDestIPv4      = 21
	tagDirection     = 35
)

// The two ends get documentation addresses, so that Wireshark's columns and
// flow graph show which way a message went.
var (
	deviceSide  = []byte{192, 0, 2, 1}
	networkSide = []byte{192, 0, 2, 2}
)

// Packet is one PDU.
type Packet struct {
	Time      time.Time
	Dissector string // "s1ap", "lte-rrc.ul.dcch"
	Uplink    bool
	PDU       []byte
	Comment   string
}

// Writer writes one capture.
type Writer struct{ ng *pcapgo.NgWriter }

// NewWriter starts a capture whose header carries comment.
func NewWriter(w io.Writer, comment string) (*Writer, error) {
	ng, err := pcapgo.NewNgWriterInterface(w,
		pcapgo.NgInterface{Name: "bench", LinkType: upperPDU, TimestampResolution: 9},
		pcapgo.NgWriterOptions{SectionInfo: pcapgo.NgSectionInfo{Application: "bench", Comment: comment}})
	if err != nil {
		return nil, err
	}
	return &Writer{ng}, ng.Flush()
}

// Write adds p and flushes, so that the file is whole after every packet.
func (w *Writer) Write(p Packet) error {
	source, dest, direction := networkSide, deviceSide, byte(0)
	if p.Uplink {
		source, dest, direction = deviceSide, networkSide, 1
	}
	data := appendTag(nil, tagDissectorName, []byte(p.Dissector))
	data = appendTag(data, tagSourceIPv4, source)
	data = appendTag(data, tagDestIPv4, dest)
	data = appendTag(data, tagDirection, []byte{0, 0, 0, direction})
	data = append(appendTag(data, tagEnd, nil), p.PDU...)

	var options pcapgo.NgPacketOptions
	if p.Comment != "" {
		options.Comments = []string{p.Comment}
	}
	info := gopacket.CaptureInfo{Timestamp: p.Time, CaptureLength: len(data), Length: len(data)}
	if err := w.ng.WritePacketWithOptions(info, data, options); err != nil {
		return err
	}
	return w.ng.Flush()
}

func appendTag(b []byte, tag uint16, value []byte) []byte {
	padding := -len(value) & 3
	b = binary.BigEndian.AppendUint16(b, tag)
	b = binary.BigEndian.AppendUint16(b, uint16(len(value)+padding))
	return append(append(b, value...), make([]byte, padding)...)
}
