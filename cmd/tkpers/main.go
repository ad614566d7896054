// Command tkpers makes and checks test cards of the German health card (eGK).
package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
)

// The exit statuses are a contract with outside scripts.
const (
	exitOK    = 0
	exitFault = 1
	exitUsage = 2
)

// errReported ends a command with exit status 1 after it has printed its findings itself.
var errReported = report.Errorf("a fault was found")

func main() {
	if startedByDoubleClick() {
		os.Exit(runFromDoubleClick())
	}
	os.Exit(run(os.Args[1:]))
}

func run(args []string) int {
	// The first signal asks the command to stop; the second ends the program.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)

	root := newRootCommand()
	root.SetArgs(args)
	started := false
	onStart(root, func() { started = true })

	cmd, err := root.ExecuteContextC(ctx)
	if !started {
		findLanguage(root, args)
	}
	switch {
	case err == nil:
		return exitOK
	case errors.Is(err, errReported):
		return exitFault
	case !started || errors.As(err, new(report.UsageError)):
		say(cmd, "tkpers: %v", err)
		say(cmd, "Run '%s --help' for usage.", cmd.CommandPath())
		return exitUsage
	case errors.Is(err, context.Canceled):
		say(cmd, "tkpers: interrupted")
	default:
		say(cmd, "tkpers: %v", err)
	}
	return exitFault
}

// onStart calls started when cobra has accepted the command line, since cobra
// does not tell its own errors from a command's.
func onStart(cmd *cobra.Command, started func()) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			started()
			return run(cmd, args)
		}
	}
	for _, sub := range cmd.Commands() {
		onStart(sub, started)
	}
}
