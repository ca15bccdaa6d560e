package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"ltebench/hw/atcmd"
	"ltebench/hw/rf"
)

func dutStatusCommand() *cli.Command {
	return &cli.Command{
		Name:        "status",
		Usage:       "show the device's registration, cell and signal, changing nothing",
		Description: "Exit status: 0 the device answered, registered or not; 2 bad usage; 3 no answer, or the port failed.",
		Flags:       dutFlags(adbFlag(), jsonFlag("an object, with null for what is unknown")),
		Action:      dutStatus,
	}
}

// statusReport is the output of status --json. Nil means unknown.
type statusReport struct {
	Registered    *bool      `json:"registered"`
	State         *string    `json:"state"`
	RejectCause   *uint8     `json:"reject_cause"`
	TAC           *uint16    `json:"tac"`
	CellID        *uint32    `json:"cell_id"`
	PCI           *uint16    `json:"pci"`
	EARFCN        *rf.EARFCN `json:"earfcn"`
	Band          *rf.Band   `json:"band"`
	RSRP          *rf.DBm    `json:"rsrp_dbm"`
	RSRQ          *rf.DB     `json:"rsrq_db"`
	RSSI          *rf.DBm    `json:"rssi_dbm"`
	SINR          *rf.DB     `json:"sinr_db"`
	IMSRegistered *bool      `json:"ims_registered"`
	SIM           *string    `json:"sim"`
}

func dutStatus(c *cli.Context) error {
	dut, err := pickDUT(c)
	if err = cmp.Or(noArguments(c), err); err != nil {
		return err
	}
	if dut.adb != nil {
		return phoneStatus(c, dut)
	}
	return dut.withModem(func(m *atcmd.Modem) error {
		s, err := m.Status(c.Context)
		if err != nil {
			return err
		}
		return reportOf(s).print(c.App.Writer, c.Bool("json"))
	})
}

func reportOf(s atcmd.Status) statusReport {
	r := statusReport{
		RejectCause: s.RejectCause, TAC: s.TAC, CellID: s.CellID, PCI: s.PCI, EARFCN: s.EARFCN, Band: s.Band,
		RSRP: s.Signal.RSRP, RSRQ: s.Signal.RSRQ, RSSI: s.Signal.RSSI, SINR: s.Signal.SINR, IMSRegistered: s.IMSRegistered,
	}
	if s.Registration != nil {
		r.Registered, r.State = new(s.Registration.Registered()), new(s.Registration.String())
	}
	if s.SIM != atcmd.SIMUnknown {
		r.SIM = new(s.SIM.String())
	}
	return r
}

func (r statusReport) print(out io.Writer, asJSON bool) error {
	if asJSON {
		return json.NewEncoder(out).Encode(r)
	}
	var t table
	t.row("Registered", yesOrNo(r.Registered))
	t.row("State", orUnknown("%s", r.State))
	if r.RejectCause != nil {
		t.row("Reject cause", orUnknown("#%d", r.RejectCause))
	}
	t.row("TAC", orUnknown("%d (0x%04[1]X)", r.TAC))
	t.row("Cell", orUnknown("%d (0x%07[1]X)", r.CellID))
	t.row("PCI", orUnknown("%d", r.PCI))
	t.row("EARFCN", orUnknown("%d", r.EARFCN))
	t.row("Band", orUnknown("%d", r.Band))
	t.row("RSRP", orUnknown("%v", r.RSRP))
	t.row("RSRQ", orUnknown("%v", r.RSRQ))
	t.row("RSSI", orUnknown("%v", r.RSSI))
	t.row("SINR", orUnknown("%v", r.SINR))
	t.row("IMS registered", yesOrNo(r.IMSRegistered))
	t.row("SIM", orUnknown("%s", r.SIM))
	return t.print(out)
}

func orUnknown[T any](format string, value *T) string {
	if value == nil {
		return "unknown"
	}
	return fmt.Sprintf(format, *value)
}

func yesOrNo(value *bool) string {
	switch {
	case value == nil:
		return "unknown"
	case *value:
		return "yes"
	}
	return "no"
}
