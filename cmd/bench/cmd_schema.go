package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"ltebench/internal/config/benchfile"
	"ltebench/orchestrator"
)

func schemaCommand() *cli.Command {
	return &cli.Command{
		Name:        "schema",
		Usage:       "print the JSON Schema of plans or of bench files, for an editor",
		Description: "A schema knows keys, kinds of value and choices. bench check knows the rest.",
		Subcommands: []*cli.Command{
			printCommand("plan", "the schema of a plan", func(*cli.App) ([]byte, error) { return orchestrator.PlanSchema() }),
			printCommand("bench", "the schema of a bench file", func(*cli.App) ([]byte, error) { return benchfile.Schema() }),
		},
	}
}

// printCommand prints a file that the program makes.
func printCommand(name, usage string, content func(*cli.App) ([]byte, error)) *cli.Command {
	return &cli.Command{Name: name, Usage: usage, Action: func(c *cli.Context) error {
		if c.Args().Present() {
			return errors.New(c.Command.HelpName + " takes no arguments: send its output to a file with >")
		}
		text, err := content(c.App)
		if err == nil {
			_, err = c.App.Writer.Write(text)
		}
		return err
	}}
}
