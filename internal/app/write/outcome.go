package write

import (
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/report"
)

// An Outcome is an [Event] with what an operator needs to deal with the card.
type Outcome struct {
	Event
	code  journal.Code
	taken bool // the run has accepted the card
}

func (j *job) outcome() *Outcome { return &Outcome{j.event, j.code(), j.accepted} }

// HasFront reports whether the chip is that of a card which the batch prints.
func (o *Outcome) HasFront() bool { return o.KVNR != "" && o.code != journal.VirtualCard }

// Spoiled reports whether the card is one of the batch that may need a successor.
func (o *Outcome) Spoiled() bool {
	return o.taken && o.Result == journal.Failed && o.code != journal.Removed && o.code != journal.Busy
}

// Brief says in a few words why the card is not in order. It is zero for one that is.
func (o *Outcome) Brief() report.Message {
	switch {
	case o.code == journal.OtherFault:
		return report.Msg("the card could not be finished")
	case o.code != "":
		return o.code.Tell()
	case o.OtherData:
		return report.Msg("there may be a second chip with this number")
	}
	return report.Message{}
}

// Fault says in full why the card is not in order, and always has a remedy as its advice.
func (o *Outcome) Fault() report.Message {
	switch {
	case o.Reason.IsZero() && o.OtherData:
		return secondChip
	case o.Reason.IsZero() || o.Reason.Advice() != "":
		return o.Reason
	}
	switch o.code {
	case journal.NotEGK, journal.OldCard, journal.NotTestCard, journal.NotInBatch, journal.VirtualCard:
		return o.Reason.Advise("keep it apart from the batch, and find out where it belongs")
	case journal.Replaced:
		return o.Reason.Advise("keep it out of the delivery, which gets its successor")
	case journal.OtherPrint:
		return o.Reason.Advise("scan it once more; if the numbers still differ, print the chip's front again")
	case journal.UnknownName:
		return o.Reason.Advise("present it again, and scan its whole number")
	case journal.NoKeys:
		return o.Reason.Advise("ask the card's issuer for the right ones")
	case journal.Skipped, journal.Certificate:
		return o.Reason.Advise("ask whoever ordered the batch whether the card will do as it is")
	}
	return o.Reason.Advise("present it once more; if it fails again, replace the card")
}

var secondChip = journal.SecondChip.Advise("find out whether two cards have this number before you deliver either")
