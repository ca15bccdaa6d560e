package rig

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"ltebench/hw/rf"
	"ltebench/internal/config/benchfile"
	"ltebench/internal/rigapi"
	"ltebench/internal/setup/linkbudget"
	"ltebench/internal/testcell"
	"ltebench/results/journal"
	"ltebench/testplans"
)

// layout decides which path carries which cell.
type layout struct {
	*benchfile.File
	// carries says why a radio's SDR cannot have these cells. It is nil until
	// the SDRs have been found.
	carries func(radio string, cells []rf.Cell) error
}

// place groups a plan's cells by eNB, and gives each group a radio. Where one
// srsenb or one SDR cannot have all cells of an eNB, each gets its own.
func (l layout) place(setup rigapi.Setup) ([]station, error) {
	if paths := len(PathsOf(l.File)); len(setup.Cells) > paths {
		return nil, fmt.Errorf("it needs %d cells on air at once, and the bench has paths for %d", len(setup.Cells), paths)
	}
	var cells []placed
	for path, name := range setup.Cells {
		cell, err := l.tune(name, setup.Aggregated)
		c := placed{Cell: cell, path: path, config: setup.Broadcast[name]}
		c.TAC = cmp.Or(c.config.TAC, c.TAC)
		if err == nil && len(cells) > 0 {
			err = l.admits(cells[0], c)
		}
		if err == nil && usesSrsenb(l.File) {
			c.config, err = asSrsenbCan(c.config, setup.Measure)
		}
		if err != nil {
			return nil, err
		}
		cells = append(cells, c)
	}
	stations, err := l.arrange(group(cells, setup, func(a, b placed) bool { return !usesSrsenb(l.File) || shareSrsenb(a, b, setup) }), setup)
	if err != nil && usesSrsenb(l.File) {
		if apart, failed := l.arrange(group(cells, setup, func(_, _ placed) bool { return false }), setup); failed == nil {
			return apart, nil
		}
	}
	return stations, err
}

func (l layout) arrange(stations []station, setup rigapi.Setup) ([]station, error) {
	if moved := movedCells(stations); setup.Reestablishes && len(moved) > 0 {
		return nil, fmt.Errorf("its Cell %s needs an srsenb of its own, which could not re-establish another's connection", moved[0])
	}
	if l.Rig == journal.Hardware {
		return stations, l.assign(stations, 0)
	}
	// A model rig starts as many eNBs as it needs, and takes its paths in order.
	for _, s := range stations {
		if err := l.level(s); err != nil {
			return nil, err
		}
	}
	return stations, nil
}

func (l layout) admits(first, other placed) error {
	switch {
	case l.Rig == journal.Hardware && !usesSrsenb(l.File):
		return errors.New("it needs several cells, and the bench cannot configure an external eNB's")
	case l.Rig == journal.SoftRF && first.EARFCN != other.EARFCN:
		return errors.New("it needs two frequencies, and the soft-rf channel has one")
	}
	return nil
}

// assign tries the free radios, in the file's order, for stations[next] and those after it.
func (l layout) assign(stations []station, next int) (first error) {
	if next == len(stations) {
		return nil
	}
	if len(stations) > len(l.Radios) {
		return fmt.Errorf("it needs one radio for each of %d eNBs, and the bench has %d: an SDR's ports share one oscillator and one eNB", len(stations), len(l.Radios))
	}
	for _, r := range l.Radios {
		if slices.ContainsFunc(stations[:next], func(s station) bool { return s.radio == r.Name }) {
			continue
		}
		stations[next].radio = r.Name
		err := l.fit(stations[next])
		if err == nil && len(stations) > 1 && cmp.Or(r.SDR.Clock, "internal") == "internal" {
			// Free-running SDRs differ by kilohertz, and a device loses the neighbour.
			err = fmt.Errorf("its cells are on %d SDRs, which need a common reference: cable one to radio %s, and set clock: external or gpsdo", len(stations), r.Name)
		}
		if err == nil {
			err = l.assign(stations, next+1)
		}
		if err == nil {
			return nil
		}
		first = cmp.Or(first, err)
	}
	return first
}

// fit puts a station's cells on its radio's ports.
func (l layout) fit(s station) error {
	ports := l.portsOf(s.radio)
	if len(s.cells) > len(ports) {
		return fmt.Errorf("its Cell %s and Cell %s are of one eNB, and so need two ports of one SDR: radio %s has %d", s.cells[0].Name, s.cells[1].Name, s.radio, len(ports))
	}
	for i := range s.cells {
		s.cells[i].path = ports[i]
	}
	if l.carries != nil {
		if err := l.carries(s.radio, s.bareCells()); err != nil {
			return err
		}
	}
	return l.level(s)
}

func (l layout) portsOf(radio string) (paths []int) {
	for i, p := range l.Paths {
		if p.Radio == radio {
			paths = append(paths, i)
		}
	}
	return paths
}

func (l layout) level(s station) error {
	for i, c := range s.cells {
		level, err := l.Level(PathsOf(l.File)[c.path], c.EARFCN.Band())
		if err != nil {
			return err
		}
		s.cells[i].epreAt0dB = level.EPREAt0dB
	}
	return nil
}

func (l layout) tune(name string, adjacent bool) (rf.Cell, error) {
	cell, frequency := testcell.Default(name)
	if frequency == testcell.F8 {
		cell.EARFCN = uarfcn
		return cell, nil
	}
	band := l.Network.Band
	if frequency == testcell.F5 {
		if band = l.Network.SecondBand; band == 0 {
			return cell, fmt.Errorf("its Cell %s is in a second band: set network.second_band", name)
		}
	}
	if band > 64 && usesSrsenb(l.File) {
		return cell, fmt.Errorf("srsenb cannot broadcast band %d in SIB1: choose one up to 64", band)
	}
	middle, highest, err := band.Channels(l.Network.BandwidthMHz)
	if cell.EARFCN = middle; frequency == testcell.F2 {
		// EARFCNs are 100 kHz apart.
		if cell.EARFCN = highest; int(highest-middle) < 10*l.Network.BandwidthMHz {
			return cell, fmt.Errorf("its Cell %s needs a second carrier, and band %d has no room for one", name, band)
		}
		if adjacent {
			// The nominal spacing of TS 36.101 clause 5.7.1A is the bandwidth, rounded down to 300 kHz.
			cell.EARFCN = middle + rf.EARFCN(10*l.Network.BandwidthMHz/3*3)
		}
	}
	return cell, err
}

// uplink is nil where the bench does not set it: for an external or a virtual
// eNB, and if the file gives a receive gain in place of the losses.
func (l layout) uplink(s station) (*linkbudget.Uplink, error) {
	var gain rf.DB
	if radio := l.Radio(s.radio).SDR; radio != nil {
		gain = radio.RxGain
	} else if l.Rig != journal.SoftRF {
		return nil, nil
	}
	var links []linkbudget.Link
	for _, c := range s.cells {
		loss := PathsOf(l.File)[c.path].UplinkLoss
		if loss == nil {
			return nil, nil
		}
		links = append(links, linkbudget.Link{EPREAt0dB: c.epreAt0dB, UplinkLoss: *loss})
	}
	plan, err := linkbudget.PlanUplink(l.Network.BandwidthMHz, gain, links...)
	if err != nil {
		return nil, fmt.Errorf("radio %s: %w", s.radio, err)
	}
	return &plan, nil
}

// carry says why the paths cannot give these rows, as far as the file tells.
func (l layout) carry(setup rigapi.Setup, rows []testplans.Row) ([]journal.Difference, error) {
	stations, err := l.place(setup)
	if err != nil {
		return nil, err
	}
	return differences(stations), l.reach(stations, rows)
}

func (l layout) reach(stations []station, rows []testplans.Row) error {
	for _, s := range stations {
		uplink, err := l.uplink(s)
		if err != nil {
			return err
		}
		for _, row := range rows {
			for _, c := range s.cells {
				epre, on := row.Levels[slices.Index(row.Cells(), c.Name)].Level.EPRE()
				switch where := fmt.Sprintf("row %s, Cell %s", row.Name, c.Name); {
				case on && epre > c.epreAt0dB:
					return fmt.Errorf("%s: %s is out of reach: path %d gives at most %s", where, epre, c.path+1, c.epreAt0dB)
				case on && uplink != nil && epre > testcell.MinSuitable && epre < uplink.Weakest:
					return fmt.Errorf("%s: below %s the SDR cannot hear the device: lower tx_gain or the uplink's fixed loss by %s", where, uplink.Weakest, uplink.Weakest.Above(epre))
				}
			}
		}
	}
	return nil
}
