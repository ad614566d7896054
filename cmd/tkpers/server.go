package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
)

// runServer runs a use case whose one event is that it listens, and prints that event's URL.
func runServer(cmd *cobra.Command, serve func(context.Context, report.UI) error) error {
	ctx, stop := context.WithCancel(cmd.Context())
	defer stop()
	var printErr error
	ui := terminalUI(cmd)
	ui.OnEvent = func(listening report.Event) {
		if _, printErr = fmt.Fprintln(cmd.OutOrStdout(), listening.Cells()[0]); printErr != nil {
			stop() // nobody has learnt the URL
			return
		}
		say(cmd, "%v", listening)
	}
	err := serve(ctx, ui)
	return cmp.Or(printErr, err)
}
