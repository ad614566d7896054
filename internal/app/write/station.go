// Package write writes a batch's cards as they come into its slots.
package write

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/internal/reader/trace"
	"github.com/tkpers/tkpers/internal/report"
)

// A Slot is a place from which cards come: a *[reader.Slot], or virtual cards.
type Slot interface {
	Name() string
	// Waiting reports whether Next would have to wait for a card.
	Waiting() bool
	// Next returns the next card, or io.EOF if none will come.
	Next(context.Context) (reader.Card, error)
}

// Options say what a run does.
type Options struct {
	Action journal.Action
	// Keys are checked against the batch before any reader is opened.
	Keys keys.Options
	// Role opens NFD and DPE.
	Role role.Options
	// Readers are names for [reader.Open].
	Readers []string
	// Count ends the run after so many cards, done or failed. 0 is no limit.
	Count int
	// Only limits the run to these cards. Empty means all.
	Only []iccsn.ICCSN
	// Virtual runs keep neither journal nor backups.
	Virtual bool
	// DryRun authenticates and lists what would change. It changes no card and no file of the batch.
	DryRun bool
	// Plain writes without the channel.
	Plain bool
	// MaxAPDU is the longest command or answer that the readers carry. 0 is no limit.
	MaxAPDU int
	// Trace names the file that logs each command and answer.
	Trace string
	// Blanks is nil unless the run is for blank cards.
	Blanks *Blanks
	// AfterCard runs after each card, if it is set.
	AfterCard *Program
	// Report is called for each card, and Notice with advice for the operator.
	// Calls do not overlap.
	Report func(Event)
	Notice func(string)
}

// Summary counts the cards of a run.
type Summary struct {
	Done, Incomplete, Failed int
	// Remaining are the batch's cards for which the action is still open.
	Remaining int
	// AfterCardFailed counts the cards for which AfterCard failed.
	AfterCardFailed int
}

// Station is one run over a batch.
type Station struct {
	Options
	batch   *batch.Batch
	index   *batch.Index
	keyring *batch.Keyring
	keys    keys.Source
	role    role.Holder
	journal *journal.Journal     // nil in a virtual run
	lock    io.Closer            // likewise
	chosen  map[iccsn.ICCSN]bool // nil for all
	places  *semaphore.Weighted  // what is left of Count
	keySize atomic.Int32         // that of the last card

	mu      sync.Mutex
	open    map[iccsn.ICCSN]bool
	inWork  map[iccsn.ICCSN]*Event
	summary Summary
}

// Run serves a batch from the readers, or from virtual cards, that o asks for.
func Run(ctx context.Context, dir string, o Options) (Summary, error) {
	s, err := Open(dir, o)
	if err != nil {
		return Summary{}, err
	}
	defer s.Close()
	if o.Virtual {
		return s.Serve(ctx, s.Feeder())
	}
	readers, err := reader.OpenSlots(report.UI{OnNotice: func(m report.Message) { s.notice(m.String()) }}, o.Readers, s.role.Reader)
	if err != nil {
		return Summary{}, err
	}
	defer readers.Close()
	var slots []Slot
	for _, reader := range readers {
		slots = append(slots, reader)
	}
	return s.Serve(ctx, slots...)
}

// Open prepares a run. Unless it is virtual, it has the batch to itself until it is closed.
func Open(dir string, o Options) (*Station, error) {
	b, err := batch.Open(dir)
	if err != nil {
		return nil, err
	}
	s := &Station{Options: o, batch: b, open: map[iccsn.ICCSN]bool{}, inWork: map[iccsn.ICCSN]*Event{}}
	// Virtual cards hold the keys that the real ones are said to have.
	if s.keyring, err = b.Keyring(o.Keys); err != nil {
		return nil, err
	}
	if s.keys, err = b.KeySource(o.Keys); err != nil {
		return nil, err
	}
	if !o.Virtual {
		if err := b.CheckIssuable(); err != nil {
			return nil, err
		}
		if s.lock, err = b.Lock(); err != nil {
			return nil, err
		}
		s.journal, err = journal.Open(b.Path(batch.JournalFile))
	}
	if err == nil {
		s.index, err = b.Index()
	}
	if err == nil {
		err = s.choose()
	}
	if err == nil {
		err = checkTrace(o.Trace)
	}
	if err == nil && o.Blanks != nil {
		err = s.prepareBlanks()
	}
	if o.Role.Trace = o.Trace; err == nil { // last, so that nobody types a PIN for a run that cannot start
		s.role, err = role.Open(o.Role)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	for _, card := range s.index.Cards {
		if s.wants(card.ICCSN) && s.isOpen(card) {
			s.open[card.ICCSN] = true
		}
	}
	return s, nil
}

// checkTrace keeps a trace that cannot be written from failing every card.
func checkTrace(path string) error {
	log, err := trace.Open(path)
	if err != nil {
		return err
	}
	return log.Close()
}

// Close releases the batch and the HBA.
func (s *Station) Close() error {
	s.role.Close()
	if s.lock == nil {
		return nil
	}
	return s.lock.Close()
}

// isOpen reports whether, by the journal, a card still awaits the run's action.
func (s *Station) isOpen(card batch.Entry) bool {
	switch {
	case card.Virtual, s.changesState() && card.Update == nil:
		return false
	case s.Virtual:
		return true
	case s.Blanks != nil:
		return s.journal.Card(card.ICCSN).Free()
	case s.Action == journal.Restore && !s.batch.HasBackup(card.ICCSN):
		return false
	}
	last := s.journal.Last(card.ICCSN)
	if last.Skipped && s.role.Role != nil {
		return true
	}
	return last.Action != s.Action || last.Result != journal.Done && last.Result != journal.Incomplete
}

// changesState reports whether the run moves cards between their category's two states.
func (s *Station) changesState() bool {
	return s.Action == journal.Update || s.Action == journal.Revert
}
