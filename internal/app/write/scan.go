package write

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
)

// glanceInterval is the pause between two looks at a reader whose card waits for its line.
const glanceInterval = 250 * time.Millisecond

// A scanner pairs the lines that the operator enters with the cards, both in the
// sequence in which they come. It never pairs them by number, since two cards
// that have each other's print would then pass.
type scanner struct {
	ui     report.UI
	prompt func(reader string) // says that the card in a reader is next, and lacks its line
	offers chan string         // has each line until a reader keeps it
	kept   chan bool           // the answer to each offer
	room   func() int          // the fewest cards with which the run may end
	inUse  atomic.Int64        // the lines whose cards are in work
	freed  chan struct{}       // says that inUse has fallen
	// input ends once there are no more lines, and every line has its card.
	input context.Context //nolint:containedctx // it is the life of the input, not of a call

	mu   sync.Mutex
	last chan struct{} // is closed when the last card in the queue has left it
}

// scanning starts to read lines. pair returns a stack such that each card comes
// with a line. stop ends the reading, and returns its error.
func scanning(ctx context.Context, ui report.UI, prompt func(reader string), room func() int) (pair func(reader.Stack) reader.Stack, stop func() error) {
	input, end := context.WithCancel(ctx)
	s := &scanner{
		ui: ui, prompt: prompt, room: room, input: input,
		offers: make(chan string), kept: make(chan bool, 1), freed: make(chan struct{}, 1), last: make(chan struct{}),
	}
	close(s.last)
	failure := make(chan error, 1)
	go func() {
		defer end()
		failure <- s.read()
	}()
	return s.pair, func() error {
		end()
		if err := <-failure; !errors.Is(err, io.EOF) && !errors.Is(err, context.Canceled) {
			return report.Errorf("the printed numbers cannot be read: %w", err)
		}
		return nil
	}
}

func (s *scanner) pair(stack reader.Stack) reader.Stack {
	paired := &scannedStack{Stack: stack, scanner: s}
	if slot, ok := stack.(reader.Device); ok && !slot.Waiting() { // cards that are in already queue as their readers do
		paired.place = s.enqueue()
	}
	return paired
}

// read offers one line after the other, until there is an error.
func (s *scanner) read() error {
	for {
		if err := s.awaitRoom(); err != nil {
			return err
		}
		line, err := s.ui.AskLine(s.input, report.Question{Prompt: report.Msg("Scan or enter the number that is printed on the next card:")})
		if err != nil {
			return err
		}
		for kept := false; !kept; kept = <-s.kept {
			select {
			case s.offers <- line:
			case <-s.input.Done():
				return s.input.Err()
			}
		}
	}
}

// awaitRoom waits while the cards in work may be the run's last, so that nobody is asked for a line too many.
func (s *scanner) awaitRoom() error {
	for int(s.inUse.Load()) >= s.room() {
		select {
		case <-s.freed:
		case <-s.input.Done():
			return s.input.Err()
		}
	}
	return nil
}

// A place is that of a card in the queue for a line.
type place struct {
	before <-chan struct{}
	left   chan struct{}
}

func (s *scanner) enqueue() *place {
	s.mu.Lock()
	defer s.mu.Unlock()
	p := &place{before: s.last, left: make(chan struct{})}
	s.last = p.left
	return p
}

// A scannedStack gives a card only once it has its line. Until then it does not hold the card.
type scannedStack struct {
	reader.Stack
	*scanner
	place *place // nil unless a card is in the queue
	line  string // that of the card which Next has given last
	busy  bool   // the line counts as in use
}

func (s *scannedStack) Next(ctx context.Context) (reader.Card, error) {
	s.free()
	waiting, stop := context.WithCancel(ctx)
	defer stop()
	defer context.AfterFunc(s.input, stop)()
	for waiting.Err() == nil {
		if s.awaitLine(waiting) {
			card, err := s.Stack.Next(ctx)
			if errors.Is(err, io.EOF) {
				s.free()
			}
			return card, err
		}
	}
	return nil, io.EOF
}

// free notes that the work on the last line's card is over.
func (s *scannedStack) free() {
	if !s.busy {
		return
	}
	s.busy = false
	s.inUse.Add(-1)
	select {
	case s.freed <- struct{}{}:
	default:
	}
}

// awaitLine waits for a card and its line. It reports false if the card has gone by then, or ctx has ended.
func (s *scannedStack) awaitLine(ctx context.Context) bool {
	slot, isSlot := s.Stack.(reader.Device)
	if s.place == nil {
		if isSlot && slot.Await(ctx) != nil {
			return false
		}
		s.place = s.enqueue()
	}
	place := s.place
	s.place = nil
	defer close(place.left)
	glances := time.NewTicker(glanceInterval)
	defer glances.Stop()
	for first := false; !first; {
		select {
		case <-place.before: // every card leaves the queue when the run ends
			first = true
		case <-glances.C:
			s.hasCard() // which tells the reader's watcher
		}
	}
	if !s.takeLine(ctx, glances.C) {
		return false
	}
	s.busy = s.hasCard()
	if s.busy {
		s.inUse.Add(1)
	}
	s.kept <- s.busy
	return s.busy
}

// takeLine waits for a line. It gives up if a glance finds the card gone, so that the next card has its turn.
func (s *scannedStack) takeLine(ctx context.Context, glances <-chan time.Time) bool {
	select {
	case s.line = <-s.offers:
		return true
	default:
	}
	if _, isSlot := s.Stack.(reader.Device); isSlot && ctx.Err() == nil && s.hasCard() {
		s.prompt(s.Name())
	}
	for s.hasCard() {
		select {
		case s.line = <-s.offers:
			return true
		case <-ctx.Done():
			return false
		case <-glances:
		}
	}
	return false
}

// hasCard reports whether the card is still there.
func (s *scannedStack) hasCard() bool {
	slot, isSlot := s.Stack.(reader.Device)
	return !isSlot || slot.HasNewCard()
}

// scanned returns the line that came with the card, in a run that scans.
func (j *job) scanned() (line string, ok bool) {
	if stack, ok := j.turn.Stack.(*scannedStack); ok {
		return stack.line, true
	}
	return "", false
}

// resolve returns the card of the batch that a line names.
func (j *job) resolve(line string) (n iccsn.ICCSN, err error) {
	name, err := batch.ParseCardName(line)
	if err == nil {
		n, err = j.index.Resolve(name)
	}
	if err != nil {
		return n, refusal{report.Msg("%w", err), journal.UnknownName}
	}
	return n, nil
}

// checkPrint refuses a chip whose number is not the one that was scanned.
func (j *job) checkPrint(chip iccsn.ICCSN) (err error) {
	line, ok := j.scanned()
	if name, _ := batch.ParseCardName(line); !ok || name == batch.NameOf(chip) {
		return nil
	}
	j.printed, err = j.resolve(line)
	switch {
	case err != nil:
		return report.Errorf("the chip has the ICCSN %v, and the print was read as %q: %w", chip, line, err)
	case j.printed != chip:
		return refusal{report.Msg("the card is printed with %v, and its chip has %v", j.printed, chip), journal.OtherPrint}
	}
	return nil
}
