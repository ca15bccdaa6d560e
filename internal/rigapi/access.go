package rigapi

import "context"

// Access is the parts of a rig for access control. Each may be nil if the bench lacks its ability.
type Access struct {
	Indicator    Indicator
	Provisioner  Provisioner
	Applications Applications
}

// Indicators is what the network's accepts tell the device.
type Indicators struct {
	S1Voice bool `yaml:"s1_voice,required"` // IMS voice over PS sessions, in E-UTRAN
	IuVoice bool `yaml:"iu_voice,required"` // and in UTRAN
	ISR     bool `yaml:"isr"`               // a change of system activates it
}

// Indicator sets the Indicators until Network.Forget.
type Indicator interface {
	Indicate(ctx context.Context, i Indicators) error
}

// Applications is those of the device, besides its dialler.
type Applications interface {
	// SendData sends one packet while just these are running.
	SendData(ctx context.Context, names []string) error
	SendSMS(ctx context.Context) error
}
