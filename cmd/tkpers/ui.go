package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"

	"github.com/inconshreveable/mousetrap"
	"github.com/pkg/browser"
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web"
)

func newUICommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "ui [FOLDER]",
		Short: "Work in the browser, in German or English",
		Long: `Ui serves a working folder as a page for this machine only, prints its address
and opens the browser. Without FOLDER it serves the current one. The address holds
a token: whoever has it can write cards and take keys.

Orders and batches stay ordinary files, so page and commands can be mixed.
Ctrl-C ends the page, after the cards in work are finished.`,
		Example: "  tkpers ui\n  tkpers ui orders --no-browser --listen 127.0.0.1:8080",
		Args:    optionalArg,
	}
	options := web.Options{Dir: ".", Version: version()}
	cmd.Flags().StringVar(&options.Listen, "listen", web.DefaultAddress, "listen at `HOST:PORT` on loopback; port 0 takes a free one")
	noBrowser := cmd.Flags().Bool("no-browser", false, "only print the address")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 {
			options.Dir = args[0]
		}
		ctx, stop := context.WithCancel(cmd.Context())
		defer stop()
		var printErr error
		ui := terminalUI(cmd)
		ui.OnEvent = func(event report.Event) {
			listening := event.(web.Listening)
			if _, printErr = fmt.Fprintln(cmd.OutOrStdout(), listening.URL); printErr != nil {
				stop() // nobody has learnt the address
				return
			}
			say(cmd, "%v Keep this window open. Ctrl-C ends it.", listening)
			if !*noBrowser {
				go openBrowser(cmd, listening.TicketURL) // some browsers return only when they are closed
			}
		}
		err := web.Serve(ctx, options, ui)
		return cmp.Or(printErr, err)
	}
	return cmd
}

// startedByDoubleClick is true only on Windows.
func startedByDoubleClick() bool { return len(os.Args) == 1 && mousetrap.StartedByExplorer() }

// runFromDoubleClick serves the folder in which the program was started. After
// a failure it keeps the window open, so that the message can be read.
func runFromDoubleClick() int {
	cobra.MousetrapHelpText = "" // else cobra would ask for a terminal, and exit
	status := run([]string{"ui"})
	if status != exitOK {
		_, _ = fmt.Scanln() // any end of input will do
	}
	return status
}

func openBrowser(cmd *cobra.Command, address string) {
	browser.Stdout, browser.Stderr = io.Discard, io.Discard
	if browser.OpenURL(address) != nil {
		say(cmd, "No browser could be opened. Open the address above in one.")
	}
}
