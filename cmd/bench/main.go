// Command bench runs LTE test plans against a handset. See the README.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"ltebench/internal/config/yamlfile"
	"ltebench/internal/rig"
	"ltebench/internal/run/progress"
)

// The exit statuses.
const (
	exitPassed    = 0
	exitFailed    = 1
	exitBadInput  = 2
	exitNoVerdict = 3
)

const exitHelp = `Exit status: 0 all that ran passed; 1 a case failed; 2 bad usage or input;
3 no failure, but an error, an inconclusive case, a case that --budget
left no time for, or nothing could run.`

// exitError ends the program with a status. Any other error is bad input.
type exitError struct {
	status int
	err    error // nil if all has been said
}

func (e *exitError) Error() string { return fmt.Sprint(e.err) }

// gcPercent halves the garbage that Go lets pile up. That garbage, on top of the
// events of the longest case, sets the peak of memory and makes it vary.
const gcPercent = 50

func main() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent)
	}
	os.Exit(mainOn(rig.HostAt("/")))
}

func mainOn(host rig.Host) int {
	// Signals stay caught, so that a second one cannot cut the postamble short.
	// With SIGPIPE caught, a closed pipe is only a failed write.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	endings := []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGQUIT}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		endings = append(endings, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), endings...)
	defer stop()
	return execute(withHost(ctx, host), os.Args, os.Stdout, os.Stderr)
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	app := newApp(stdout, stderr)
	err := app.RunContext(ctx, flagsFirst(app, args))
	status := exitBadInput
	if exit, ok := errors.AsType[*exitError](err); ok {
		status, err = exit.status, exit.err
	} else if err == nil {
		return exitPassed
	}
	if err != nil {
		complain(stderr, "", err)
	}
	return status
}

func complain(stderr io.Writer, prefix string, err error) {
	for line := range strings.SplitSeq(err.Error(), "\n") {
		_, _ = fmt.Fprintln(stderr, "bench: "+prefix+progress.Printable(line))
	}
}

func newApp(stdout, stderr io.Writer) *cli.App {
	commands := []*cli.Command{
		runCommand(), listCommand(), showCommand(), checkCommand(), selftestCommand(), syncCommand(), reportCommand(), diffCommand(), pruneCommand(),
		initCommand(), doctorCommand(), udevCommand(), calibrateCommand(), dutCommand(), attenCommand(),
		faultsCommand(), messagesCommand(), grafanaCommand(), schemaCommand(), completionCommand(),
	}
	names := prepare(commands)
	return &cli.App{
		Name:           "bench",
		HelpName:       "bench",
		Usage:          "run LTE test plans against a handset",
		Description:    exitHelp,
		Commands:       commands,
		Flags:          []cli.Flag{&cli.BoolFlag{Name: "version", Usage: "print the version", DisableDefaultText: true}},
		Writer:         stdout,
		ErrWriter:      stderr,
		OnUsageError:   usageError,
		ExitErrHandler: func(*cli.Context, error) {},
		Action: func(c *cli.Context) error {
			if name := c.Args().First(); name != "" {
				return fmt.Errorf("%q is not a command: %s", name, yamlfile.Choices(name, names))
			}
			if c.Bool("version") {
				_, err := fmt.Fprintln(c.App.Writer, versionLine())
				return err
			}
			return cli.ShowAppHelp(c)
		},
	}
}

// prepare makes bad usage an error at every depth, and returns the commands' names.
func prepare(commands []*cli.Command) (names []string) {
	for _, c := range commands {
		c.OnUsageError, c.HideHelpCommand, names = usageError, true, append(names, c.Name)
		c.Before = refuseEmptyFlags
		for _, f := range c.Flags {
			if f, ok := f.(*cli.BoolFlag); ok {
				f.DisableDefaultText = true
			}
		}
		if below := prepare(c.Subcommands); below != nil && c.Action == nil {
			c.Action = func(ctx *cli.Context) error {
				if name := ctx.Args().First(); name != "" {
					return fmt.Errorf("%q is not a command of %s: %s", name, c.HelpName, yamlfile.Choices(name, below))
				}
				return fmt.Errorf("%s needs one of these after it: %s", c.HelpName, strings.Join(below, ", "))
			}
		}
	}
	return names
}
