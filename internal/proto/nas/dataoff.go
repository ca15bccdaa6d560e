package nas

// ContainerDataOff carries the UE's 3GPP PS data off status. From the network
// it is empty, and says that it supports the feature (TS 24.301 clause 6.3.10).
const ContainerDataOff ContainerID = 0x0017

const (
	dataOffDeactivated = 1
	dataOffActivated   = 2
)

// DataOffStatus is the UE's container.
func DataOffStatus(active bool) Container {
	if active {
		return Container{ContainerDataOff, []byte{dataOffActivated}}
	}
	return Container{ContainerDataOff, []byte{dataOffDeactivated}}
}

// DataOff reads the UE's status. It is nil if p has none that is valid.
func (p PCO) DataOff() *bool {
	for _, c := range p {
		if c.ID == ContainerDataOff && len(c.Data) == 1 && (c.Data[0] == dataOffActivated || c.Data[0] == dataOffDeactivated) {
			return new(c.Data[0] == dataOffActivated)
		}
	}
	return nil
}
