package read

import (
	"errors"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout"
)

// Terminal describes the CT-API terminal through which a card was read.
type Terminal struct {
	// Kind is "stationary" or "mobile".
	Kind string `json:"kind"`
	reader.Stamp
}

// serveTerminal reads and shows the card while the terminal is open, since a
// record may be erased only after it is shown, and only before it is ejected.
func (j job) serveTerminal(from reader.Opened, ui report.UI) (Card, error) {
	card, whole, err := j.readTerminal(from)
	if err != nil {
		return card, err
	}
	if err := j.show(card); err != nil {
		if j.Erase && from.Terminal.Mobile {
			err = report.Errorf("the record was not erased: %w", err)
		}
		return card, err
	}
	switch {
	case !from.Terminal.Mobile:
		if j.Erase {
			ui.Notice(report.Msg("The terminal is stationary, and has no record to erase."))
		}
	case !j.Erase:
		ui.Notice(report.Msg("The record stays in the terminal").Advise("%s erases it, which makes way for the next.", option.Acknowledge))
	case !whole:
		ui.Notice(report.Msg("The record was not erased, because of the findings").Advise("read it again, or erase it on the terminal."))
	default:
		if err := from.Terminal.Acknowledge(); err != nil {
			return card, err
		}
		ui.Notice(report.Msg("The record is erased from the terminal."))
	}
	return card, nil
}

// readTerminal also reports whether a stored record came undamaged, with none of it withheld.
func (j job) readTerminal(from reader.Opened) (c Card, whole bool, err error) {
	terminal := &Terminal{Kind: "stationary"}
	if from.Terminal.Mobile {
		terminal.Kind = "mobile"
	}
	if !reader.HoldsRecord(from.Terminal) {
		c, err = j.readChip(from)
		c.Terminal = terminal
		return c, false, err
	}
	if err := j.admit(iccsn.ICCSN{}); err != nil {
		return c, false, err
	}
	record, err := reader.ReadRecord(from.Terminal)
	if err != nil {
		return c, false, err
	}
	terminal.Stamp = record.Stamp
	c = Card{Terminal: terminal, KVK: record.KVK}
	c.addFinding(record.Damage)
	if record.KVK != nil {
		c.Generation, c.Forerunner, whole = generationKVK, true, true
	} else {
		whole = c.addCopy(record.Card, j.Options)
	}
	if j.pin != "" || j.role != nil {
		c.addNote(report.Msg("neither a KVK nor a mobile terminal takes a PIN or a role, so none was sent"))
	}
	return c, whole && record.Damage == nil, nil
}

// addCopy decodes a mobile terminal's copy of an eGK, and reports whether all of its VSD are shown.
func (c *Card) addCopy(card layout.Card, o Options) bool {
	c.Generation, c.Locked, c.HasHCA = layout.Generation(0).String(), card.Locked, true
	c.addNote(report.Msg("a mobile terminal stores neither the ICCSN nor the card's version"))
	if card.Locked {
		c.addFinding(errLocked)
		c.Unread = layout.VSDFiles()
		return false
	}
	var err error
	c.Status, err = status(card)
	c.addFinding(err)
	if o.Force || !errors.As(err, new(stopError)) {
		c.addVSD(card, o.Force)
	} else {
		c.withhold()
	}
	if o.All {
		c.addFiles(card)
	}
	return (o.Force || len(c.Findings) == 0) && !slices.Contains(c.Unread, layout.PD) && !slices.Contains(c.Unread, layout.VD)
}
