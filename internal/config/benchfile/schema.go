package benchfile

import (
	"reflect"

	"ltebench/internal/config/yamlfile"
	"ltebench/results/journal"
)

// Schema is the JSON Schema of a bench file.
func Schema() ([]byte, error) {
	var d yamlfile.Describer
	s := d.Shape(reflect.TypeFor[File]())
	s.Properties["rig"] = d.Shape(reflect.TypeFor[rigName]())
	// This also holds if the file names no rig.
	s.If = &yamlfile.Schema{Properties: map[string]*yamlfile.Schema{"rig": {Enum: []any{journal.Hardware}}}}
	s.Then = &yamlfile.Schema{
		Required: []string{"rf", "network", "radios", "attenuators", "paths", "dut"},
		Properties: map[string]*yamlfile.Schema{
			"rf": {Required: []string{"enclosure"}}, "network": {Required: []string{"band"}}, "dut": {Required: []string{"name", "usim"}},
		},
	}
	return s.Document("LTE bench file", Format)
}
