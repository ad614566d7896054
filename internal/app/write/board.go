package write

import (
	"slices"

	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
)

// A Board is a run as its operator sees it at one moment. The run never changes
// one that it has handed out.
type Board struct {
	Tiles []Tile
	// Rejects are the cards that are not in order, the latest first. One that is finished after all leaves them.
	Rejects []*Outcome
	Totals  Result
}

// A Tile says what to do at a reader.
type Tile struct {
	Reader string
	Step   Step
	// Card is the one that the step is about, or nil. While it is in work, it has no result.
	Card *Outcome
}

// A Step is what the operator does next at a reader.
type Step string

// The steps.
const (
	PutIn    Step = "put-in"
	PutBack  Step = "put-back" // the card was pulled too early
	Scan     Step = "scan"
	EnterCAN Step = "can"
	Wait     Step = "wait"
	TakeOut  Step = "take-out"
	PutAside Step = "put-aside"
	Ignore   Step = "ignore"  // the card came with the reader, and is not an eGK
	PlugIn   Step = "plug-in" // the reader is gone
)

// watch says whether a device is empty, and gives it a tile, which follows what it holds.
func (s *station) watch(stack reader.Stack) {
	device, ok := stack.(reader.Device)
	if !ok {
		return
	}
	name, announced := device.Name(), false
	if s.OnChange != nil {
		s.addTile(name)
	}
	device.Watch(func(p reader.Presence) {
		if !announced && p == reader.NoCard {
			s.ui.Notice(report.Msg(WaitingForCard, name))
		}
		announced = true
		s.showPresence(name, p)
	})
}

func (s *station) addTile(name string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.board.Tiles = append(slices.Clip(s.board.Tiles), Tile{Reader: name, Step: PutIn})
	s.publish()
}

func (s *station) showPresence(name string, p reader.Presence) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.show(name, func(t Tile) Tile {
		switch {
		case p == reader.NoDevice:
			return Tile{name, PlugIn, t.Card}
		case p == reader.ForeignCard:
			return Tile{name, Ignore, nil}
		case p == reader.NewCard && t.Step == Scan:
			return t
		case p == reader.NewCard:
			return Tile{name, Wait, nil}
		case t.Card != nil && (p == reader.ServedCard || t.Card.step() == PutBack):
			return Tile{name, t.Card.step(), t.Card}
		case p == reader.ServedCard: // it has lost contact before its first command
			return Tile{name, PutBack, nil}
		}
		return Tile{name, PutIn, nil}
	})
}

// showScan tells that the next number is for the card in a reader. Other cards wait for their turn.
func (s *station) showScan(name string) {
	s.ui.Notice(report.Msg("The next number is for the card in %s.", name))
	s.mu.Lock()
	defer s.mu.Unlock()
	s.show(name, func(Tile) Tile { return Tile{name, Scan, nil} })
}

// showWork shows the job's card as far as it is known.
func (j *job) showWork() { j.showStep(Wait) }

func (j *job) showStep(step Step) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.show(j.event.Reader, func(t Tile) Tile { return Tile{t.Reader, step, j.outcome()} })
}

// showResult shows what has become of the job's card. The caller holds j.mu.
func (j *job) showResult() {
	j.show(j.event.Reader, func(t Tile) Tile {
		card := j.outcome()
		// The list follows the totals, in which a card that the run has taken counts once.
		rejects := slices.DeleteFunc(slices.Clone(j.board.Rejects), func(earlier *Outcome) bool {
			return earlier.taken && card.taken && earlier.ICCSN == card.ICCSN && !earlier.OtherData
		})
		if card.step() != TakeOut && card.Result != PassedOver {
			rejects = slices.Insert(rejects, 0, card)
		}
		j.board.Rejects = rejects
		return Tile{t.Reader, card.step(), card}
	})
}

// show changes the tile of a reader, if that has one. The caller holds s.mu.
func (s *station) show(name string, change func(Tile) Tile) {
	i := slices.IndexFunc(s.board.Tiles, func(t Tile) bool { return t.Reader == name })
	if i < 0 {
		return
	}
	if tile := change(s.board.Tiles[i]); tile != s.board.Tiles[i] {
		s.board.Tiles = slices.Clone(s.board.Tiles)
		s.board.Tiles[i] = tile
		s.publish()
	}
}

func (s *station) publish() {
	s.board.Totals = s.result
	s.board.Totals.Remaining = len(s.open)
	s.OnChange(s.board)
}

// step returns what to do with a card that has its result.
func (o *Outcome) step() Step {
	switch {
	case o.code == journal.Removed:
		return PutBack
	case o.Result == journal.Done && !o.OtherData:
		return TakeOut
	}
	return PutAside
}
