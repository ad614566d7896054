package tkpers

import (
	"cmp"
	"context"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// WriteOptions say how to write a card. The zero value writes the VSD and the lock.
type WriteOptions struct {
	// PKI is the folder of the test PKI whose physician writes NFD and DPE.
	PKI  string
	Keys Keys
	// Update writes the state after the update of the card's test category.
	Update bool
	// MaxAPDU is the longest command or answer that the reader carries. 0 is no limit.
	MaxAPDU int
	// CAN opens the card in a contactless reader. It may be left out if all cards of the batch share one.
	CAN string
}

// Written says what a write has done to a card.
type Written struct {
	ICCSN iccsn.ICCSN
	// Files are those that differed, and were written.
	Files    []layout.Name
	Warnings []string
}

// ErrIncomplete means that a card has its VSD, but lacks something else of its
// record, such as the NFD for want of a PKI.
var ErrIncomplete = report.Errorf("the card is incomplete")

// errNoCard keeps a nil transport from meaning the machine's readers.
var errNoCard = report.Usagef("the card is nil")

// Write brings a card to the state of the batch's record with the card's ICCSN,
// and reads it back. The batch keeps a backup of what the card held, and an
// entry in its journal. The error is nil only if the card is finished.
func Write(ctx context.Context, card apdu.Transport, b *Batch, o WriteOptions) (Written, error) {
	if card == nil {
		return Written{}, errNoCard
	}
	if b == nil {
		return Written{}, report.Usagef("the batch is nil")
	}
	keys, err := o.Keys.load(ctx)
	if err != nil {
		return Written{}, worded(err)
	}
	options := write.Options{Batch: b.Dir(), Action: journal.Write, Transport: card, Keys: keys, Role: role.Options{PKI: o.PKI}, MaxAPDU: o.MaxAPDU, CAN: o.CAN}
	if o.Update {
		options.Action = journal.Update
	}
	var event write.Event
	_, err = write.Run(ctx, options, report.UI{Wording: wording, OnEvent: func(e report.Event) { event = e.(write.Event) }})
	switch {
	case err != nil, event.Result == journal.Done:
	case event.Result == journal.Incomplete:
		err = report.Errorf("%w: %w", ErrIncomplete, event.Reason)
	case event.Reason.IsZero():
		err = cmp.Or(ctx.Err(), report.Errorf("the card was not written"))
	default:
		err = event.Reason
	}
	return Written{event.ICCSN, event.Written, texts(event.Warnings)}, worded(err)
}
