package rrc

import (
	"ltebench/internal/proto/per"
	"ltebench/internal/proto/security"
)

// SecurityModeCommand starts protection on the air interface.
type SecurityModeCommand struct {
	Transaction `journal:"inline"`
	Ciphering   security.EEA `journal:"ciphering_algorithm"`
	Integrity   security.EIA `journal:"integrity_algorithm"`
}

// SecurityModeComplete accepts the command.
type SecurityModeComplete struct {
	Transaction `journal:"inline"`
}

// SecurityModeFailure refuses it.
type SecurityModeFailure struct {
	Transaction `journal:"inline"`
}

func (*SecurityModeCommand) Name() string  { return "SecurityModeCommand" }
func (*SecurityModeComplete) Name() string { return "SecurityModeComplete" }
func (*SecurityModeFailure) Name() string  { return "SecurityModeFailure" }

func (m *SecurityModeCommand) code(c *per.Codec) {
	m.begin(c, 4)
	ignored(c, 2)
	per.Store(c, &m.Ciphering, security.EEA(c.ExtensibleIndex("cipheringAlgorithm", int(m.Ciphering), 8)))
	per.Store(c, &m.Integrity, security.EIA(c.ExtensibleIndex("integrityProtAlgorithm", int(m.Integrity), 8)))
}

func (m *SecurityModeComplete) code(c *per.Codec) { m.codeAnswer(c) }
func (m *SecurityModeFailure) code(c *per.Codec)  { m.codeAnswer(c) }
