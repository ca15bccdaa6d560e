package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"ltebench/internal/config/yamlfile"
)

// usageError rewords the errors of package flag, which spell a flag with one dash and give no remedy.
func usageError(c *cli.Context, err error, _ bool) error {
	help := "see " + c.Command.HelpName + " --help"
	if name, ok := strings.CutPrefix(err.Error(), "flag provided but not defined: -"); ok {
		var flags []string
		for _, f := range c.Command.Flags {
			flags = append(flags, "--"+f.Names()[0])
		}
		return fmt.Errorf("--%s is not a flag: %s; %s", name, yamlfile.Choices("--"+name, flags), help)
	}
	if name, ok := strings.CutPrefix(err.Error(), "flag needs an argument: -"); ok {
		return fmt.Errorf("--%s needs an argument: %s", name, help)
	}
	text := strings.Replace(err.Error(), " for flag -", " for --", 1)
	if rest, ok := strings.CutSuffix(text, "parse error"); ok {
		text = rest + "it cannot be read"
	}
	return fmt.Errorf("%s: %s", text, help)
}

// refuseEmptyFlags keeps a script's unset variable from quietly selecting a
// default or, if it has no quotes, from making the next flag the value.
func refuseEmptyFlags(c *cli.Context) error {
	for _, f := range c.Command.Flags {
		f, ok := f.(*cli.StringFlag)
		if !ok || !c.IsSet(f.Name) {
			continue
		}
		if value := c.String(f.Name); value == "" {
			return fmt.Errorf("--%s is empty: is a variable unset?", f.Name)
		} else if flag, _, _ := strings.Cut(value, "="); strings.HasPrefix(flag, "--") {
			return fmt.Errorf("--%s is followed by %s, and has no value: is a variable unset?", f.Name, flag)
		}
	}
	return nil
}

// flagsFirst moves flags before the arguments, as urfave/cli stops reading flags
// at the first argument. A flag may stand on either side of a subcommand's name.
func flagsFirst(app *cli.App, args []string) []string {
	if len(args) < 2 || app.Command(args[1]) == nil {
		return args
	}
	chain := []*cli.Command{app.Command(args[1])} // the command, then its subcommands
	var flags [][]string
	operands := []string{"--"}
	for rest := args[2:]; len(rest) > 0; rest = rest[1:] {
		last := chain[len(chain)-1]
		switch arg := rest[0]; {
		case arg == "--":
			operands, rest = append(operands, rest[1:]...), rest[:1]
		case len(operands) == 1 && last.Command(arg) != nil:
			chain = append(chain, last.Command(arg))
		case !isFlag(arg):
			operands = append(operands, arg)
		case !takesValue(chain[0], last, arg):
			flags = append(flags, rest[:1])
		case len(rest) == 1:
			flags, operands = append(flags, rest), nil // the library says that the value is missing
		default:
			flags, rest = append(flags, rest[:2]), rest[1:]
		}
	}
	if last := chain[len(chain)-1]; last.Subcommands != nil {
		// The missing subcommand is the mistake to report, not its flags.
		flags = slices.DeleteFunc(flags, func(flag []string) bool {
			return slices.ContainsFunc(last.Subcommands, func(c *cli.Command) bool { return flagOf(c, flag[0]) != nil })
		})
	}
	sorted := []string{args[0]}
	for i, c := range chain {
		sorted = append(sorted, c.Name)
		flags = slices.DeleteFunc(flags, func(flag []string) bool {
			own := i == len(chain)-1 || flagOf(c, flag[0]) != nil && flagOf(chain[i+1], flag[0]) == nil
			if own {
				sorted = append(sorted, flag...)
			}
			return own
		})
	}
	return append(sorted, operands...)
}

// isFlag takes a negative number for an argument.
func isFlag(arg string) bool {
	return len(arg) > 1 && arg[0] == '-' && !strings.ContainsRune("0123456789.", rune(arg[1]))
}

func flagOf(c *cli.Command, arg string) cli.Flag {
	name, _, _ := strings.Cut(strings.TrimLeft(arg, "-"), "=")
	for _, f := range c.Flags {
		if slices.Contains(f.Names(), name) {
			return f
		}
	}
	return nil
}

// takesValue reports whether the next word belongs to the flag, which may be
// that of a subcommand still to be named.
func takesValue(top, last *cli.Command, arg string) bool {
	for _, c := range slices.Concat([]*cli.Command{last, top}, last.Subcommands) {
		if f := flagOf(c, arg); f != nil {
			return f.(cli.DocGenerationFlag).TakesValue() && !strings.Contains(arg, "=")
		}
	}
	return false
}
