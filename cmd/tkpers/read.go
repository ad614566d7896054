package main

import (
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/read"
	"github.com/tkpers/tkpers/internal/report"
)

func newReadCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "read",
		Short: "Show what a card holds",
		Long: `Read shows a card's ICCSN, generation, lock, status and VSD. It works on any eGK,
needs no keys and changes nothing. It ends with status 1 after a finding: a locked
card, an open transaction, an unknown version, a damaged file, a refused PIN.

--pin asks on the terminal, or takes a line of standard input. The PIN is tried
once, and not at all when the card has only one try left. The same holds for
the PIN of --hba, which is asked second. With --all, a role opens NFD and DPE,
which are shown entry by entry.

--ctapi also reads a KVK, and the next record that a mobile terminal has stored.
That record stays unless --acknowledge is given and it has been printed whole.`,
		Example: `  tkpers read
  tkpers read --reader "Virtual PCD 00 00" --all --pin
  tkpers read --can 123123
  tkpers read --all --pki pki
  tkpers read --image card.xml --format json
  tkpers read --to stack.xlsx
  tkpers read --ctapi ./libctapi.so --port 1 --acknowledge > card.txt`,
		Args: noArgs,
	}
	var o read.Options
	from, format := sourceFlags(cmd), formatFlag(cmd)
	cmd.Flags().BoolVar(&o.All, "all", false, "add every other file that may be read")
	cmd.Flags().BoolVar(&o.Force, "force", false, "show the VSD despite an open transaction or an unknown version")
	cmd.Flags().BoolVar(&o.AskPIN, "pin", false, "ask for the PIN, which opens EF.GVD")
	physician := addRoleFlags(cmd)
	cmd.Flags().Func("to", "add the card as a row to the workbook `ORDER.xlsx`, which may be new", nonEmpty(&o.Workbook))
	cmd.Flags().BoolVar(&o.Erase, "acknowledge", false, "with --ctapi: erase a mobile terminal's record once it is printed")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := needCTAPI(cmd, "port"); err != nil {
			return err
		}
		o.From, o.Role = *from, physician.Options
		o.Show = func(card read.Card) error {
			if err := printCard(cmd, *format, card); err != nil || !o.Erase {
				return err
			}
			return syncOutput(cmd.OutOrStdout())
		}
		card, err := read.Run(cmd.Context(), o, terminalUI(cmd))
		if err == nil && len(card.Findings) > 0 {
			return errReported
		}
		return err
	}
	return cmd
}

// printCard prints a card: as JSON one object, and otherwise one field a row.
func printCard(cmd *cobra.Command, format report.Format, card read.Card) error {
	card = card.In(terminal(cmd))
	if format == report.JSON {
		return report.WriteJSON(cmd.OutOrStdout(), card)
	}
	return printRows(cmd, format, read.FieldHeader, card.Fields())
}

// syncOutput brings output that goes to a file onto the disk.
func syncOutput(w io.Writer) error {
	if file, ok := w.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return file.Sync()
		}
	}
	return nil
}
