package atcmd

import (
	"embed"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/proto/v250"
)

//go:embed profiles/*.yaml
var builtInFiles embed.FS

const generic = "generic"

// Profile is what differs between devices: commands, time-outs, URCs and the
// layouts of answers. The zero value is the generic profile.
type Profile struct{ data *profile }

// profile is never changed once it is loaded. docs/handsets.md has its keys.
type profile struct {
	Format        int                      `yaml:"format"`
	Name          string                   `yaml:"name"`
	Extends       string                   `yaml:"extends"`
	Manufacturers []string                 `yaml:"manufacturers"`
	USB           []usbModel               `yaml:"usb"`
	Timeout       time.Duration            `yaml:"timeout"`
	QueryTimeout  time.Duration            `yaml:"query_timeout"`
	Slow          map[atLine]time.Duration `yaml:"slow"`
	SIMBusy       time.Duration            `yaml:"sim_busy"`
	StartUp       time.Duration            `yaml:"start_up"`
	Probe         string                   `yaml:"probe"`
	Banners       []string                 `yaml:"banners"`
	Unsolicited   []string                 `yaml:"unsolicited"`
	Init          settings                 `yaml:"init"`
	SwitchOn      settings                 `yaml:"switch_on"`
	SwitchOff     settings                 `yaml:"switch_off"`
	Attach        settings                 `yaml:"attach"`
	Detach        settings                 `yaml:"detach"`
	Warnings      settings                 `yaml:"warnings"`
	DataOn        settings                 `yaml:"data_on"`
	DataOff       settings                 `yaml:"data_off"`
	Signal        queries[cellLayout]      `yaml:"signal"`
	Bands         queries[bandLayout]      `yaml:"bands"`
}

type usbModel struct {
	IDs        []usbID `yaml:"id,required"`
	Interfaces []uint8 `yaml:"at_interfaces,required"`
}

type usbID struct{ vendor, product uint16 }

func (id *usbID) UnmarshalText(text []byte) error {
	vendor, product, _ := strings.Cut(string(text), ":")
	v, okV := v250.Field{Text: vendor}.Number(16, 0xffff)
	p, okP := v250.Field{Text: product}.Number(16, 0xffff)
	if !okV || !okP {
		return fmt.Errorf("%.40q is not a USB id: write it as lsusb does, such as 2c7c:0125", text)
	}
	*id = usbID{uint16(v), uint16(p)}
	return nil
}

// builtIn is read once. Its files are part of the program, so a bad one is a bug.
var builtIn = sync.OnceValue(func() map[string]*profile {
	all := map[string]*profile{}
	for _, name := range Profiles() {
		file := "profiles/" + name + ".yaml"
		text, _ := builtInFiles.ReadFile(file) // Profiles has just listed it
		root, err := yamlfile.Parse(file, text)
		if err == nil {
			all[name], err = decodeProfile(root, all[generic])
		}
		if err != nil {
			panic(err)
		}
	}
	return all
})

// Profiles names the built-in profiles, "generic" first.
func Profiles() []string {
	names := []string{generic}
	files, _ := fs.Glob(builtInFiles, "profiles/*.yaml") // fails only on a bad pattern
	for _, file := range files {
		if name := strings.TrimSuffix(path.Base(file), ".yaml"); name != generic {
			names = append(names, name)
		}
	}
	return names
}

// ProfileForUSB names the built-in profile that lists a USB device, and the
// numbers of that device's AT interfaces, the primary one first.
func ProfileForUSB(vendor, product uint16) (name string, atInterfaces []int, ok bool) {
	for _, name := range Profiles() {
		for _, model := range builtIn()[name].USB {
			if slices.Contains(model.IDs, usbID{vendor, product}) {
				for _, number := range model.Interfaces {
					atInterfaces = append(atInterfaces, int(number))
				}
				return name, atInterfaces, true
			}
		}
	}
	return "", nil, false
}

// ProfileFor names the built-in profile for a device's manufacturer, or "generic".
func ProfileFor(id Identity) string {
	for _, name := range Profiles() {
		for _, maker := range builtIn()[name].Manufacturers {
			if strings.Contains(strings.ToLower(id.Manufacturer), strings.ToLower(maker)) {
				return name
			}
		}
	}
	return generic
}

// String is the profile's name.
func (p Profile) String() string { return p.resolve().Name }

func (p Profile) resolve() *profile {
	if p.data != nil {
		return p.data
	}
	return builtIn()[generic]
}

// timeoutOf is usual, unless the profile lists the command as slow.
func (p *profile) timeoutOf(command string, usual time.Duration) time.Duration {
	timeout, longest := usual, 0
	for start, allowed := range p.Slow {
		if len(start) > longest && strings.HasPrefix(strings.ToUpper(command), string(start)) {
			timeout, longest = allowed, len(start)
		}
	}
	return timeout
}
