package usb

// IsMiniCircuits reports whether the device is a Mini-Circuits attenuator.
func (d Device) IsMiniCircuits() bool { return d.ID == ID{0x20ce, 0x0023} }

// IsAdaura reports whether the device is an Adaura attenuator.
func (d Device) IsAdaura() bool { return d.ID == ID{0x04d8, 0xeef5} || d.ID == ID{0x04d8, 0xeca8} }
