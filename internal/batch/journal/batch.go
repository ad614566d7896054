package journal

import (
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
)

const ownJournal = "put back this batch's own journal, or move this one away if no card of the batch was ever written"

// Of opens the journal of a batch, and refuses that of another.
func Of(b *batch.Batch) (*Journal, error) { return Visit(b, func(Entry) {}) }

// Visit is [Of], and passes each entry to visit.
func Visit(b *batch.Batch, visit func(Entry)) (*Journal, error) {
	j, err := read(b.Path(batch.JournalFile), b.ID, visit)
	if err != nil || b.ID != "" || len(j.cards) == 0 {
		return j, err
	}
	// Without an identity, only the numbers tell.
	index, err := b.Index()
	if err != nil {
		return nil, err
	}
	own := 0
	for _, card := range index.Cards {
		if _, ok := j.cards[card.ICCSN]; ok {
			own++
		}
	}
	if foreign := len(j.cards) - own; foreign > 0 {
		return nil, report.Msg("%s belongs to another batch: it names %v that this one lacks", j.path, report.Counted(foreign, "card")).Advise(ownJournal)
	}
	return j, nil
}

// NoteReplacement gives the journal of a batch without an identity a line of version 2. A program
// that knows only version 1 then refuses the batch, where it would have written the replaced cards.
func NoteReplacement(b *batch.Batch) error {
	if b.ID != "" {
		return nil
	}
	j, err := Of(b)
	if err != nil {
		return err
	}
	return j.Append(Entry{Action: Write, Result: CardsReplaced})
}
