package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/read"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/reader"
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
the PIN of --hba, which is asked second. With --all, a role opens NFD and DPE.

--ctapi also reads a KVK, and the next record that a mobile terminal has stored.
That record stays unless --acknowledge is given and it has been printed whole.`,
		Example: `  tkpers read
  tkpers read --reader "Virtual PCD 00 00" --all --pin
  tkpers read --all --pki pki
  tkpers read --image card.xml --format json
  tkpers read --to stack.xlsx
  tkpers read --ctapi ./libctapi.so --port 1 --acknowledge > card.txt`,
		Args: cobra.NoArgs,
	}
	var o read.Options
	from, format := sourceFlags(cmd), formatFlag(cmd)
	cmd.Flags().BoolVar(&o.All, "all", false, "add every other file that may be read")
	cmd.Flags().BoolVar(&o.Force, "force", false, "show the VSD despite an open transaction or an unknown version")
	pin := cmd.Flags().Bool("pin", false, "ask for the PIN, which opens EF.GVD")
	physician := addRoleFlags(cmd)
	cmd.MarkFlagsMutuallyExclusive("hba", "image")
	to := cmd.Flags().String("to", "", "add the card as a row to the workbook `ORDER.xlsx`, which may be new")
	acknowledge := cmd.Flags().Bool("acknowledge", false, "with --ctapi: erase a mobile terminal's record once it is printed")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if err := needCTAPI(cmd, "port", "acknowledge"); err != nil {
			return err
		}
		if cmd.Flags().Changed("to") {
			if err := read.CheckName(*to); err != nil {
				return report.Usagef("%w", err)
			}
			o.Admit = read.Admit
		}
		// The question comes first, since Windows resets a card that is held and left idle.
		if *pin && from.Image == "" {
			if o.PIN, err = askPIN(cmd); err != nil {
				return err
			}
		}
		holder, err := physician.open(cmd)
		if err != nil {
			return err
		}
		defer holder.Close()
		o.Role, from.HBA = holder.Role, holder.Reader
		var card read.Card
		if from.CTAPI != "" {
			card, err = readTerminal(cmd, from, o, *format, *acknowledge)
		} else {
			card, err = readCard(cmd, from, o, *format)
		}
		if err != nil {
			return err
		}
		if *to != "" {
			placed, err := read.Add(*to, &card)
			if err != nil {
				return err
			}
			sayPlacement(cmd, *to, placed)
		}
		if len(card.Findings) > 0 {
			return errReported
		}
		return nil
	}
	return cmd
}

// readCard prints a card after it has let go of the reader.
func readCard(cmd *cobra.Command, from *reader.Source, o read.Options, format report.Format) (card read.Card, err error) {
	err = from.With(cmd.Context(), func(c reader.Opened) (err error) {
		card, err = read.Read(c, o)
		return err
	})
	if err != nil {
		return card, err
	}
	return card, card.Write(cmd.OutOrStdout(), format)
}

func sayPlacement(cmd *cobra.Command, path string, p order.Placement) {
	where := fmt.Sprintf("%s, sheet %s, row %d", path, p.Sheet, p.Row)
	switch {
	case !p.Known:
		say(cmd, "Added to %s.", where)
	case len(p.Edits) > 0:
		say(cmd, "The card is already in %s: its cells marked %s are filled in.", where, order.Unread)
	default:
		say(cmd, "The card is already in %s: nothing changed.", where)
	}
	if len(p.Kept) > 0 {
		say(cmd, "warning: the row differs from the card in %s; the row's values stay", strings.Join(p.Kept, ", "))
	}
	if len(p.Unread) > 0 {
		say(cmd, "warning: %d cells are marked %s, which check refuses: fill in or clear them, or read the card again", len(p.Unread), order.Unread)
	}
}
