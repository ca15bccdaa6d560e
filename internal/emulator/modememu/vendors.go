package modememu

import "fmt"

type vendor struct {
	maker, model    string
	banner          string
	dataOn, dataOff string
	own             func(s *State, command string) (lines []string, ok bool)
}

func vendors() map[string]vendor {
	return map[string]vendor{
		"generic": {maker: "Acme", model: "M1"},
		"quectel": {"Quectel", "EG25", "RDY", "AT$QCRMCALL=1,1", "AT$QCRMCALL=0,1", quectel},
		"sierra":  {"Sierra Wireless, Incorporated", "EM7565", "", "AT!SCACT=1,1", "AT!SCACT=0,1", sierra},
		"telit":   {"Telit", "LE910C4", "", "AT#ECM=1,0", "AT#ECMD=0", telit},
		"simcom":  {"SIMCOM INCORPORATED", "SIMCOM_SIM7600G", "RDY", "AT$QCRMCALL=1,1", "AT$QCRMCALL=0,1", simcom},
		"ublox":   {"u-blox", "SARA-R510S", "", "AT+UCEDATA=1,0", "", ublox},
	}
}

func (v vendor) answer(s *State, command string) (lines []string, ok bool) {
	switch {
	case v.own == nil, command == "":
		return nil, false
	case command == v.dataOn && s.registered(), command == v.dataOff:
		s.Data = command == v.dataOn
		return nil, true
	}
	return v.own(s, command)
}

func quectel(s *State, command string) ([]string, bool) {
	switch c := s.Cell; command {
	case `AT+QURCCFG="URCPORT","ALL"`:
		return nil, true
	case `AT+QENG="SERVINGCELL"`:
		return s.ifCamped(line(`+QENG: "servingcell","NOCONN","LTE","FDD",001,01,%X,%d,%d,%d,2,2,%X,%.0f,%.0f,%.0f,%.0f,-`,
			c.Identity, c.PCI, c.EARFCN, c.EARFCN.Band(), c.TAC, s.RSRP, s.RSRQ, s.RSSI, s.SINR), `+QENG: "servingcell","SEARCH"`), true
	case "AT+QCSQ":
		return s.ifCamped(line(`+QCSQ: "LTE",%.0f,%.0f,%.0f,%.0f`, -s.RSSI, s.RSRP, 5*(s.SINR+20), s.RSRQ), `+QCSQ: "NOSERVICE"`), true
	case `AT+QCFG="BAND"`:
		return line(`+QCFG: "band",0xbff,0x%x%016x,0x0`, s.mask(65), s.mask(1)), true
	}
	return nil, false
}

func sierra(s *State, command string) ([]string, bool) {
	switch c := s.Cell; command {
	case "AT!GSTATUS?":
		const head = "!GSTATUS: \r\nCurrent Time:  512\t\tTemperature: 31"
		return s.ifCamped([]string{
			head, "System mode:   LTE        \tPS state:    Attached     ",
			fmt.Sprintf("LTE band:      B%d     \t\tLTE bw:      5 MHz   ", c.EARFCN.Band()),
			fmt.Sprintf("LTE Rx chan:   %d\t\tLTE Tx chan: %d", c.EARFCN, c.EARFCN+18000), "",
			fmt.Sprintf("PCC RxM RSSI:  %.0f\t\tRSRP (dBm):  %.0f", s.RSSI, s.RSRP),
			"PCC RxD RSSI:  -101\t\tRSRP (dBm):  -138", // no second antenna
			fmt.Sprintf("Tx Power:      --\t\tTAC:         %04X (%[1]d)", c.TAC),
			fmt.Sprintf("RSRQ (dB):     %.1f\t\tCell ID:     %08X (%[2]d)", s.RSRQ, c.Identity),
			fmt.Sprintf("SINR (dB):     %.1f", s.SINR),
		}, head, "System mode:   No Service \tPS state:    Not attached "), true
	case "AT!BAND?":
		return []string{
			"Index, Name,      GW Band Mask     L Band Mask 1    TDS Band Mask    L Band Mask 2",
			fmt.Sprintf("00, All bands     100600000EC00000 %016X 0000000000000000 %016X", s.mask(1), s.mask(65)),
		}, true
	}
	return nil, false
}

func telit(s *State, command string) ([]string, bool) {
	switch c := s.Cell; command {
	case "AT#RFSTS":
		return line(`#RFSTS: "001 01",%d,%.0f,%.0f,%.0f,%04X,,128,3,1,%07X,"%s","Test",3,%d,%.0f`,
			c.EARFCN, s.RSRP, s.RSSI, s.RSRQ, c.TAC, c.Identity, s.IMSI, c.EARFCN.Band(), 5*(s.SINR+20)), s.camped()
	case "AT#BND?":
		return line("#BND: 0,0,%X,%X", s.mask(1), s.mask(65)), true
	}
	return nil, false
}

func simcom(s *State, command string) ([]string, bool) {
	switch c := s.Cell; command {
	case "AT+CPSI?":
		return s.ifCamped(line("+CPSI: LTE,Online,001-01,0x%04X,%d,%d,EUTRAN-BAND%d,%d,2,2,%.0f,%.0f,%.0f,%.0f",
			c.TAC, c.Identity, c.PCI, c.EARFCN.Band(), c.EARFCN, 10*s.RSRQ, 10*s.RSRP, 10*s.RSSI, s.SINR), "+CPSI: NO SERVICE,Online"), true
	case "AT+CNBP?":
		return line("+CNBP: 0x0002000000400380,0x%016X%016X,0x0000000000000000", s.mask(65), s.mask(1)), true
	}
	return nil, false
}

func ublox(s *State, command string) ([]string, bool) {
	switch c := s.Cell; command {
	case "AT+UCGED=2":
		return nil, true
	case "AT+UCGED?":
		return s.ifCamped([]string{"+UCGED: 2", "6,4,001,01", fmt.Sprintf("%d,%d,25,25,%x,%x,%d,c0000001,8001,01,%d,%d,%.2f,3,1,10,28,-50,-6,0,255,255,0",
			c.EARFCN, c.EARFCN.Band(), c.TAC, c.Identity, c.PCI, s.rsrpIndex(), s.rsrqIndex(), s.SINR)},
			"+UCGED: 2", "6,0,fff,fff", "65535,255,255,255,ffff,0000000,65535,00000000,ffff,ff,255,255,255,0,255,255,255,255,255,0,255,255,0"), true
	case "AT+UBANDMASK?":
		return line("+UBANDMASK: 0,%d,%d", s.mask(1), s.mask(65)), true
	}
	return nil, false
}
