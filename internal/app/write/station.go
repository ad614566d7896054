package write

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/internal/reader/trace"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
)

// A station is one run over a batch.
type station struct {
	Options
	ui       report.UI
	batch    *batch.Batch
	index    *batch.Index
	replaced map[iccsn.ICCSN]batch.Replacement
	keyring  *batch.Keyring
	role     role.Holder
	journal  *journal.Journal // nil in a virtual run
	lock     io.Closer        // nil in a virtual run
	feeder   *feeder          // nil unless the run is virtual and has no desk
	blanks   *blanks          // nil unless the run has a script
	chosen   []iccsn.ICCSN    // the cards of Only
	keySize  atomic.Int32     // the size of the last card's keys, which the next card gets first
	asking   sync.Mutex       // held while the operator is asked about a card

	// sharedCAN is [batch.Batch.SharedCAN], which the first contactless card asks for.
	sharedCAN func() (string, error)

	// join waits for a further reader. It is nil unless the run is on PC/SC readers.
	join func(context.Context) reader.Stack

	mu      sync.Mutex
	open    map[iccsn.ICCSN]bool // the cards that await the action
	inWork  map[iccsn.ICCSN]*job
	counted map[iccsn.ICCSN]journal.Result // the result under which each card is in the totals
	served  int                            // the cards that count towards Count
	result  Result
	board   Board // it is kept only for OnChange
}

// openStation prepares a run. Unless it is virtual, it has the batch to itself until it is closed.
func openStation(ctx context.Context, o Options, ui report.UI) (*station, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	s := &station{Options: o, ui: ui.Serialised(), open: map[iccsn.ICCSN]bool{}, inWork: map[iccsn.ICCSN]*job{}}
	s.counted = map[iccsn.ICCSN]journal.Result{}
	if err := s.prepare(ctx); err != nil {
		s.close()
		return nil, err
	}
	var stack []iccsn.ICCSN
	for _, card := range s.index.Cards {
		if s.wants(card.ICCSN) && s.isOpen(card) {
			s.open[card.ICCSN] = true
			stack = append(stack, card.ICCSN)
		}
	}
	switch {
	case o.Desk != nil:
		o.Desk.Lay(sim.Stock{Index: s.index, Keyring: s.keyring, Open: stack, Action: o.Action})
	case o.Virtual:
		s.feeder = &feeder{index: s.index, keyring: s.keyring, stack: stack}
	}
	return s, nil
}

func (s *station) prepare(ctx context.Context) (err error) {
	for _, step := range []func() error{s.openBatch, s.openJournal, s.chooseCards, s.checkTrace, s.prepareBlanks} {
		if err := step(); err != nil {
			return err
		}
	}
	// The role comes last, so that nobody types a PIN for a run that cannot start.
	s.Role.Trace = s.Trace
	s.role, err = s.Role.Open(ctx, s.ui)
	return err
}

func (s *station) openBatch() (err error) {
	if s.batch, err = batch.Open(s.Batch); err != nil {
		return err
	}
	s.sharedCAN = sync.OnceValues(s.batch.SharedCAN)
	// Whoever writes must name own master keys, which the keyring alone would not demand.
	if err := s.batch.CheckKeys(s.Keys); err != nil {
		return err
	}
	s.keyring, err = s.batch.Keyring(s.Keys)
	return err
}

func (s *station) openJournal() (err error) {
	if s.Virtual {
		return nil
	}
	if s.lock, err = s.batch.Lock(); err != nil {
		return err
	}
	s.journal, err = journal.Of(s.batch)
	return err
}

// chooseCards reads the index, and makes sure that each card of Only can be presented.
func (s *station) chooseCards() (err error) {
	if s.index, err = s.batch.Index(); err != nil {
		return err
	}
	if s.replaced, err = s.batch.Replacements(); err != nil {
		return err
	}
	s.chosen, err = s.index.ResolveAll(s.Only)
	if errors.As(err, new(report.UsageError)) {
		return report.Errorf("%v must name a card of the batch: %w", option.ICCSN, err)
	}
	if err != nil {
		return report.Errorf("%v: %w", option.ICCSN, err)
	}
	for _, n := range s.chosen {
		record, err := s.index.Record(n)
		if err != nil {
			return report.Errorf("%v: %w", option.ICCSN, err)
		}
		if record.Virtual {
			return report.Msg("%v: card %v is of the virtual category %s", option.ICCSN, n, record.Category).Advise("name a physical card")
		}
		if err := s.checkNotReplaced(n); err != nil {
			return report.Errorf("%v: %w", option.ICCSN, err)
		}
	}
	return nil
}

// checkNotReplaced refuses a card that has a successor, unless it is to get back what it held.
func (s *station) checkNotReplaced(n iccsn.ICCSN) error {
	if r, ok := s.replaced[n]; ok && s.Action != journal.Restore {
		return refusal{report.Msg("%v, and is taken only for %v", r, option.Restore), journal.Replaced}
	}
	return nil
}

// checkTrace keeps a trace that cannot be written from failing every card.
func (s *station) checkTrace() error {
	log, err := trace.Open(s.Trace)
	if err != nil {
		return err
	}
	return log.Close()
}

// close releases the batch and the HBA.
func (s *station) close() {
	s.role.Close()
	if s.lock != nil {
		_ = s.lock.Close() // the journal is on the disk already
	}
}

// wants reports whether the run is for a card.
func (s *station) wants(n iccsn.ICCSN) bool {
	return len(s.chosen) == 0 || slices.Contains(s.chosen, n)
}

// isOpen reports whether a card still awaits the run's action.
func (s *station) isOpen(card batch.Entry) bool {
	_, replaced := s.replaced[card.ICCSN]
	switch {
	case card.Virtual, s.Updates() && card.Update == nil:
		return false
	case replaced && len(s.chosen) == 0: // it may be lost or destroyed, so no run waits for it unasked
		return false
	case s.Virtual:
		return true
	case s.blanks != nil:
		return s.journal.Card(card.ICCSN).Free()
	case s.Action == journal.Restore && !s.batch.HasBackup(card.ICCSN):
		return false
	}
	return s.journal.Card(card.ICCSN).Awaits(s.Action, s.role.Role != nil)
}
