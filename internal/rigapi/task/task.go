// Package task names what an operator can do in the place of a device that has no command for it.
package task

import "ltebench/results/journal"

// Task is something that the operator can do in the device's place.
type Task string

// The tasks.
const (
	Switching      Task = "switch the device on and off"
	Attaching      Task = "make the device attach or detach"
	SeeingService  Task = "see whether the device has service"
	ReadingRSRP    Task = "read the device's RSRP"
	SeeingWarnings Task = "see the warnings that the device shows"
	WantingMBMS    Task = "make the device interested in an MBMS service"
)

// What the operator may have to do for the cases of access control.
const (
	ChangingSettings Task = "change the device's settings"
	WritingMO        Task = "change the device's management objects"
	WritingUSIM      Task = "change files on the USIM"
)

// UsingDSMIPv6 is the setting up of a mobile node, for which TS 27.007 has no command.
const UsingDSMIPv6 Task = "start Dual-Stack Mobile IPv6 on the device"

// The tasks of calls.
const (
	Calling        Task = "make, answer and end calls"
	UsingServices  Task = "use the device's supplementary services"
	SeeingCalls    Task = "see the state of the device's calls"
	SeeingDetails  Task = "see the numbers and texts that the device shows"
	SeeingMessages Task = "see whether the device shows waiting messages"
)

// UsingProSe is what an application on the device would do.
const UsingProSe Task = "make the device use ProSe"

// Unattended is the reason to skip a case that needs t, when there is no operator.
func (t Task) Unattended() string {
	return "it needs an operator to " + string(t) + ", and the run is unattended"
}

// Difference is nil for an action, which the specification leaves to a user anyway.
func (t Task) Difference() *journal.Difference {
	unverified, ok := map[Task]string{
		SeeingService:  "when the service changed",
		ReadingRSRP:    "that the readings were steady and in time",
		SeeingWarnings: "the text character by character, and when it came",
		SeeingCalls:    "when the calls changed state",
		SeeingDetails:  "the numbers and texts character by character",
		SeeingMessages: "when the message indicator changed",
	}[t]
	if !ok {
		return nil
	}
	return &journal.Difference{What: "an operator has to " + string(t), Unverified: unverified}
}
