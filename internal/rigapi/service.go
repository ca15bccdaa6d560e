package rigapi

import (
	"ltebench/internal/config/yamlfile"
	"ltebench/internal/proto/simservs"
)

// Service is a supplementary service whose setting the network keeps, such as "divert-busy".
type Service string

// ServiceStatus is that of a supplementary service. An active diversion has a Number.
type ServiceStatus struct {
	Active bool   `yaml:"active,required"`
	Number Number `yaml:"number"`
}

// UnmarshalText reads its name.
func (s *Service) UnmarshalText(text []byte) error {
	return yamlfile.OneOf((*simservs.Service)(s), text, simservs.Services()...)
}

func (s ServiceStatus) String() string {
	switch {
	case !s.Active:
		return "off"
	case s.Number != "":
		return "on, to " + string(s.Number)
	}
	return "on"
}
