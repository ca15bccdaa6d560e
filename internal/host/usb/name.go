package usb

import (
	"io/fs"
	"os"
	"path/filepath"
)

// StableName prefers one of udev's links to a tty, whose number may change at
// each replug. The patterns are tried in turn, from the tty's directory.
func StableName(tty string, patterns ...string) string {
	node, err := os.Stat(tty)
	if err != nil {
		return tty
	}
	for _, pattern := range patterns {
		links, _ := fs.Glob(os.DirFS(filepath.Dir(tty)), pattern)
		for _, link := range links {
			path := filepath.Join(filepath.Dir(tty), link)
			if target, err := os.Stat(path); err == nil && os.SameFile(node, target) {
				return path
			}
		}
	}
	return tty
}
