// Package read reads a card as gemLF_Impl_eGK 3.3 tells a reader to, and decodes
// it. It can add the card to an order, and erase a mobile terminal's record.
package read

import (
	"cmp"
	"context"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/writer"
)

// Options say which card to read, and what to do with it.
type Options struct {
	From reader.Source
	// All adds every other file.
	All bool
	// Force decodes the VSD even where the guide tells a reader to stop.
	Force bool
	// AskPIN asks the UI for a PIN, which is tried once as MRPIN.home.
	AskPIN bool
	// Role is proved to a chip, and opens NFD and DPE.
	Role role.Options
	// Workbook names an order, which may be new, that gets the card as a row.
	// Only a test card is read then.
	Workbook string
	// Erase removes the record from a mobile terminal, if it came whole and Show has taken it.
	Erase bool
	// Show, if set, gets the card before a record is erased or a workbook changed.
	// By returning nil it confirms that it has shown and stored all of the card.
	Show func(Card) error
}

// Check refuses options that do not go together.
func (o Options) Check() error {
	switch {
	case o.Erase && o.From.CTAPI == "":
		return report.Usagef("%s needs %s", option.Acknowledge, option.CTAPI)
	case o.Erase && o.Show == nil:
		return report.Usagef("a record is erased only after it has been shown")
	case o.Role.HBA != "" && o.From.Image != "":
		return report.Usagef("an image takes no role: give %s or %s", option.HBA, option.Image)
	case o.Workbook != "" && !isWorkbook(o.Workbook):
		return report.Usagef("%s: cards are added to a workbook, whose name ends in .xlsx", o.Workbook)
	}
	return cmp.Or(o.From.CAN.Check(), o.Role.Check())
}

// A job is the options with the PIN and the role that they have led to.
type job struct {
	Options
	pin  string
	role writer.Role
}

// Run reads and decodes a card. What is wrong with the card is among its
// findings. The error is for a card that is lost, refused or not a health card.
func Run(ctx context.Context, o Options, ui report.UI) (card Card, err error) {
	if err := o.Check(); err != nil {
		return card, err
	}
	j := job{Options: o}
	// The question comes first, since Windows resets a card that is held and left idle.
	if o.AskPIN && o.From.Image == "" {
		if j.pin, err = reader.AskPIN(ctx, ui, report.Msg("PIN")); err != nil {
			return card, err
		}
	}
	holder, err := o.Role.Open(ctx, ui)
	if err != nil {
		return card, err
	}
	defer holder.Close()
	j.role, o.From.HBA = holder.Role, cmp.Or(holder.Reader, o.From.HBA)
	err = o.From.Use(ctx, ui, func(from reader.Opened) (err error) {
		switch {
		case from.Terminal != nil:
			card, err = j.serveTerminal(from, ui)
		case from.Image != nil:
			card = o.decode(from.Image.Card)
			card.addStates(from.Image.States)
			err = o.admit(card.ICCSN)
		default:
			card, err = j.readChip(from)
		}
		return err
	})
	if err == nil && card.Terminal == nil { // the reader is free again by now
		err = o.show(card)
	}
	if err != nil || o.Workbook == "" {
		return card, err
	}
	documents, warnings := profileOf(&card)
	placed, err := o.add(ctx, &card, documents, ui.Wording)
	if err == nil {
		tellPlacement(ui, o.Workbook, placed)
		j.tellGaps(ui, &card, warnings)
	}
	return card, err
}

func (o Options) show(card Card) error {
	if o.Show == nil {
		return nil
	}
	return o.Show(card)
}

// admit refuses a card whose data must not get into the workbook, if there is
// one. The number is zero for a card that gives none.
func (o Options) admit(number iccsn.ICCSN) error {
	switch {
	case o.Workbook == "":
	case number == iccsn.ICCSN{}:
		return report.Errorf("the card gives no ICCSN, so it is not known to be a test card, and is not added (Card-G2-A_3540)")
	case !number.IsTest():
		return report.Errorf("%v is not a test card, and is not added: test cards must not hold a real person's data (Card-G2-A_3540)", number)
	}
	return nil
}
