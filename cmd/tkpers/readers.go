package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/reader/doctor"
)

func newReadersCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "readers",
		Short: "List the PC/SC readers and their cards",
		Long: `List the PC/SC readers, by the names that --reader takes.

A reader's card is "none", "present", "in use" by a program, or "mute" when it
does not answer. No command is sent to any card.`,
		Example: "  tkpers readers\n  tkpers readers --format json",
		Args:    noArgs,
	}
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		readers, err := doctor.Readers()
		if err != nil {
			return err
		}
		return printRows(cmd, *format, doctor.ReaderHeader, readers)
	}
	return cmd
}
