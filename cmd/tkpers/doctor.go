package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/reader/doctor"
)

func newDoctorCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Check library, daemon, readers and cards, and say what to fix",
		Long: `Doctor checks the PC/SC library, its daemon, the readers and the card in each,
and says what to fix. It only reads from a card, and tries no key and no PIN.
It ends with status 1 if a check fails. An empty reader is only a note.`,
		Example: "  tkpers doctor\n  tkpers doctor --reader \"Virtual PCD 00 00\" --format json",
		Args:    cobra.NoArgs,
	}
	format := formatFlag(cmd)
	readers := cmd.Flags().StringArray("reader", nil, "a reader, or a part of its `NAME`; may be repeated (default: all)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		findings, err := doctor.Examine(cmd.Context(), *readers)
		if err == nil {
			err = printRows(cmd, *format, doctor.Header, findings)
		}
		if err == nil && doctor.Failed(findings) {
			return errReported
		}
		return err
	}
	return cmd
}
