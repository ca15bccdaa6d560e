package rigapi

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/proto/utra"
	"ltebench/internal/rigapi/cellconfig"
)

// Provisioner configures the device. errors.ErrUnsupported hands the job to the operator.
type Provisioner interface {
	// Set gives a command of TS 27.007, such as +CEVDP, its one number, and returns the one that it had.
	// It does so with an error too, unless it could not read it and so has changed nothing.
	Set(ctx context.Context, command string, value int) (old *int, err error)
	// WriteMO replaces a node of a management object, or with no value deletes it.
	WriteMO(ctx context.Context, node, value string) error
	// WriteUSIM replaces what an earlier call wrote.
	WriteUSIM(ctx context.Context, c Configuration) error
}

// Configuration is what an operator puts on the USIM, or in the management objects.
type Configuration struct {
	yamlfile.Pos
	// What is exempt from PS data off, at home and when roaming.
	Home    cellconfig.Services `yaml:"exempt_at_home"`
	Roaming cellconfig.Services `yaml:"exempt_roaming"`
	// ACDC gives the category of each application.
	ACDC        map[string]uint8 `yaml:"acdc"`
	AccessClass uint8            `yaml:"access_class"` // 11 to 15; on the USIM only
}

var validApplication = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,39}$`)

// CheckApplication refuses a name that a command to the device could not carry.
func CheckApplication(name string) error {
	if !validApplication.MatchString(name) {
		return fmt.Errorf("%.40q cannot name an application: use up to 40 letters, digits and . _ -", name)
	}
	return nil
}

// Check refuses what the USIM, or else the management objects, cannot hold. c may be nil.
func (c *Configuration) Check(onUSIM bool) error {
	switch {
	case c == nil:
		return nil
	case c.AccessClass != 0 && (!onUSIM || !cellconfig.IsSpecialClass(c.AccessClass)):
		return c.Errorf("access_class goes under usim, and is from 11 to 15")
	case onUSIM && (c.Home == "") != (c.Roaming == ""):
		return c.Errorf("the USIM has both lists in one file: give exempt_at_home and exempt_roaming, or neither")
	case len(c.ACDC) > utra.MaxCategories:
		return c.Errorf("acdc takes up to %d applications", utra.MaxCategories)
	}
	for name, category := range c.ACDC {
		if err := CheckApplication(name); err != nil {
			return c.Errorf("%w", err)
		} else if category < 1 || category > utra.MaxCategories {
			return c.Errorf("the category of %s must be from 1, the highest, to %d", name, utra.MaxCategories)
		}
	}
	return nil
}

func (c Configuration) categories() string {
	var entries []string
	for _, name := range slices.Sorted(maps.Keys(c.ACDC)) {
		entries = append(entries, fmt.Sprintf("%d:%s", c.ACDC[name], name))
	}
	return strings.Join(entries, " ")
}

// Nodes is c as the leaves of TS 24.275 and TS 24.105.
func (c Configuration) Nodes() map[string]string {
	nodes := map[string]string{}
	for suffix, exempt := range map[string]cellconfig.Services{"_exempt": c.Home, "_roaming_exempt": c.Roaming} {
		if exempt != "" {
			nodes["MMTEL_voice"+suffix], nodes["MMTEL_video"+suffix] = leaf(exempt.Voice()), leaf(exempt.Video())
		}
	}
	if len(c.ACDC) > 0 {
		nodes["ACDCConf"] = c.categories()
	}
	return nodes
}

// Files is c as the files of TS 31.102.
func (c Configuration) Files() map[string]string {
	files := map[string]string{}
	if c.Home != "" {
		files["EF_3GPPPSDATAOFF"] = fmt.Sprintf("%s exempt at home and %s when roaming", c.Home, c.Roaming)
	}
	if len(c.ACDC) > 0 {
		files["EF_ACDC"] = c.categories()
	}
	if c.AccessClass != 0 {
		files["EF_ACC"] = fmt.Sprint("class ", c.AccessClass)
	}
	return files
}

func leaf(b bool) string {
	if b {
		return "1"
	}
	return "0"
}
