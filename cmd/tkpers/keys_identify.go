package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/keys/check"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
)

// anyReader is the value of --reader without a name.
const anyReader = "*"

func newKeysIdentifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "identify FILE | --reader [NAME]",
		Short: "Name the variant of a key list, a card image or a card",
		Long: `Identify names the variants that derive all keys in FILE, which is a list as for
"keys check" or a card image. With --reader it authenticates to the card in each
variant, and writes nothing. The exit status is 1 if no variant fits.`,
		Example: "  tkpers keys identify keys.csv\n  tkpers keys identify --reader \"Virtual PCD 00 00\"",
		Args:    cobra.MaximumNArgs(1),
	}
	var file list
	encodingFlag(cmd, &file.Encoding)
	reader := cmd.Flags().String("reader", "", "ask the card in the reader with this `NAME`, or a part of it; without one, the only card")
	cmd.Flags().Lookup("reader").NoOptDefVal = anyReader
	keys := addKeyFlags(cmd)
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		onCard := cmd.Flags().Changed("reader")
		if *reader == anyReader {
			// A flag whose value is optional leaves that among the arguments.
			if *reader = ""; len(args) == 1 && !isPath(args[0]) {
				*reader, args = args[0], nil
			}
		}
		if onCard == (len(args) == 1) {
			return report.Usagef("name either a FILE or a card with --reader")
		}
		options, err := keys.load()
		if err != nil {
			return err
		}
		var id check.Identity
		if onCard {
			id, err = identifyCard(cmd, *reader, options.Masters)
		} else {
			file.Path = args[0]
			id, err = identifyFile(cmd, file, options.Masters)
		}
		if err != nil {
			return err
		}
		if err := writeVerdict(cmd, *format, check.FitHeader(), id.Fits, id.Note); err != nil || len(id.Fits) > 0 {
			return err
		}
		return errReported
	}
	return cmd
}

func isPath(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func identifyFile(cmd *cobra.Command, file list, masters *keys.Masters) (check.Identity, error) {
	contents, err := keys.Read(cmd.Context(), file.source(cmd))
	if err != nil {
		return check.Identity{}, err
	}
	return check.Identify(contents, masters)
}

func identifyCard(cmd *cobra.Command, place string, masters *keys.Masters) (id check.Identity, err error) {
	err = reader.With(cmd.Context(), place, func(t apdu.Transport) (err error) {
		id, err = check.IdentifyCard(t, masters)
		return err
	})
	return id, err
}
