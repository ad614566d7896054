// Package browse is for looking through batches: it searches their cards, and
// tells all about one card but its secrets. It takes no lock and changes nothing.
package browse

import (
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/layout/face"
)

// shelfSize is how many batches are remembered. One of 50,000 cards takes about 15 MB.
const shelfSize = 4

// A Shelf remembers what it has read of the batches that were opened last, for as
// long as their files stay the same. Its zero value works, and it is safe for concurrent use.
type Shelf struct {
	mu      sync.Mutex
	batches []*Batch // the latest is last
}

// A Batch is an open batch, which reads each of its parts when that is first needed.
type Batch struct {
	*batch.Batch
	built stamp

	cardsMu sync.Mutex
	index   *batch.Index
	// texts has for each card what a search looks through.
	texts []string

	designMu sync.Mutex
	design   *face.Options

	journalMu sync.Mutex
	journal   *journal.Journal
	journaled stamp
}

// Open returns the batch in a folder, as it is now.
func (s *Shelf) Open(dir string) (*Batch, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	built := stampOf(dir, batch.ManifestFile, batch.ChecksumsFile, batch.CardsFile)
	var b *Batch
	if i := slices.IndexFunc(s.batches, func(b *Batch) bool { return b.Dir == dir }); i >= 0 {
		b = s.batches[i]
		s.batches = slices.Delete(s.batches, i, i+1)
	}
	// Only its identity tells a batch from one that was built in its place at once.
	opened, err := batch.Peek(dir)
	if err != nil {
		return nil, err
	}
	if b == nil || b.ID != opened.ID || !b.built.equal(built) {
		b = &Batch{Batch: opened, built: built}
	}
	if len(s.batches) == shelfSize {
		s.batches = slices.Delete(s.batches, 0, 1)
	}
	s.batches = append(s.batches, b)
	return b, nil
}

// A stamp tells whether files have changed. It has nil for one that is missing.
type stamp []fs.FileInfo

func stampOf(dir string, names ...string) stamp {
	s := make(stamp, len(names))
	for i, name := range names {
		s[i], _ = os.Stat(filepath.Join(dir, name)) // reading the file tells what is wrong with it
	}
	return s
}

func (s stamp) equal(other stamp) bool {
	return slices.EqualFunc(s, other, func(a, b fs.FileInfo) bool {
		if a == nil || b == nil {
			return a == b
		}
		return a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
	})
}

// cards returns the index. The texts for a search take longer, and may be nil unless they are asked for.
func (b *Batch) cards(withTexts bool) (*batch.Index, []string, error) {
	b.cardsMu.Lock()
	defer b.cardsMu.Unlock()
	switch {
	case withTexts && b.texts == nil:
		index, holders, err := b.IndexAndHolders()
		if err != nil {
			return nil, nil, err
		}
		b.index, b.texts = index, searchTexts(holders)
	case b.index == nil:
		index, err := b.Index()
		if err != nil {
			return nil, nil, err
		}
		b.index = index
	}
	return b.index, b.texts, nil
}

// record returns one card. The error for an unknown one wraps [batch.ErrNotInBatch].
func (b *Batch) record(n iccsn.ICCSN) (batch.Record, error) {
	index, _, err := b.cards(false)
	if err != nil {
		return batch.Record{}, err
	}
	return index.Record(n)
}

func (b *Batch) readJournal() (*journal.Journal, error) {
	b.journalMu.Lock()
	defer b.journalMu.Unlock()
	if now := stampOf(b.Dir, batch.JournalFile); !b.journaled.equal(now) {
		log, err := journal.Of(b.Batch)
		if err != nil {
			return nil, err
		}
		b.journal, b.journaled = log, now
	}
	return b.journal, nil
}

// Design returns how the batch's fronts are printed. The error names artwork that is missing or damaged.
func (b *Batch) Design() (face.Options, error) {
	b.designMu.Lock()
	defer b.designMu.Unlock()
	if b.design == nil {
		design, err := new(print.Style).Design(b.Batch)
		if err != nil {
			return design, err
		}
		b.design = &design
	}
	return *b.design, nil
}

// WriteFront writes the picture of a card's front, whose type is [print.PictureType].
func (b *Batch) WriteFront(ctx context.Context, w io.Writer, n iccsn.ICCSN) error {
	r, err := b.record(n)
	if err != nil {
		return err
	}
	design, err := b.Design()
	if err != nil {
		return err
	}
	return print.Picture(ctx, w, b.Batch, design, &r)
}
