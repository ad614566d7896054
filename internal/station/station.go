// Package station writes a batch's cards as they come into its slots.
package station

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/hook"
	"github.com/tkpers/tkpers/internal/journal"
	"github.com/tkpers/tkpers/internal/keysource"
	"github.com/tkpers/tkpers/internal/role"
	"github.com/tkpers/tkpers/internal/slot"
	"github.com/tkpers/tkpers/internal/trace"
)

// A Slot is a place from which cards come: a *[slot.Slot], or virtual cards.
type Slot interface {
	Name() string
	// Waiting reports whether Next would have to wait for a card.
	Waiting() bool
	// Next returns the next card, or io.EOF if none will come.
	Next(context.Context) (slot.Card, error)
}

// Options say what a run does.
type Options struct {
	Action journal.Action
	// Keys are checked against the batch before any reader is opened.
	Keys keysource.Options
	// Role opens NFD and DPE.
	Role role.Options
	// Readers are names for [slot.Open].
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
	AfterCard *hook.Program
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
	keys    *keysource.Source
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
	readers, err := slot.OpenExcept(o.Readers, s.role.Reader)
	if err != nil {
		return Summary{}, err
	}
	defer slot.CloseAll(readers)
	var slots []Slot
	for _, reader := range readers {
		reader.Notice = s.notice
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
	if err := b.UseKeys(o.Keys); err != nil {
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

// Serve serves all slots at once until the last open card is finished, the count
// is reached, or ctx ends. A card in progress is always finished first. Where
// no card is open at the start, the run takes Count cards, or else as many as
// are chosen, or else one.
func (s *Station) Serve(ctx context.Context, slots ...Slot) (Summary, error) {
	switch {
	case len(s.open) > 0:
	case s.Virtual:
		s.Notice("No physical card of this batch has anything to " + string(s.Action) + ".")
	default:
		s.Count = cmp.Or(s.Count, len(s.chosen), 1)
		s.Notice("No card is open for this command. One that is presented all the same is checked, and repaired if it differs.")
	}
	s.noteMissingKeys()
	s.places = semaphore.NewWeighted(int64(cmp.Or(s.Count, math.MaxInt)))
	defer s.announceEnd(ctx)()
	group, ctx := errgroup.WithContext(ctx)
	ctx, finish := context.WithCancel(ctx)
	defer finish()
	for _, place := range slots {
		group.Go(func() error { return s.loop(ctx, finish, place) })
	}
	err := group.Wait()
	s.summary.Remaining = len(s.open)
	return s.summary, err
}

func (s *Station) loop(ctx context.Context, finish func(), place Slot) error {
	for first := true; ctx.Err() == nil; first = false {
		if first && place.Waiting() {
			s.notice("No card in " + place.Name() + ": waiting for one. Ctrl-C ends the run.")
		}
		card, err := place.Next(ctx)
		switch {
		case err == nil || errors.As(err, new(slot.CardError)) || errors.Is(err, keysource.ErrNotListed):
		case errors.Is(err, io.EOF) || errors.Is(err, context.Canceled):
			return nil
		default:
			return err
		}
		if s.places.Acquire(ctx, 1) != nil { // the count is taken, or the run is over
			return closeCard(card)
		}
		event := Event{Reader: place.Name(), Action: s.Action, DryRun: s.DryRun}
		if err == nil {
			err = s.work(card, &event)
			_ = card.Close() // the result stands, whatever becomes of the card now
		}
		err = s.conclude(&event, err, finish)
		s.afterCard(event)
		if err := errors.Join(err, s.role.Err()); err != nil {
			return err
		}
	}
	return nil
}

func closeCard(card slot.Card) error {
	if card == nil {
		return nil
	}
	return card.Close()
}

func (s *Station) notice(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.Notice(text)
}

// announceEnd tells the operator when ctx ends that the run is ending. After
// the function that it returns, it says nothing more.
func (s *Station) announceEnd(ctx context.Context) func() {
	said := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		s.notice("Ending the run: a card in work is finished first. A second Ctrl-C abandons it.")
		close(said)
	})
	return func() {
		if !stop() {
			<-said
		}
	}
}

// conclude journals, counts and reports a card. A journal that cannot be written ends the run.
func (s *Station) conclude(e *Event, cause error, finish func()) error {
	e.judge(cause)
	var err error
	if e.ours {
		if err = s.record(e, e.Result); err != nil {
			e.judge(err)
		}
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if s.inWork[e.ICCSN] == e {
		delete(s.inWork, e.ICCSN)
	}
	switch e.Result {
	case PassedOver:
		s.places.Release(1)
	case journal.Done:
		s.summary.Done++
	case journal.Incomplete:
		s.summary.Incomplete++
	default:
		s.summary.Failed++
	}
	if e.endsRun || s.Count > 0 && s.summary.Done+s.summary.Incomplete+s.summary.Failed == s.Count {
		finish()
	}
	if e.ours && !e.spent && e.Result == journal.Failed {
		s.open[e.ICCSN] = true
	} else if (e.ours || e.spent) && s.open[e.ICCSN] {
		if delete(s.open, e.ICCSN); len(s.open) == 0 {
			finish()
		}
	}
	e.Remaining = len(s.open)
	s.Report(*e)
	return err
}

func (s *Station) record(e *Event, result journal.Result) error {
	if s.Virtual || s.DryRun {
		return nil
	}
	return s.journal.Append(journal.Entry{ICCSN: e.ICCSN, Action: e.Action, Result: result, Reader: e.Reader, Reason: e.Reason, Skipped: len(e.Skipped) > 0})
}
