// Command ppsp-pipe answers exact shortest-path queries on a graph that needs no
// preparing. See docs/cli.md, or run it with --help.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// commands is in the order of the help. A new command is one file and one line.
var commands = []func(*console) *cobra.Command{
	routeCommand,
	batchCommand,
	matrixCommand,
	ssspCommand,
	nearestCommand,
	isochroneCommand,
	flowCommand,
	infoCommand,
	convertCommand,
	profileCommand,
	genCommand,
	benchCommand,
	workerCommand,
	jobsCommand,
	serveCommand,
}

// Exit codes.
const (
	exitFailure   = 1 // bad input, or anything else that went wrong
	exitWrongCall = 2
	exitInterrupt = 130
)

// version is set for a release, with -ldflags "-X main.version=v1.2.3".
var version string

func main() {
	signal.Ignore(syscall.SIGPIPE) // A write to a closed pipe then fails, and the run ends in order.
	ctx, stop := signal.NotifyContext(context.Background(), endingSignals()...)
	context.AfterFunc(ctx, stop) // A second interrupt ends the process at once.
	os.Exit(run(ctx, newConsole(ctx, os.Stdin, os.Stdout, os.Stderr), os.Args[1:]))
}

// endingSignals end a run in order: rows stay whole, and temporary files go.
func endingSignals() []os.Signal {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	return signals
}

func rootCommand(c *console) *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "ppsp-pipe",
		Short: "Exact shortest paths, one pair or millions, with nothing to prepare",
		Long: `ppsp-pipe finds exact shortest paths, for one pair or millions, on a graph that
needs no preparing: it builds an index by itself when the work repays that. It reads
road maps, edge lists, spreadsheets and point clouds, and detects the format. Answers
go to standard output, and all else to standard error.

The exit code is 1 for bad input or a failure, 2 for a wrong call and 130 for an
interrupt. An unreachable target is an answer, not a failure.`,
		Example: `  ppsp-pipe info roads.gr
  ppsp-pipe route roads.gr 1 9 --paths
  ppsp-pipe batch roads.gr pairs.csv > distances.csv`,
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(c.stdout)
	root.SetErr(c.stderr)
	root.SetVersionTemplate("ppsp-pipe {{.Version}}\n")
	root.SetFlagErrorFunc(hintAtMinus)
	useFlagSections(root)
	for _, command := range commands {
		root.AddCommand(command(c))
	}
	return root
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok {
		return info.Main.Version
	}
	return version
}

// run carries out one call and returns its exit code. A command that takes an
// interrupt as its normal end, as a server does, returns nil.
func run(ctx context.Context, c *console, args []string) int {
	root := rootCommand(c)
	root.SetArgs(args)
	checkBuiltIns(root)
	began := false
	onRun(root, func() { began = true })
	cmd, err := root.ExecuteContextC(ctx)
	defer c.finish()
	switch {
	case err == nil, errors.Is(err, errOutputClosed):
		return 0
	case ctx.Err() != nil:
		c.say("interrupted")
		return exitInterrupt
	case !began, isWrongCall(err):
		oneLine := strings.NewReplacer("\n\nDid", "; did", "this?\n\t", "", "\n\t", " or ", "\n", "?") // for cobra's suggestions
		c.say(fmt.Sprintf("%s (see %s --help)", oneLine.Replace(err.Error()), cmd.CommandPath()))
		return exitWrongCall
	case errors.Is(err, algorithms.ErrNoHeuristic):
		c.say("A* needs coordinates or landmarks; give --coords or --landmarks, or another --algo")
	case errors.Is(err, pipeline.ErrNoIndex):
		c.say(err.Error() + "; leave out --index always")
	default:
		c.say(err.Error())
	}
	return exitFailure
}

// checkBuiltIns adds cobra's own commands, and has them refuse a wrong argument
// as the others do. Left alone, they print their help and succeed.
func checkBuiltIns(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Args = func(_ *cobra.Command, args []string) error {
				_, _, err := root.Find(args)
				return err
			}
		case "completion":
			cmd.Args = cobra.ArbitraryArgs
			cmd.RunE = func(*cobra.Command, []string) error {
				return wrongCallf("completion takes bash, zsh, fish or powershell")
			}
		}
	}
}

// onRun has began called once cobra has accepted a call, since cobra's own
// errors have no type to tell them by.
func onRun(cmd *cobra.Command, began func()) {
	if body := cmd.RunE; body != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			began()
			return body(cmd, args)
		}
	}
	for _, child := range cmd.Commands() {
		onRun(child, began)
	}
}

// wrongCall is an error in the arguments, whatever the files hold.
type wrongCall struct{ error }

func wrongCallf(format string, args ...any) error { return wrongCall{fmt.Errorf(format, args...)} }

func isWrongCall(err error) bool {
	return errors.As(err, new(wrongCall)) || errors.Is(err, algorithms.ErrBadOption)
}
