package s1ap

import "ltebench/internal/proto/per"

// WriteReplaceWarningRequest starts a public warning in all of an eNB's cells.
type WriteReplaceWarningRequest struct {
	MessageID          uint16  `journal:"message_id"`
	SerialNumber       uint16  `journal:"serial_number"`
	RepetitionPeriod   uint16  `journal:"repetition_period"` // seconds, up to 4095
	NumberOfBroadcasts uint16  `journal:"number_of_broadcasts"`
	WarningType        *uint16 `journal:"warning_type"` // both octets of TS 23.041 clause 9.3.24
	DataCodingScheme   *uint8  `journal:"data_coding_scheme"`
	Contents           []byte  // optional; CB data, up to 9600 octets
	Concurrent         bool    `journal:"concurrent"`
}

// WriteReplaceWarningResponse says where the warning is on air.
type WriteReplaceWarningResponse struct {
	MessageID    uint16 `journal:"message_id"`
	SerialNumber uint16 `journal:"serial_number"`
	// Completed is empty if the broadcast failed everywhere. Cells that the
	// eNB grouped by tracking area or emergency area are listed here too.
	Completed []ECGI `journal:"inline"`
}

// KillRequest stops a warning.
type KillRequest struct {
	MessageID    uint16 `journal:"message_id"`
	SerialNumber uint16 `journal:"serial_number"`
}

// KillResponse says where the warning was stopped.
type KillResponse struct {
	MessageID    uint16          `journal:"message_id"`
	SerialNumber uint16          `journal:"serial_number"`
	Cancelled    []CancelledCell `journal:"inline"` // gathered like Completed
}

// CancelledCell is a cell that stopped a warning, and how often it had sent it.
type CancelledCell struct {
	ECGI               ECGI   `journal:"inline"`
	NumberOfBroadcasts uint16 `journal:"number_of_broadcasts"`
}

func (*WriteReplaceWarningRequest) Name() string  { return "WriteReplaceWarningRequest" }
func (*WriteReplaceWarningResponse) Name() string { return "WriteReplaceWarningResponse" }
func (*KillRequest) Name() string                 { return "KillRequest" }
func (*KillResponse) Name() string                { return "KillResponse" }

var warningMessages = []definition{
	define(InitiatingMessage, 36, Reject, func(m *WriteReplaceWarningRequest) []ie {
		return []ie{
			mandatory(ieMessageID, Reject, &m.MessageID),
			mandatory(ieSerialNumber, Reject, &m.SerialNumber),
			mandatory(ieRepetitionPeriod, Reject, &m.RepetitionPeriod),
			mandatory(ieNumberOfBroadcasts, Reject, &m.NumberOfBroadcasts),
			optional(ieWarningType, Ignore, &m.WarningType),
			optional(ieDataCodingScheme, Ignore, &m.DataCodingScheme),
			unlessEmpty(ieWarningContents, Ignore, &m.Contents),
			unlessZero(ieConcurrent, Reject, &m.Concurrent),
		}
	}),
	define(SuccessfulOutcome, 36, Reject, func(m *WriteReplaceWarningResponse) []ie {
		return []ie{
			mandatory(ieMessageID, Reject, &m.MessageID),
			mandatory(ieSerialNumber, Reject, &m.SerialNumber),
			unlessEmpty(ieCompletedAreas, Ignore, &m.Completed),
		}
	}),
	define(InitiatingMessage, 43, Reject, func(m *KillRequest) []ie {
		return []ie{
			mandatory(ieMessageID, Reject, &m.MessageID),
			mandatory(ieSerialNumber, Reject, &m.SerialNumber),
		}
	}),
	define(SuccessfulOutcome, 43, Reject, func(m *KillResponse) []ie {
		return []ie{
			mandatory(ieMessageID, Reject, &m.MessageID),
			mandatory(ieSerialNumber, Reject, &m.SerialNumber),
			unlessEmpty(ieCancelledAreas, Ignore, &m.Cancelled),
		}
	}),
}

var (
	ieMessageID          = ieType[uint16]{111, "MessageIdentifier", bitString[uint16](16)}
	ieSerialNumber       = ieType[uint16]{112, "SerialNumber", bitString[uint16](16)}
	ieRepetitionPeriod   = ieType[uint16]{114, "RepetitionPeriod", integer[uint16](4095)}
	ieNumberOfBroadcasts = ieType[uint16]{115, "NumberofBroadcastRequest", integer[uint16](65535)}
	ieWarningType        = ieType[uint16]{116, "WarningType", bitString[uint16](16)}
	ieDataCodingScheme   = ieType[uint8]{118, "DataCodingScheme", bitString[uint8](8)}
	ieWarningContents    = ieType[[]byte]{119, "WarningMessageContents", codeWarningContents}
	ieCompletedAreas     = ieType[[]ECGI]{120, "BroadcastCompletedAreaList", areaList(codeCompletedCell)}
	ieCancelledAreas     = ieType[[]CancelledCell]{141, "BroadcastCancelledAreaList", areaList(codeCancelledCell)}
	ieConcurrent         = ieType[bool]{142, "ConcurrentWarningMessageIndicator", codeTrue}
)

func codeWarningContents(c *per.Codec, v *[]byte) { c.SizedOctets("the contents", v, 1, 9600) }

func codeTrue(c *per.Codec, v *bool) { per.Enum(c, "the indicator", v, true) }

func codeCompletedCell(c *per.Codec, v *ECGI) {
	defer begin(c).end()
	codeECGI(c, v)
}

func codeCancelledCell(c *per.Codec, v *CancelledCell) {
	defer begin(c).end()
	codeECGI(c, &v.ECGI)
	per.Int(c, "numberOfBroadcasts", &v.NumberOfBroadcasts, 0, 65535)
}

// areaList encodes the plain list of cells, and decodes the cells of any form.
func areaList[T any](cell func(*per.Codec, *T)) func(*per.Codec, *[]T) {
	const byCell, byTAI = 0, 1
	return func(c *per.Codec, cells *[]T) {
		form := choice(c, byCell, 3)
		if form == byCell {
			per.List(c, "the cells", cells, 1, 65535, cell)
			return
		}
		per.List(c, "the areas", new([][]T), 1, 65535, func(c *per.Codec, area *[]T) {
			defer begin(c).end()
			if form == byTAI {
				codeTAI(c, new(TAI))
			} else {
				per.Bits(c, "emergencyAreaID", new(uint32), 24)
			}
			per.List(c, "the cells", area, 1, 65535, cell)
			*cells = append(*cells, *area...)
		})
	}
}
