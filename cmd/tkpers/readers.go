package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/writer/pcsc"
)

func newReadersCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "readers",
		Short: "List the PC/SC readers and their cards",
		Long: `List the PC/SC readers, by the names that --reader takes.

A reader's card is "none", "present", "in use" by a program, or "mute" when it
does not answer. No command is sent to any card.`,
		Example: "  tkpers readers\n  tkpers readers --format json",
		Args:    cobra.NoArgs,
	}
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		service, err := pcsc.Open()
		if err != nil {
			return err
		}
		defer service.Close()
		readers, err := service.Readers()
		if err != nil {
			return err
		}
		var rows []readerRow
		for _, r := range readers {
			rows = append(rows, readerRow{r.Name, cardState(r), fmt.Sprintf("%X", r.ATR)})
		}
		return printRows(cmd, *format, []string{"reader", "card", "atr"}, rows)
	}
	return cmd
}

type readerRow struct {
	Reader string `json:"reader"`
	Card   string `json:"card"`
	ATR    string `json:"atr"`
}

func (r readerRow) Cells() []string { return []string{r.Reader, r.Card, r.ATR} }

func cardState(r pcsc.Reader) string {
	switch {
	case !r.Present:
		return "none"
	case r.Mute:
		return "mute"
	case r.InUse:
		return "in use"
	}
	return "present"
}
