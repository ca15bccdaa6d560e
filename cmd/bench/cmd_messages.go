package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"ltebench/orchestrator"
)

func messagesCommand() *cli.Command {
	return &cli.Command{
		Name:      "messages",
		Usage:     "list the messages that a plan can expect, with their fields",
		ArgsUsage: "[PART OF A NAME]",
		Action:    messages,
	}
}

func messages(c *cli.Context) error {
	part, found := strings.Join(c.Args().Slice(), " "), false
	var t table
	t.row("LAYER", "MESSAGE", "FIELDS")
	for _, layer := range orchestrator.Layers() {
		fields := orchestrator.Messages(layer)
		for _, name := range slices.Sorted(maps.Keys(fields)) {
			if strings.Contains(strings.ToLower(name), strings.ToLower(part)) {
				t.row(string(layer), name, strings.Join(fields[name], " "))
				found = true
			}
		}
	}
	if !found {
		return fmt.Errorf("no message has %q in its name: bench messages lists them all", part)
	}
	return t.print(c.App.Writer)
}
