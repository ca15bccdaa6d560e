package simcard

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"ltebench/hw/atcmd"
	"ltebench/hw/rf"
	"ltebench/internal/proto/v250"
)

// EF FPLMN (TS 31.102 clause 4.2.16), and the commands of TS 27.007 clause 8.18.
const (
	fileFPLMN    = 0x6f7b
	minFPLMN     = 12
	maxFPLMN     = 255 // the most that one command moves
	readBinary   = 176
	getResponse  = 192
	updateBinary = 214
)

// ForbiddenPLMNs reads the networks that the USIM will not try by itself. If the
// device gives no access to the card's files, the error wraps [atcmd.ErrUnsupported].
func ForbiddenPLMNs(ctx context.Context, m *atcmd.Modem) ([]rf.PLMN, error) {
	file, err := readFPLMN(ctx, m)
	var list []rf.PLMN
	for entry := range slices.Chunk(file, 3) {
		// An unused entry is all F.
		if p := rf.PLMNFromOctets([3]byte(entry)); v250.OnlyOf(p.MCC+p.MNC, v250.Digits) && p.MCC != "000" {
			list = append(list, p)
		}
	}
	return list, err
}

// ClearForbiddenPLMNs empties that list, and reads it back. The device keeps its
// own copy until its radio has been switched off and on.
func ClearForbiddenPLMNs(ctx context.Context, m *atcmd.Modem) error {
	file, err := readFPLMN(ctx, m)
	empty := bytes.Repeat([]byte{0xff}, len(file))
	if err != nil || bytes.Equal(file, empty) {
		return err
	}
	if _, err := accessFPLMN(ctx, m, updateBinary, fmt.Sprintf(`,0,0,%d,"%X"`, len(empty), empty)); err != nil {
		return err
	}
	if file, err = readFPLMN(ctx, m); err == nil && !bytes.Equal(file, empty) {
		return errors.New("the USIM still lists forbidden PLMNs after they were cleared: clear them in a card reader")
	}
	return err
}

// readFPLMN returns whole entries.
func readFPLMN(ctx context.Context, m *atcmd.Modem) ([]byte, error) {
	// Not every device tells the size. One that has failed fails the read too.
	header, _ := accessFPLMN(ctx, m, getResponse, "")
	size := min(max(fileSize(header), minFPLMN), maxFPLMN) / 3 * 3
	file, err := accessFPLMN(ctx, m, readBinary, fmt.Sprintf(",0,0,%d", size))
	if err == nil && len(file) < size {
		return nil, fmt.Errorf("%w AT+CRSM: it holds %d of the %d octets of the forbidden PLMN list", v250.ErrUnreadable, len(file), size)
	}
	return file[:len(file)/3*3], err
}

func accessFPLMN(ctx context.Context, m *atcmd.Modem, instruction int, parameters string) ([]byte, error) {
	lines, err := m.Command(ctx, fmt.Sprintf("AT+CRSM=%d,%d%s", instruction, fileFPLMN, parameters))
	f := v250.LastResult(lines, "+CRSM")
	if err == nil && f == nil {
		err = fmt.Errorf("access to the USIM's files is %w: AT+CRSM gives no answer but OK", atcmd.ErrUnsupported)
	} else if refused, ok := errors.AsType[*atcmd.RefusedError](err); ok && v250.CardFault(refused.Result) == "" {
		err = fmt.Errorf("access to the USIM's files is %w: %w", atcmd.ErrUnsupported, err)
	}
	if err != nil {
		return nil, err
	}
	sw1, ok := f.At(0).Number(10, 0xff)
	sw2, _ := f.At(1).Number(10, 0xff)
	data, err := hex.DecodeString(f.At(2).Text)
	switch {
	case !ok || err != nil:
		return nil, v250.Unexpected("AT+CRSM", lines)
	case sw1 != 0x90 && sw1 != 0x91 && sw1 != 0x92: // TS 102 221 clause 10.2.1.1
		return nil, fmt.Errorf("the USIM refused access to its forbidden PLMN list, with status %02X%02X: check that its PIN is off", sw1, sw2)
	}
	return data, nil
}

// fileSize reads the control parameters of TS 102 221 clause 11.1.1.3, or the
// response of a 2G card (TS 51.011 clause 9.2.1). It is 0 if they do not say.
func fileSize(header []byte) int {
	const tagFCP, tagSize = 0x62, 0x80
	if len(header) < 4 {
		return 0
	}
	if header[0] != tagFCP {
		return int(binary.BigEndian.Uint16(header[2:]))
	}
	for rest := header[2:]; len(rest) >= 4; rest = rest[min(2+int(rest[1]), len(rest)):] {
		if rest[0] == tagSize && rest[1] == 2 {
			return int(binary.BigEndian.Uint16(rest[2:]))
		}
	}
	return 0
}
