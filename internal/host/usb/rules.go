package usb

// How the rules of package udev are installed.
const (
	RulesDir  = "/etc/udev/rules.d"
	RulesName = "70-bench.rules"
	// ReloadRules is the command, for root, that applies them to what is already plugged in.
	ReloadRules = "udevadm control --reload && udevadm trigger"
)
