package nas

// withOptions is an ESM message that carries no more than options.
type withOptions struct {
	ESMHeader `journal:"inline"`

	PCO PCO
}

// withCause is one that also has a cause.
type withCause struct {
	ESMHeader `journal:"inline"`
	Cause     ESMCause `journal:"esm_cause"`

	PCO PCO
}

func (m *withOptions) code(c *codec) { c.optional(m.PCO.option()) }

func (m *withCause) code(c *codec) {
	octet(c, &m.Cause)
	c.optional(m.PCO.option())
}

// The messages of those two forms.
type (
	ActivateDedicatedBearerAccept    withOptions // clause 8.3.1
	ActivateDedicatedBearerReject    withCause   // clause 8.3.2
	ActivateDefaultBearerAccept      withOptions // clause 8.3.4
	ActivateDefaultBearerReject      withCause   // clause 8.3.5
	BearerResourceAllocationReject   withCause   // clause 8.3.7
	BearerResourceModificationReject withCause   // clause 8.3.9
	DeactivateBearerAccept           withOptions // clause 8.3.11
	DeactivateBearerRequest          withCause   // clause 8.3.12
	ModifyBearerAccept               withOptions // clause 8.3.16
	PDNConnectivityReject            withCause   // clause 8.3.19
	PDNDisconnectReject              withCause   // clause 8.3.21
)

func (*ActivateDedicatedBearerAccept) Name() string {
	return "ACTIVATE DEDICATED EPS BEARER CONTEXT ACCEPT"
}
func (*ActivateDedicatedBearerReject) Name() string {
	return "ACTIVATE DEDICATED EPS BEARER CONTEXT REJECT"
}
func (*ActivateDefaultBearerAccept) Name() string {
	return "ACTIVATE DEFAULT EPS BEARER CONTEXT ACCEPT"
}
func (*ActivateDefaultBearerReject) Name() string {
	return "ACTIVATE DEFAULT EPS BEARER CONTEXT REJECT"
}
func (*BearerResourceAllocationReject) Name() string   { return "BEARER RESOURCE ALLOCATION REJECT" }
func (*BearerResourceModificationReject) Name() string { return "BEARER RESOURCE MODIFICATION REJECT" }
func (*DeactivateBearerAccept) Name() string           { return "DEACTIVATE EPS BEARER CONTEXT ACCEPT" }
func (*DeactivateBearerRequest) Name() string          { return "DEACTIVATE EPS BEARER CONTEXT REQUEST" }
func (*ModifyBearerAccept) Name() string               { return "MODIFY EPS BEARER CONTEXT ACCEPT" }
func (*PDNConnectivityReject) Name() string            { return "PDN CONNECTIVITY REJECT" }
func (*PDNDisconnectReject) Name() string              { return "PDN DISCONNECT REJECT" }

func (m *ActivateDedicatedBearerAccept) code(c *codec)    { (*withOptions)(m).code(c) }
func (m *ActivateDedicatedBearerReject) code(c *codec)    { (*withCause)(m).code(c) }
func (m *ActivateDefaultBearerAccept) code(c *codec)      { (*withOptions)(m).code(c) }
func (m *ActivateDefaultBearerReject) code(c *codec)      { (*withCause)(m).code(c) }
func (m *BearerResourceAllocationReject) code(c *codec)   { (*withCause)(m).code(c) }
func (m *BearerResourceModificationReject) code(c *codec) { (*withCause)(m).code(c) }
func (m *DeactivateBearerAccept) code(c *codec)           { (*withOptions)(m).code(c) }
func (m *DeactivateBearerRequest) code(c *codec)          { (*withCause)(m).code(c) }
func (m *ModifyBearerAccept) code(c *codec)               { (*withOptions)(m).code(c) }
func (m *PDNConnectivityReject) code(c *codec)            { (*withCause)(m).code(c) }
func (m *PDNDisconnectReject) code(c *codec)              { (*withCause)(m).code(c) }
