package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/cardkeys"
	"github.com/tkpers/tkpers/internal/keys/check"
	"github.com/tkpers/tkpers/internal/reader"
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
		Args:    optionalArg,
	}
	var file list
	encodingFlag(cmd, &file.Encoding)
	var card reader.Source
	cmd.Flags().StringVar(&card.Reader, "reader", "", "ask the card in the reader with this `NAME`, or a part of it; without one, the only card")
	cmd.Flags().Lookup("reader").NoOptDefVal = anyReader
	canFlag(cmd, &card.CAN.Given)
	cardKeys := addKeyFlags(cmd)
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 1 {
			file.Path = args[0]
		}
		if card.Reader == anyReader {
			card.Reader = ""
			if !isPath(file.Path) { // a flag whose value is optional leaves that among the arguments
				card.Reader, file.Path = file.Path, ""
			}
		}
		given, err := cardKeys.load()
		if err != nil {
			return err
		}
		o := cardkeys.IdentifyOptions{File: file.source(cmd), Masters: given.Masters}
		if cmd.Flags().Changed("reader") {
			o.Card = &card
		}
		id, err := cardkeys.Identify(cmd.Context(), o, terminalUI(cmd))
		if err != nil {
			return err
		}
		return printVerdict(cmd, *format, check.FitHeader(), id.Fits, id.Note, len(id.Fits) > 0)
	}
	return cmd
}

func isPath(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
