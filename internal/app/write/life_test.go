package write_test

import (
	"syscall"
	"testing"

	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// TestNoCardChangesWhileItsBatchIsADraft fills the disk at each step of a write in turn.
func TestNoCardChangesWhileItsBatchIsADraft(t *testing.T) {
	usual := durable.BeforeStep
	defer func() { durable.BeforeStep = usual }()
	for failing := 1; ; failing++ {
		b := example(t, order.Options{})
		card, steps := b.worst(0, 16, true), 0
		before := card.Content()
		durable.BeforeStep = func() error {
			steps++
			if steps >= failing {
				return syscall.ENOSPC
			}
			return nil
		}
		options, cards := writing, present(card)
		options.Batch = b.Dir
		sum, err := write.RunOn(t.Context(), options, b.ui, nil, &cards)
		durable.BeforeStep = usual

		draft := b.Release(func(func() error) error { return nil }) == nil
		if draft && !holds(card, before) {
			t.Errorf("step %d: the card has changed, and its numbers can be released", failing)
		}
		if steps < failing {
			if err != nil || sum.Done != 1 || draft || steps == 0 {
				t.Errorf("with room on the disk: %d steps, %+v, %v, draft %v", steps, sum, err, draft)
			}
			return
		}
	}
}
