package testplans

import (
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"ltebench/internal/config/yamlfile"
)

//go:embed */*.yaml
var files embed.FS

// Catalogue is the plans that are built into the program.
type Catalogue struct {
	plans []*Plan
	roots map[string]*yamlfile.Node // by id
}

// Open reads the built-in plans.
func Open() (*Catalogue, error) {
	paths, err := fs.Glob(files, "*/*.yaml")
	if err != nil {
		return nil, err
	}
	c := &Catalogue{roots: map[string]*yamlfile.Node{}}
	for _, path := range paths {
		data, err := files.ReadFile(path)
		if err != nil {
			return nil, err
		}
		root, err := yamlfile.Parse("testplans/"+path, data)
		if err != nil {
			return nil, err
		}
		id := root.Get("id")
		if id == nil || c.roots[id.Text] != nil {
			return nil, root.Errorf("each plan in the catalogue needs an id of its own")
		}
		c.roots[id.Text] = root
	}
	for _, root := range c.roots {
		p, err := c.resolve(root)
		if err != nil {
			return nil, err
		}
		c.plans = append(c.plans, p)
	}
	slices.SortFunc(c.plans, func(a, b *Plan) int { return cmp.Compare(sortKey(a.ID), sortKey(b.ID)) })
	return c, nil
}

var digits = regexp.MustCompile(`[0-9]+`)

// sortKey puts 15.9 before 15.10.
func sortKey(id string) string {
	return digits.ReplaceAllStringFunc(id, func(n string) string { return fmt.Sprintf("%08s", n) })
}

// Load reads a plan file. Its same_as may name a built-in plan or another file.
func (c *Catalogue) Load(path string) (*Plan, error) {
	root, err := yamlfile.Read(path)
	if err != nil {
		return nil, err
	}
	return c.resolve(root)
}

func (c *Catalogue) resolve(root *yamlfile.Node) (*Plan, error) {
	flat, err := flatten(root, c.base, 0)
	if err != nil {
		return nil, err
	}
	return build(flat)
}

func (c *Catalogue) base(ref *yamlfile.Node) (*yamlfile.Node, error) {
	if root, ok := c.roots[ref.Text]; ok {
		return root, nil
	}
	if !isFileName(ref.Text) {
		return nil, ref.Errorf("same_as: no plan has the id %.80q: %s", ref.Text, yamlfile.Choices(ref.Text, c.ids()))
	}
	path := ref.Text
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(ref.File), path)
	}
	root, err := yamlfile.Read(path)
	if err != nil {
		return nil, ref.Errorf("same_as: %w", err)
	}
	return root, nil
}

func isFileName(name string) bool {
	return slices.Contains([]string{".yaml", ".yml"}, strings.ToLower(filepath.Ext(name)))
}

func (c *Catalogue) ids() []string {
	var ids []string
	for _, p := range c.plans {
		ids = append(ids, p.ID)
	}
	return ids
}

// Select returns the plans that names stand for, in the order given and each
// once. A name is an id (14.1), a group (18.1, smoke) or a file. No name at all
// selects the whole catalogue.
func (c *Catalogue) Select(names ...string) ([]*Plan, error) {
	if len(names) == 0 {
		return slices.Clone(c.plans), nil
	}
	var selected []*Plan
	for _, name := range names {
		plans, err := c.named(name)
		if err != nil {
			return nil, err
		}
		for _, p := range plans {
			i := slices.IndexFunc(selected, func(q *Plan) bool { return q.ID == p.ID })
			if i < 0 {
				selected = append(selected, p)
			} else if other := selected[i].Origin.node.File; other != p.Origin.node.File {
				return nil, p.Origin.Get("id").Errorf("%s has the id %s too, so their results would be confused: change one", other, p.ID)
			}
		}
	}
	return selected, nil
}

func (c *Catalogue) named(name string) ([]*Plan, error) {
	group := strings.ToLower(strings.TrimRight(name, "./"))
	var plans []*Plan
	for _, p := range c.plans {
		id := strings.ToLower(p.ID)
		if id == group || strings.HasPrefix(id, group+".") || strings.HasPrefix(id, group+"/") {
			plans = append(plans, p)
		}
	}
	if len(plans) > 0 {
		return plans, nil
	}
	if info, err := os.Stat(name); isFileName(name) || err == nil && !info.IsDir() {
		p, err := c.Load(name)
		return []*Plan{p}, err
	}
	// The whole catalogue is too long to list, so offer the group that was meant.
	ids := c.ids()
	meant := func(id string) bool { return strings.HasPrefix(id, group[:strings.LastIndexAny(group, "./")+1]) }
	if slices.ContainsFunc(ids, meant) {
		ids = slices.DeleteFunc(ids, func(id string) bool { return !meant(id) })
	}
	return nil, fmt.Errorf("%q is not a case, a group or a plan file: %s", name, yamlfile.Choices(name, ids))
}
