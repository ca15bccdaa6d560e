package atcmd

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/proto/v250"
)

const (
	profileFormat = 1
	maxExtends    = 8
)

// LoadProfile returns the built-in profile of that name, or else reads the file.
// An empty name means "generic".
func LoadProfile(nameOrFile string) (Profile, error) {
	data, err := loadProfile(cmp.Or(nameOrFile, generic), "", 0)
	return Profile{data}, err
}

func loadProfile(name, dir string, depth int) (*profile, error) {
	if p := builtIn()[strings.ToLower(strings.ReplaceAll(name, "-", ""))]; p != nil { // u-blox too
		return p, nil
	}
	file := name
	if dir != "" && !filepath.IsAbs(name) {
		file = filepath.Join(dir, name)
	}
	if _, err := os.Stat(file); os.IsNotExist(err) {
		return nil, fmt.Errorf("there is no device profile or file %.200q: %s", name, yamlfile.Choices(name, Profiles()))
	}
	root, err := yamlfile.Read(file)
	if err != nil {
		return nil, err
	}
	if err := yamlfile.CheckFormat(root, profileFormat); err != nil {
		return nil, err
	}
	base := builtIn()[generic]
	if n := root.Get("extends"); n != nil && n.Kind == yamlfile.Scalar {
		if depth == maxExtends {
			return nil, n.Errorf("profiles extend each other in a circle, or more than %d deep: extend a built-in one", maxExtends)
		}
		if base, err = loadProfile(n.Text, filepath.Dir(file), depth+1); err != nil {
			if strings.HasPrefix(err.Error(), n.String()) {
				return nil, err // the circle has closed
			}
			return nil, n.Errorf("extends: %w", err)
		}
	}
	return decodeProfile(root, base)
}

// decodeProfile lays a file over base, which is nil for the generic profile.
func decodeProfile(root *yamlfile.Node, base *profile) (*profile, error) {
	base = cmp.Or(base, new(profile))
	p := *base
	p.Name = strings.TrimSuffix(filepath.Base(root.File), filepath.Ext(root.File))
	p.Manufacturers, p.USB, p.Slow, p.Banners, p.Unsolicited = nil, nil, nil, nil, nil
	if err := root.Decode(&p); err != nil {
		return nil, err
	}
	slow := map[atLine]time.Duration{}
	maps.Copy(slow, base.Slow)
	for start, allowed := range p.Slow {
		slow[atLine(strings.ToUpper(string(start)))] = allowed
	}
	for i, name := range p.Unsolicited {
		p.Unsolicited[i], _ = v250.SplitResult(name)
	}
	p.Slow, p.Banners, p.Unsolicited = slow, slices.Concat(base.Banners, p.Banners), slices.Concat(base.Unsolicited, p.Unsolicited)
	return &p, p.check(root)
}

func (p *profile) check(root *yamlfile.Node) error {
	if v250.CheckCommand(p.Probe) != nil || !extendedName.MatchString(v250.NameOf(p.Probe)) {
		return root.Get("probe").Errorf("the probe must be a query that is answered under its own name, such as AT+CMEE?")
	}
	for key, lines := range map[string][]string{"banners": p.Banners, "unsolicited": p.Unsolicited} {
		if slices.ContainsFunc(lines, func(l string) bool { return slices.Contains([]string{"OK", "ERROR", "+CME ERROR", "+CMS ERROR"}, l) }) {
			return root.Get(key).Errorf("%s holds a final result code, so no command could end: delete it", key)
		}
	}
	return nil
}

// atLine is a command that is fit to send.
type atLine string

func (l *atLine) UnmarshalText(text []byte) error {
	*l = atLine(text)
	err := v250.CheckCommand(string(text))
	if err != nil && !strings.HasPrefix(strings.ToUpper(string(text)), "AT") {
		return fmt.Errorf("%w; between brackets, put a command that holds commas in quotes", err)
	}
	return err
}

// setting is a list of commands, of which the device must take one.
type setting struct {
	Try      []atLine `yaml:"try,required"`
	Optional bool     `yaml:"optional"`
	ReadBack readBack `yaml:"read_back"`
}

// settings replace those of the profile that is extended, which the word
// "inherited" puts back.
type settings []setting

func (list *settings) UnmarshalNode(n *yamlfile.Node) error {
	var own settings
	for _, item := range itemsOf(n) {
		var (
			s   setting
			err error
		)
		switch {
		case item.Kind != yamlfile.Scalar:
			err = item.Decode(&s)
		case strings.EqualFold(item.Text, "inherited"):
			if own = append(own, *list...); len(own) > maxListed {
				return tooMany(item)
			}
			continue
		default:
			err = item.Decode(&s.Try)
		}
		if err != nil {
			return err
		}
		if len(s.Try) == 0 {
			return item.Errorf("try is empty: list the commands to try in turn")
		}
		own = append(own, s)
	}
	*list = own
	return nil
}

const maxListed = 100

func tooMany(n *yamlfile.Node) error {
	return n.Errorf("the list has more than %d entries: shorten it", maxListed)
}

func itemsOf(n *yamlfile.Node) []*yamlfile.Node {
	if n.Kind == yamlfile.List {
		return n.Items
	}
	return []*yamlfile.Node{n}
}
