package rrc

import (
	"slices"
	"time"

	"ltebench/hw/rf"
	"ltebench/internal/proto/per"
)

// MeasConfig changes what a UE measures and when it reports. Encode turns
// filtering off, and adds a measurement gap if there are two objects or more.
type MeasConfig struct {
	Objects                                    []MeasObject
	Reports                                    []ReportConfig `journal:"inline"`
	IDs                                        []MeasID
	RemovedObjects, RemovedReports, RemovedIDs []uint8
}

// MeasObject is a frequency to measure.
type MeasObject struct {
	ID              uint8 // 1 to 32, as are the other identifiers
	EARFCN          rf.EARFCN
	NeighCellConfig uint8
	OtherRAT        bool // it is not LTE, has only its ID, and cannot be encoded
}

// ReportConfig says when to report. Only events A1 to A4 can be encoded. They
// are triggered by RSRP, and ask for one report with both values of one cell.
type ReportConfig struct {
	ID            uint8
	Event         Event  `journal:"meas_event"`
	Threshold     rf.DBm // A1, A2, A4 and the first of A5: -140 to -43; 0 if it is one of RSRQ
	Offset        rf.DB  // A3 and A6: -15 to 15 in steps of 0.5
	Hysteresis    rf.DB  // up to 15 in steps of 0.5
	ReportOnLeave bool   // A3 and A6
	TimeToTrigger time.Duration
}

// MeasID is a measurement: an object paired with a report configuration.
type MeasID struct{ ID, Object, Report uint8 }

// Event is what triggers a report (clause 5.5.4). Any other decodes as empty.
type Event string

// The events.
const (
	A1         Event = "A1" // the serving cell is above a threshold
	A2         Event = "A2" // the serving cell is below a threshold
	A3         Event = "A3" // a neighbour is better than the primary cell by an offset
	A4         Event = "A4" // a neighbour is above a threshold
	A5         Event = "A5" // A2 and A4 together
	A6         Event = "A6" // a neighbour is better than a secondary cell by an offset
	B1         Event = "B1" // A4 for another technology
	B2         Event = "B2" // A5 for another technology
	Periodical Event = "periodical"
)

// Texts lists the values that can be decoded.
func (Event) Texts() []string { return per.Names(A1, A2, A3, A4, A5, A6, B1, B2, Periodical) }

func codeMeasIndex(c *per.Codec, v *uint8) { per.Int(c, "an identifier", v, 1, 32) }

func codeMeasConfig(c *per.Codec, v *MeasConfig) {
	extended := c.Flag(slices.ContainsFunc(v.Objects, func(o MeasObject) bool { return o.EARFCN > maxEARFCN }))
	removesObjects, hasObjects := c.Flag(len(v.RemovedObjects) > 0), c.Flag(len(v.Objects) > 0)
	removesReports, hasReports := c.Flag(len(v.RemovedReports) > 0), c.Flag(len(v.Reports) > 0)
	removesIDs, hasIDs := c.Flag(len(v.RemovedIDs) > 0), c.Flag(len(v.IDs) > 0)
	hasQuantity, hasGap := c.Flag(len(v.IDs) > 0), c.Flag(len(v.Objects) > 1)
	hasSMeasure, hasHRPD, hasSpeed := c.Flag(false), c.Flag(false), c.Flag(false)
	measList(c, removesObjects, "measObjectToRemoveList", &v.RemovedObjects, codeMeasIndex)
	measList(c, hasObjects, "measObjectToAddModList", &v.Objects, codeMeasObject)
	measList(c, removesReports, "reportConfigToRemoveList", &v.RemovedReports, codeMeasIndex)
	measList(c, hasReports, "reportConfigToAddModList", &v.Reports, codeReportConfig)
	measList(c, removesIDs, "measIdToRemoveList", &v.RemovedIDs, codeMeasIndex)
	measList(c, hasIDs, "measIdToAddModList", &v.IDs, func(c *per.Codec, v *MeasID) {
		codeMeasIndex(c, &v.ID)
		codeMeasIndex(c, &v.Object)
		codeMeasIndex(c, &v.Report)
	})
	quantityConfig.skipIf(c, hasQuantity)
	measGapConfig.skipIf(c, hasGap)
	rsrpRange.skipIf(c, hasSMeasure)
	preRegistrationInfoHRPD.skipIf(c, hasHRPD)
	speedStatePars.skipIf(c, hasSpeed)
	c.Additions(extended, v.codeHighObjects)
}

func measList[T any](c *per.Codec, present bool, name string, v *[]T, item func(*per.Codec, *T)) {
	if present {
		c.Within(name, func() { per.List(c, "the list", v, 1, 32, item) })
	}
}

// codeHighObjects codes measObjectToAddModList-v9e0, which runs parallel to Objects.
func (v *MeasConfig) codeHighObjects(c *per.Codec) {
	if !c.Flag(true) {
		return
	}
	n := c.Number("the length of measObjectToAddModList-v9e0", int64(len(v.Objects)), 1, 32)
	for i := range min(int(n), len(v.Objects)) {
		if o := &v.Objects[i]; c.Flag(o.EARFCN > maxEARFCN) {
			codeHighEARFCN(c, &o.EARFCN)
		}
	}
}

func codeMeasObject(c *per.Codec, v *MeasObject) {
	const eutra = 0
	if v.OtherRAT {
		c.Failf("an object of another technology cannot be encoded")
	}
	codeMeasIndex(c, &v.ID)
	rat := c.ExtensibleIndex("measObject", eutra, 1+len(measObjectsInterRAT))
	per.Store(c, &v.OtherRAT, rat != eutra)
	if rat != eutra {
		skipAlternative(c, measObjectsInterRAT, rat-1)
		return
	}
	extended, hasOffset := c.Flag(false), c.Flag(false)
	removesCells, hasCells := c.Flag(false), c.Flag(false)
	removesExcluded, hasExcluded, hasCGICell := c.Flag(false), c.Flag(false), c.Flag(false)
	codeEARFCN(c, &v.EARFCN)
	bandwidth.skip(c)
	ignored(c, 1) // presenceAntennaPort1
	codeNeighCellConfig(c, &v.NeighCellConfig)
	qOffsetRange.skipIf(c, hasOffset)
	measIndexList.skipIf(c, removesCells)
	cellsToAddMod.skipIf(c, hasCells)
	measIndexList.skipIf(c, removesExcluded)
	excludedCellsToAddMod.skipIf(c, hasExcluded)
	physCellID.skipIf(c, hasCGICell)
	c.SkipAdditions(extended)
}

func codeReportConfig(c *per.Codec, v *ReportConfig) {
	if !c.Decoding() && !slices.Contains([]Event{A1, A2, A3, A4}, v.Event) {
		c.Failf("event %q cannot be encoded: give A1, A2, A3 or A4", v.Event)
	}
	codeMeasIndex(c, &v.ID)
	interRAT, extended, periodical := c.Flag(false), c.Flag(false), c.Flag(false)
	switch {
	case periodical:
		per.Store(c, &v.Event, Periodical)
		ignored(c, 1) // the purpose, which has a second bit for other technologies
		boolean.skipIf(c, interRAT)
	case interRAT:
		i := c.ExtensibleIndex("eventId", 0, len(eventsB))
		if i < len(eventsB) {
			per.Store(c, &v.Event, []Event{B1, B2}[i])
		}
		skipAlternative(c, eventsB, i)
	default:
		v.codeEventA(c)
	}
	if !periodical {
		codeSteps(c, "hysteresis", &v.Hysteresis, 0, 0.5, 0, 30)
		codeMilliseconds(c, "timeToTrigger", &v.TimeToTrigger,
			0, 40, 64, 80, 100, 128, 160, 256, 320, 480, 512, 640, 1024, 1280, 2560, 5120)
	}
	if !interRAT {
		c.Index("triggerQuantity", 0, 2) // rsrp
		c.Index("reportQuantity", 1, 2)  // both
	}
	reporting.skip(c)
	c.SkipAdditions(extended)
}

func (v *ReportConfig) codeEventA(c *per.Codec) {
	per.ExtensibleEnum(c, "eventId", &v.Event, 5, A1, A2, A3, A4, A5, A6)
	switch v.Event {
	case A1, A2, A4:
		v.codeThreshold(c)
	case A3:
		v.codeOffset(c)
	case A5:
		v.codeThreshold(c)
		thresholdEUTRA.skip(c)
	case A6:
		c.Open(v.codeOffset)
	default:
		c.SkipOpen()
	}
}

func (v *ReportConfig) codeThreshold(c *per.Codec) {
	if c.Flag(false) {
		rsrqRange.skip(c)
	} else {
		codeSteps(c, "threshold-RSRP", &v.Threshold, -140, 1, 0, 97)
	}
}

func (v *ReportConfig) codeOffset(c *per.Codec) {
	codeSteps(c, "the offset", &v.Offset, 0, 0.5, -30, 30)
	c.Bool(&v.ReportOnLeave)
}
