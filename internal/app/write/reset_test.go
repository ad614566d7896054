package write_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// disturbed is a card that another program resets before the command numbered at.
type disturbed struct {
	reader.Card
	at, restarts int
}

func (d *disturbed) Transmit(command []byte) ([]byte, error) {
	d.at--
	if d.at == 0 {
		return nil, apdu.ErrReset
	}
	return d.Card.Transmit(command)
}

func (d *disturbed) Restart() error {
	d.restarts++
	return d.Close() // which resets it
}

func TestAResetAtAnyCommandStartsTheCardAgain(t *testing.T) {
	b := benchOfRow(t, "091", "")
	for at, finished := 1, false; !finished; at++ {
		must(0, os.RemoveAll(b.Path(batch.BackupDir)))
		must(0, os.RemoveAll(b.Path(batch.JournalFile)))
		chip := b.worst(0, 16, false)
		old, card := chip.Content().Files[layout.PD].Data, &disturbed{Card: &presented{Card: chip}, at: at}
		events, _ := b.run(t, writing, stack{card})
		if e := events[0]; e.Result != journal.Done || len(e.Warnings) != 1 || !holds(chip, b.records[0].Card(layout.G21)) {
			t.Fatalf("reset at command %d: %#v", at, e)
		}
		if !slices.Equal(must(b.Backup(events[0].ICCSN)).Files[layout.PD], old) {
			t.Fatalf("reset at command %d: the backup is not what the card came with", at)
		}
		finished = card.restarts == 0
	}
}

func TestAResetNeverRepeatsAScript(t *testing.T) {
	b, mended := example(t, order.Options{}), 0
	for at, finished := 1, false; !finished; at++ {
		_ = os.Remove(b.Path(batch.JournalFile)) // none at first
		blank, begun := newBlank(), 0
		blank.before = func(command []byte) error {
			if command[1] == 0x50 {
				begun++
			}
			return nil
		}
		card := &disturbed{Card: blank, at: at}
		events, _ := b.run(t, b.scripted(), stack{card})
		finished, mended = card.at > 0, mended+card.restarts
		if done := events[0].Result == journal.Done; begun > 1 || !b.journalled(1).Free() || done != (finished || card.restarts > 0) {
			t.Fatalf("reset at command %d: %d scripts and %d restarts gave %v", at, begun, card.restarts, events[0])
		}
	}
	if mended == 0 {
		t.Error("no card was started again after its script")
	}
}

func TestAPulledCardGetsItsAdviceOnce(t *testing.T) {
	b := example(t, order.Options{})
	const removedCard pcsc.Error = 0x80100069
	for _, pulled := range []error{apdu.ErrRemoved, removedCard} {
		events, _ := b.run(t, writing, stack{&through{presented{Card: b.cards[0]}, func([]byte) ([]byte, error) { return nil, pulled }}})
		if reason := events[0].Reason.String(); strings.Count(strings.ToLower(reason), "present it again") != 1 {
			t.Error(reason)
		}
	}
}
