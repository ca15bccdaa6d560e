package rig

import (
	"errors"

	"ltebench/hw/atcmd"
	"ltebench/internal/rigapi"
)

// deviceError is an error that is charged to the device.
type deviceError struct{ error }

type unsupported struct{ error }

func (e deviceError) Unwrap() []error { return []error{e.error, rigapi.ErrDevice} }

// blame charges err to the device if it is one of causes.
func blame(err error, causes ...error) error {
	for _, cause := range causes {
		if errors.Is(err, cause) {
			return deviceError{err}
		}
	}
	return err
}

func (e unsupported) Unwrap() []error { return []error{e.error, errors.ErrUnsupported} }

// whose says whose fault a command's error is.
func whose(err error) error {
	if errors.Is(err, atcmd.ErrUnsupported) {
		return unsupported{err}
	}
	if _, refused := errors.AsType[*atcmd.RefusedError](err); refused {
		return deviceError{err}
	}
	return blame(err, atcmd.ErrReset)
}
