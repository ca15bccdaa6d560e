package rigapi

import (
	"context"
	"fmt"

	"ltebench/hw/rf"
)

// MBMSGateway sends packets over M1-U, to the eNB of a cell or with none to all.
type MBMSGateway interface {
	SendMBMS(ctx context.Context, cell string, packets int) error
}

// Interest is an MBMS service that the device's user wants.
type Interest struct {
	Service  uint32  `yaml:"service,required"`
	SAI      *uint16 `yaml:"sai"`      // the service area in its description
	Priority bool    `yaml:"priority"` // over unicast
	PLMN     rf.PLMN // of the service; zero for the cell's
}

// Session is the MBMS service of an eNB that can carry only one, and its MBSFN area.
type Session struct {
	Service uint32
	PLMN    rf.PLMN
	Area    uint8
}

func (i Interest) String() string {
	text := fmt.Sprintf("MBMS service %d", i.Service)
	if i.PLMN != (rf.PLMN{}) {
		text += " of PLMN " + i.PLMN.String()
	}
	if i.SAI != nil {
		text += fmt.Sprintf(" in service area %d", *i.SAI)
	}
	if i.Priority {
		text += ", with priority over unicast"
	}
	return text
}

// MBMSUser tells the device which service its user wants: nil for none.
type MBMSUser interface {
	SetInterest(ctx context.Context, interest *Interest) error
}

// MBMSCounter reads how many MBMS packets a device has received, for one that lacks CountsInLoop.
type MBMSCounter interface {
	MBMSPackets(ctx context.Context) (int, error)
}
