package main

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"ltebench/internal/config/benchfile"
	"ltebench/internal/rig"
)

// The scripts hold their words and never start the program, so that no key can put a cell on air.
func completionCommand() *cli.Command {
	return &cli.Command{
		Name:        "completion",
		Usage:       "print a script that completes commands, flags, cases and faults",
		Description: "source <(bench completion bash)",
		Subcommands: []*cli.Command{
			printCommand("bash", "the script for bash", func(app *cli.App) ([]byte, error) { return completion(app, bashScript) }),
			printCommand("zsh", "the script for zsh", func(app *cli.App) ([]byte, error) { return completion(app, zshScript) }),
		},
	}
}

// completion writes a function for either shell. From the words before the
// cursor, it sets the caller's choices, and files if a file may come next.
func completion(app *cli.App, script string) ([]byte, error) {
	plans, err := loadPlans()
	if err != nil {
		return nil, err
	}
	var cases []string
	for _, p := range plans {
		cases = append(cases, p.ID, p.ID[:strings.IndexAny(p.ID+".", "./")])
	}
	slices.Sort(cases)
	cases = slices.Compact(cases)
	values := map[string][]string{"bench": benchfile.BuiltIn(), "fault": slices.Sorted(maps.Keys(rig.Faults()))}

	var paths []string
	var arms bytes.Buffer
	var walk func(path string, c *cli.Command)
	walk = func(path string, c *cli.Command) {
		flags, operands := []string{"--help"}, []string(nil)
		for _, f := range c.Flags {
			name := f.Names()[0]
			if name != "help" {
				flags = append(flags, "--"+name)
			}
			if f.(cli.DocGenerationFlag).TakesValue() {
				fmt.Fprintf(&arms, "\t'%s:--%s:'*) choices='%s' files=%t ;;\n", path, name, strings.Join(values[name], " "), name != "fault")
			}
		}
		if strings.Contains(c.ArgsUsage, "CASE") {
			operands = cases
		}
		for _, sub := range c.Subcommands {
			if sub.Name != "help" {
				operands, paths = append(operands, sub.Name), append(paths, "'"+path+" "+sub.Name+"'")
				walk(path+" "+sub.Name, sub)
			}
		}
		fmt.Fprintf(&arms, "\t'%s:'*:flag) choices='%s' files=false ;;\n", path, strings.Join(flags, " "))
		fmt.Fprintf(&arms, "\t'%s:'*) choices='%s' files=%t ;;\n", path, strings.Join(operands, " "), c.ArgsUsage != "")
	}
	walk("bench", &cli.Command{Flags: app.Flags, Subcommands: app.Commands})
	return fmt.Appendf(nil, script, fmt.Sprintf(choicesFunction, strings.Join(paths, " | "), &arms)), nil
}

const choicesFunction = `# Written by bench completion.
_bench_choices() {
	local command=bench word last= kind=operand
	case $1 in -*) kind=flag ;; esac
	shift
	for word in "$@"; do
		last=$word
		case "$command $word" in %s) command="$command $word" ;; esac
	done
	case "$command:$last:$kind" in
%s	esac
}
`

const bashScript = `%s
_bench() {
	local choices files current=${COMP_WORDS[COMP_CWORD]}
	_bench_choices "$current" "${COMP_WORDS[@]:1:COMP_CWORD-1}"
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
	if $files; then compopt -o default 2>/dev/null; fi
	return 0
}
complete -F _bench bench
`

const zshScript = `#compdef bench
%s
_bench() {
	local choices files
	_bench_choices "${words[CURRENT]}" "${(@)words[2,CURRENT-1]}"
	compadd -- ${=choices}
	if $files; then _files; fi
	(( compstate[nmatches] ))
}
if [[ ${funcstack[1]} == _bench ]]; then _bench; else compdef _bench bench; fi
`
