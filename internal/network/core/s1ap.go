package core

import (
	"fmt"
	"slices"

	"ltebench/internal/network/s1"
	"ltebench/internal/proto/s1ap"
	"ltebench/internal/proto/security"
)

// send journals m and then sends it, so that no answer can precede it there.
func (c *Core) send(e *enb, stream s1.Stream, cell string, m s1ap.Message) error {
	pdu, err := s1ap.Encode(m)
	if err != nil {
		c.troublef("%v", err)
		return err
	}
	if !e.pulse.hides(m) {
		c.tracer.S1AP(security.Downlink, cell, m, pdu)
	}
	if err := e.link.Send(stream, pdu); err != nil {
		if e.sendErr == nil {
			e.sendErr = err
		}
		_ = e.link.Close() // its reader then reports the loss
		return fmt.Errorf("send %s to %v: %w", m.Name(), e, err)
	}
	return nil
}

// tell is send for a caller that leaves a failure to lose.
func (c *Core) tell(e *enb, m s1ap.Message) { _ = c.send(e, s1.Common, "", m) }

func (c *Core) indicateError(e *enb, cause s1ap.Cause) {
	c.tell(e, &s1ap.ErrorIndication{Cause: &cause})
}

func (c *Core) receiveS1AP(e *enb, pdu []byte) {
	if !slices.Contains(c.enbs, e) {
		return
	}
	m, err := s1ap.Decode(pdu)
	if err != nil {
		c.notef("from %v: %v", e, err)
		c.indicateError(e, s1ap.CauseTransferSyntaxError)
		return
	}
	if !e.pulse.hides(m) {
		c.tracer.S1AP(security.Uplink, c.cellOf(e, m), m, pdu)
	}
	c.feelPulse(e, m)

	switch m := m.(type) {
	case *s1ap.S1SetupRequest:
		c.setUp(e, m)
	case *s1ap.ErrorIndication:
		c.errorIndicated(e, m)
	default:
		if !e.up {
			c.indicateError(e, s1ap.CauseNotCompatibleWithState)
		} else if !e.retired {
			c.dispatchS1AP(e, m)
		}
	}
}

func (c *Core) cellOf(e *enb, m s1ap.Message) string {
	switch m := m.(type) {
	case *s1ap.InitialUEMessage:
		return c.config.CellName(m.ECGI.CellID)
	case *s1ap.UplinkNASTransport:
		return c.config.CellName(m.ECGI.CellID)
	case *s1ap.HandoverNotify:
		return c.config.CellName(m.ECGI.CellID)
	case *s1ap.PathSwitchRequest:
		return c.config.CellName(m.ECGI.CellID)
	case *s1ap.HandoverFailure:
		for _, conn := range c.named(e, &m.MMEUEID, nil) {
			return conn.cell
		}
	case s1ap.UEAssociated:
		if conn := c.connectionOf(e, m.IDs()); conn != nil {
			return conn.cell
		}
	}
	return ""
}

func (c *Core) dispatchS1AP(e *enb, m s1ap.Message) {
	switch m := m.(type) {
	case *s1ap.InitialUEMessage:
		c.connect(e, m)
	case s1ap.UEAssociated:
		c.dispatchUE(e, m)
	case *s1ap.HandoverFailure:
		c.handoverRefused(e, m)
	case *s1ap.PathSwitchRequest:
		c.switchPath(e, m)
	case *s1ap.ENBConfigurationUpdate:
		if m.SupportedTAs != nil {
			e.tacs = c.ownTACs(m.SupportedTAs)
		}
		c.tell(e, &s1ap.ENBConfigurationUpdateAcknowledge{})
	case *s1ap.MMEConfigurationUpdateAcknowledge:
	case *s1ap.Reset:
		c.reset(e, m)
	case *s1ap.WriteReplaceWarningResponse, *s1ap.KillResponse:
		c.warningAnswered(e, m)
	case *s1ap.Unknown:
		if m.Kind == s1ap.InitiatingMessage && m.Criticality != s1ap.Ignore {
			c.indicateError(e, s1ap.CauseAbstractSyntaxErrorReject)
		}
	default:
		c.indicateError(e, s1ap.CauseNotCompatibleWithState)
	}
}

func (c *Core) dispatchUE(e *enb, m s1ap.UEAssociated) {
	ids := m.IDs()
	conn := c.connectionOf(e, ids)
	if conn == nil {
		if _, last := m.(*s1ap.UEContextReleaseComplete); !last {
			cause := s1ap.CauseUnknownPairOfUEIDs
			_ = c.send(e, s1.UE, "", &s1ap.ErrorIndication{MMEUEID: &ids.MMEUEID, ENBUEID: &ids.ENBUEID, Cause: &cause})
		}
		return
	}
	switch m := m.(type) {
	case *s1ap.UplinkNASTransport:
		c.locate(conn, m.ECGI, m.TAI)
		c.receiveNAS(conn, m.NAS)
	case *s1ap.UEContextReleaseRequest:
		if m.Cause != s1ap.CauseRelocationTimeout {
			conn = c.sourceLeg(conn)
		}
		c.release(conn, m.Cause)
	case *s1ap.UEContextReleaseComplete:
		c.drop(c.sourceLeg(conn), nil)
	case *s1ap.NASNonDeliveryIndication:
		c.redeliver(conn, m)
	case *s1ap.HandoverRequired:
		c.prepareHandover(conn, m)
	case *s1ap.HandoverRequestAcknowledge:
		c.commandHandover(conn, m)
	case *s1ap.ENBStatusTransfer:
		c.transferStatus(conn, m)
	case *s1ap.HandoverNotify:
		c.completeHandover(conn, m)
	case *s1ap.HandoverCancel:
		c.cancelHandover(conn)
	default:
		if conn == c.ue.connection && !conn.releasing {
			c.dispatchERAB(conn, m)
		}
	}
}

// sendUE leaves a failure to lose, which ends the connection and all that waits on it.
func (c *Core) sendUE(conn *connection, m s1ap.Message) {
	if !conn.gone {
		_ = c.send(conn.enb, s1.UE, conn.cell, m)
	}
}
