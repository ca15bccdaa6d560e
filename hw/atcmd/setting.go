package atcmd

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/proto/cbs"
	"ltebench/internal/proto/v250"
)

// readBack names a check that a setting took effect.
type readBack string

const (
	readCNMI readBack = "cnmi"
	readCSCB readBack = "cscb"
)

func (r *readBack) UnmarshalText(text []byte) error {
	return yamlfile.OneOf(r, text, readCNMI, readCSCB)
}

var errNotKept = errors.New("the device did not keep the setting")

func (m *Modem) apply(ctx context.Context, list settings) error {
	for _, s := range list {
		if err := m.tryEach(ctx, s); err != nil && (!s.Optional || !declined(err)) {
			return err
		}
	}
	return nil
}

// tryEach returns the first command's error if the device takes none.
func (m *Modem) tryEach(ctx context.Context, s setting) (first error) {
	for _, command := range s.Try {
		_, err := m.Command(ctx, string(command))
		if err == nil {
			err = m.verify(ctx, s.ReadBack, string(command))
		}
		if !lacksCommand(err) && !errors.Is(err, errNotKept) {
			return err
		}
		if first == nil {
			first = err
		}
	}
	return first
}

func (m *Modem) verify(ctx context.Context, check readBack, command string) error {
	var (
		lines []string
		err   error
		kept  bool
	)
	switch check {
	case readCNMI:
		if lines, err = m.Command(ctx, "AT+CNMI?"); lacksCommand(err) {
			return nil
		}
		kept = v250.LastResult(lines, "+CNMI").At(2).Text == "2"
	case readCSCB:
		lines, err = m.Command(ctx, "AT+CSCB?")
		kept = acceptsWarnings(v250.LastResult(lines, "+CSCB"))
	default:
		return nil
	}
	if err == nil && !kept {
		return fmt.Errorf("%w: after %s it reports %.120q", errNotKept, command, v250.Mask(strings.Join(lines, "\n")))
	}
	return err
}

// acceptsWarnings reads <mode>,<mids> (TS 27.005 clause 3.3.4). Mode 0 accepts
// the identifiers that are listed, and mode 1 the others.
func acceptsWarnings(f v250.Fields) bool {
	mode, ok := f.At(0).Number(10, 1)
	for id := cbs.ETWSEarthquake; ok && id <= cbs.CMASStateLocalTestAdditionalLanguage; id++ {
		if id <= cbs.ETWSOther || id.IsCMAS() {
			ok = isListed(int(id), f.At(1).Text) == (mode == 0)
		}
	}
	return ok
}

// isListed looks for id in a list such as "50,4370-4399".
func isListed(id int, list string) bool {
	for item := range strings.SplitSeq(strings.ReplaceAll(list, " ", ""), ",") {
		from, to, isRange := strings.Cut(item, "-")
		if !isRange {
			to = from
		}
		low, errLow := strconv.Atoi(from)
		high, errHigh := strconv.Atoi(to)
		if errLow == nil && errHigh == nil && low <= id && id <= high {
			return true
		}
	}
	return false
}
