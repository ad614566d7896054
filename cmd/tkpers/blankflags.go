package main

import (
	"bufio"
	"cmp"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/reader/script"
	"github.com/tkpers/tkpers/internal/report"
)

// blankFlags are those with which write takes blank cards.
type blankFlags struct {
	script string
	ask    bool
}

func addBlankFlags(cmd *cobra.Command) *blankFlags {
	f := new(blankFlags)
	cmd.Flags().StringVar(&f.script, "script", "", "personalise blank cards with the commands in `FILE` first; needs --reader")
	cmd.Flags().BoolVar(&f.ask, "ask-iccsn", false, "with --script: read each blank card's printed ICCSN from standard input")
	return f
}

// load returns nil without --script.
func (f *blankFlags) load(cmd *cobra.Command, readers []string) (blanks *write.Blanks, err error) {
	switch given := cmd.Flags().Changed; {
	case !given("script") && f.ask:
		return nil, report.Usagef("--ask-iccsn needs --script: a card that is not blank reports its ICCSN itself")
	case !given("script"):
		return blanks, nil
	case f.script == "":
		return nil, report.Usagef("--script takes the path of a file, and this one is empty")
	case given("restore"):
		return nil, report.Usagef("a blank card has no backup: give --script or --restore")
	case len(readers) == 0:
		return nil, report.Usagef("--script needs --reader, so that its commands reach no other card; to rehearse, use 'tkpers sim --blank'")
	}
	blanks = new(write.Blanks)
	if f.ask {
		blanks.Ask = iccsnAsker(cmd)
	}
	blanks.Script, err = script.Load(f.script)
	return blanks, err
}

// iccsnAsker returns a function that reads a line of standard input, or gives up at Ctrl-C.
func iccsnAsker(cmd *cobra.Command) func(reader string) (string, error) {
	lines := bufio.NewScanner(cmd.InOrStdin())
	return func(reader string) (string, error) {
		ctx := cmd.Context()
		if ctx.Err() != nil { // an earlier call may still be reading
			return "", ctx.Err()
		}
		say(cmd, "Enter the ICCSN printed on the card in %s:", reader)
		scanned := make(chan bool, 1)
		go func() { scanned <- lines.Scan() }()
		select {
		case <-ctx.Done():
			return "", ctx.Err()
		case ok := <-scanned:
			if !ok {
				return "", cmp.Or(lines.Err(), io.EOF)
			}
			return strings.TrimSpace(lines.Text()), nil
		}
	}
}
