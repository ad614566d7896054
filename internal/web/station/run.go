package station

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/tkpers/tkpers/internal/app/write"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
)

// A run is one call of [write.Run]. It belongs to the server, and pages only look at it.
type run struct {
	batch   string // its name in the folder
	options write.Options
	stop    context.CancelFunc
	changed func() // tells the pages

	mu     sync.Mutex
	state  state
	answer chan string // takes the answer to state.Question
}

// state is what a page shows of a run.
type state struct {
	write.Board
	// Question is the one that waits for its answer, or nil.
	Question *report.Question
	// Scanned is the number that was entered last, until it has its card.
	Scanned  string
	Notices  []report.Message
	Warnings []report.Message
	// Good and Bad count the tiles that have called for the operator. A page sounds when they rise.
	Good, Bad     int
	Ending, Ended bool
	// Failure is why the run has ended early.
	Failure report.Message
}

// An entry is a kind of answer, which has its own field.
type entry int

const (
	noEntry entry = iota
	numberEntry
	pinEntry
	canEntry
)

// awaited returns the entry that answers the open question.
func (s state) awaited() entry {
	switch {
	case s.Question == nil:
		return noEntry
	case s.Question.Secret:
		return pinEntry
	case s.Question.About == option.CAN:
		return canEntry
	}
	return numberEntry
}

// AsksCAN reports whether a contactless card waits for its CAN.
func (s state) AsksCAN() bool { return s.awaited() == canEntry }

// work does the run, and returns when it has let go of the batch and the readers.
func (r *run) work(ctx context.Context, wording *report.Wording) error {
	o := r.options
	o.OnChange = r.showBoard
	_, err := write.Run(ctx, o, report.UI{OnNotice: r.notice, OnWarning: r.warn, OnQuestion: r.ask, Wording: wording})
	if errors.Is(err, context.Canceled) { // during the question for the PIN
		return nil
	}
	return err
}

func (r *run) look() state {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.state
}

func (r *run) update(change func(*state)) {
	r.mu.Lock()
	change(&r.state)
	r.mu.Unlock()
	r.changed()
}

func (r *run) showBoard(board write.Board) {
	r.update(func(s *state) {
		for i, before := range s.Tiles {
			switch now := board.Tiles[i]; {
			case now == before:
			case now.Step == write.TakeOut:
				s.Good++
			case now.Step == write.PutAside, now.Step == write.PutBack, now.Step == write.PlugIn:
				s.Bad++
			}
		}
		s.Board = board
	})
}

// notice keeps what the run says before its tiles appear. From then on they say it.
func (r *run) notice(m report.Message) {
	r.update(func(s *state) {
		if len(s.Tiles) == 0 {
			s.Notices = append(slices.Clip(s.Notices), m)
		}
	})
}

func (r *run) warn(m report.Message) {
	r.update(func(s *state) { s.Warnings = append(slices.Clip(s.Warnings), m) })
}

// ask shows a question until [run.reply] answers it.
func (r *run) ask(ctx context.Context, q report.Question) (string, error) {
	answer := make(chan string, 1)
	r.update(func(s *state) { s.Question, s.Scanned, r.answer = &q, "", answer })
	select {
	case line := <-answer:
		return line, nil
	case <-ctx.Done():
		r.update(func(s *state) { s.Question = nil })
		return "", ctx.Err()
	}
}

// reply answers the open question, if that is of the same kind: a scanned
// number must never cost an HBA a try, nor a PIN be shown as a number.
func (r *run) reply(line string, kind entry) (err error) {
	r.update(func(s *state) {
		switch {
		case s.awaited() == kind:
			s.Question = nil
			if kind == numberEntry {
				s.Scanned = line
			}
			r.answer <- line
		case s.Scanned != "" && kind == numberEntry:
			err = report.Msg("the number %s still waits for its card", s.Scanned).Advise("put that card in first")
		default:
			err = report.Msg("the station does not wait for this input").Advise("see what the tiles say")
		}
	})
	return err
}

// end lets the run finish the cards in work, and take no others.
func (r *run) end() {
	r.update(func(s *state) { s.Ending = true })
	r.stop()
}
