package browse

import (
	"maps"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/inventory"
	"github.com/tkpers/tkpers/internal/app/status"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/layout/vsd"
)

// A Query picks cards. A field that is empty picks all.
type Query struct {
	// Text has words, each of which must occur in the name, ICCSN, KVNR or
	// category. Case and accents do not matter, and ü may be typed as ue.
	Text     string
	Category string
	State    journal.State
}

// Found is the answer to a query.
type Found struct {
	// Matches are in the sequence of the order's rows.
	Matches []iccsn.ICCSN
	// Summary, Totals and Categories are those of the whole batch. The lists have only what occurs in it.
	Summary    inventory.Batch
	Totals     []Total
	Categories []string

	batch    *Batch
	progress progress
}

// A Total is the number of cards in a state.
type Total struct {
	State journal.State
	Cards int
}

// Search finds cards. It reads through the batch only the first time, and the first time that it needs the names.
func (b *Batch) Search(q Query) (Found, error) {
	words := searchWords(q.Text)
	var (
		group    errgroup.Group
		progress progress
	)
	group.Go(func() (err error) {
		progress, err = b.progress()
		return err
	})
	index, texts, err := b.cards(len(words) > 0)
	if progressErr := group.Wait(); err == nil {
		err = progressErr
	}
	if err != nil {
		return Found{}, err
	}

	found := Found{batch: b, progress: progress}
	if found.Summary, err = inventory.Describe(b.Batch, index, progress.journal, progress.replaced); err != nil {
		return Found{}, err
	}
	totals, categories := map[journal.State]int{}, map[string]bool{}
	for i, card := range index.Cards {
		state := progress.of(batch.Holder{Identity: card.Identity}).State
		totals[state]++
		categories[card.Category] = true
		lacks := func(word string) bool { return !strings.Contains(texts[i], word) }
		if (q.State == "" || q.State == state) && (q.Category == "" || q.Category == card.Category) && !slices.ContainsFunc(words, lacks) {
			found.Matches = append(found.Matches, card.ICCSN)
		}
	}
	delete(categories, "")
	found.Categories = slices.Sorted(maps.Keys(categories))
	for _, state := range status.States() {
		if n := totals[state]; n > 0 {
			found.Totals = append(found.Totals, Total{state, n})
		}
	}
	return found, nil
}

// Cards reads the matches from start up to end.
func (f Found) Cards(start, end int) (cards status.Cards, err error) {
	for _, n := range f.Matches[start:end] {
		r, err := f.batch.record(n)
		if err != nil {
			return nil, err
		}
		person, err := vsd.Parse(r.Card(f.batch.Settings.Generation))
		if err != nil {
			return nil, err
		}
		cards = append(cards, f.progress.of(batch.Holder{Identity: r.Identity, Name: person.FullName()}))
	}
	return cards, nil
}

// progress is what has become of a batch's cards since the build.
type progress struct {
	journal  *journal.Journal
	replaced map[iccsn.ICCSN]batch.Replacement
}

func (b *Batch) progress() (p progress, err error) {
	if p.journal, err = b.readJournal(); err == nil {
		p.replaced, err = b.Replacements()
	}
	return p, err
}

func (p progress) of(h batch.Holder) status.Card {
	return status.CardOf(h, p.journal.Card(h.ICCSN), p.replaced)
}
