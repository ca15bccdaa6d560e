package nas

// ActivateDefaultBearerRequest is clause 8.3.6.
type ActivateDefaultBearerRequest struct {
	ESMHeader `journal:"inline"`
	QoS       QoS        `journal:"inline"`
	APN       string     `journal:"apn"`
	Address   PDNAddress `journal:"inline"`

	AMBR  *AMBR
	Cause *ESMCause `journal:"esm_cause"` // why the PDN type is not the one requested
	PCO   PCO
}

func (*ActivateDefaultBearerRequest) Name() string {
	return "ACTIVATE DEFAULT EPS BEARER CONTEXT REQUEST"
}

func (m *ActivateDefaultBearerRequest) code(c *codec) {
	lv(c, "EPS QoS", &m.QoS, codeQoS)
	lv(c, "access point name", &m.APN, codeAPN)
	lv(c, "PDN address", &m.Address, codePDNAddress)
	c.optional(
		skipTV(0x32, 1), // negotiated LLC SAPI
		pointer(0x5e, &m.AMBR, codeAMBR),
		pointer(0x58, &m.Cause, octet).tv(1),
		m.PCO.option(),
	)
}

// ActivateDedicatedBearerRequest is clause 8.3.3.
type ActivateDedicatedBearerRequest struct {
	ESMHeader `journal:"inline"`
	LinkedEBI uint8 `journal:"linked_ebi"`
	QoS       QoS   `journal:"inline"`
	TFT       TFT

	PCO PCO
}

func (*ActivateDedicatedBearerRequest) Name() string {
	return "ACTIVATE DEDICATED EPS BEARER CONTEXT REQUEST"
}

func (m *ActivateDedicatedBearerRequest) code(c *codec) {
	codeLinkedEBI(c, &m.LinkedEBI)
	lv(c, "EPS QoS", &m.QoS, codeQoS)
	lv(c, "TFT", &m.TFT, codeTFT)
	c.optional(
		skipTV(0x32, 1), // negotiated LLC SAPI
		m.PCO.option(),
	)
}

// BearerResourceAllocationRequest is clause 8.3.8.
type BearerResourceAllocationRequest struct {
	ESMHeader `journal:"inline"`
	LinkedEBI uint8 `journal:"linked_ebi"`
	TFT       TFT   // the traffic flow aggregate
	QoS       QoS   `journal:"inline"`

	PCO PCO
}

func (*BearerResourceAllocationRequest) Name() string { return "BEARER RESOURCE ALLOCATION REQUEST" }

func (m *BearerResourceAllocationRequest) code(c *codec) {
	codeLinkedEBI(c, &m.LinkedEBI)
	lv(c, "traffic flow aggregate", &m.TFT, codeTFT)
	lv(c, "required traffic flow QoS", &m.QoS, codeQoS)
	c.optional(m.PCO.option())
}

// BearerResourceModificationRequest is clause 8.3.10.
type BearerResourceModificationRequest struct {
	ESMHeader `journal:"inline"`
	LinkedEBI uint8 `journal:"linked_ebi"` // the bearer that has the packet filters
	TFT       TFT   // the traffic flow aggregate

	QoS   *QoS
	Cause *ESMCause `journal:"esm_cause"`
	PCO   PCO
}

func (*BearerResourceModificationRequest) Name() string {
	return "BEARER RESOURCE MODIFICATION REQUEST"
}

func (m *BearerResourceModificationRequest) code(c *codec) {
	codeLinkedEBI(c, &m.LinkedEBI)
	lv(c, "traffic flow aggregate", &m.TFT, codeTFT)
	c.optional(pointer(0x5b, &m.QoS, codeQoS), pointer(0x58, &m.Cause, octet).tv(1), m.PCO.option())
}

// ModifyBearerRequest is clause 8.3.18, with nothing to change but the options.
type ModifyBearerRequest struct {
	ESMHeader `journal:"inline"`

	PCO PCO
}

func (*ModifyBearerRequest) Name() string { return "MODIFY EPS BEARER CONTEXT REQUEST" }

func (m *ModifyBearerRequest) code(c *codec) {
	c.optional(
		skipTV(0x32, 1), // negotiated LLC SAPI
		m.PCO.option(),
	)
}
