package write

import (
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/reader"
)

// A Phase is what goes on in a reader.
type Phase int

// The phases.
const (
	Empty        Phase = iota
	AwaitingScan       // the card is taken once its printed number is entered
	Working
	Finished // the card has its result, and is still in the reader
	Gone     // the reader is unplugged
)

// A Change says that a reader has entered a phase.
type Change struct {
	Reader string
	Phase  Phase
	// Card is the card in work as far as it is known, or the one that has just got its result.
	Card *Event
	// Totals are those of the run so far.
	Totals Result
}

// Pulled reports whether the card failed only because it was taken out too early.
func (e Event) Pulled() bool { return e.Code == journal.Removed }

// watch passes on what the devices among the stacks hold.
func (s *station) watch(stacks []reader.Stack) {
	phases := map[reader.Presence]Phase{reader.NoCard: Empty, reader.NewCard: Working, reader.ServedCard: Finished, reader.NoDevice: Gone}
	if s.Scan {
		phases[reader.NewCard] = AwaitingScan
	}
	for _, stack := range stacks {
		if device, ok := stack.(reader.Device); ok {
			device.Watch(func(p reader.Presence) { s.enter(Change{Reader: device.Name(), Phase: phases[p]}) })
		}
	}
}

// showWork tells that the job's card is in work.
func (j *job) showWork() {
	card := j.event
	j.enter(Change{Reader: card.Reader, Phase: Working, Card: &card})
}

func (s *station) enter(c Change) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.tell(c)
}

// tell adds the totals to a change and passes it on. The caller holds s.mu.
func (s *station) tell(c Change) {
	if s.OnChange != nil {
		c.Totals = s.result
		c.Totals.Remaining = len(s.open)
		s.OnChange(c)
	}
}
