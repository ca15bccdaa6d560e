package rf

// Cell is one LTE cell that an eNB puts on air.
type Cell struct {
	Name         string // the number that TS 36.508 gives it: "1", "11"
	EARFCN       EARFCN
	PCI          uint16
	Identity     uint32 // 28 bits: the eNB id, then 8 bits for the cell
	TAC          uint16
	RootSequence uint16 // PRACH
}

// ENBID is the macro eNB id in the cell's identity.
func (c Cell) ENBID() uint32 { return c.Identity >> 8 }

// Signal is what a handset measures on its serving cell. Nil means unknown.
type Signal struct {
	RSRP *DBm
	RSRQ *DB
	SINR *DB
	RSSI *DBm
}
