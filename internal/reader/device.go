package reader

import "context"

// A Device is a [Stack] into which a person puts cards. A *[Slot] is one.
type Device interface {
	Stack
	// Waiting reports whether Next would have to wait for a card, and HasNewCard asks the device first.
	Waiting() bool
	HasNewCard() bool
	// Await waits for a card as Next does, and does not connect to it.
	Await(context.Context) error
	// Watch has the device tell what it holds: now, and whenever one of its methods finds a change.
	Watch(func(Presence))
}

// A Presence is what a [Device] holds.
type Presence int

// The presences.
const (
	NoCard      Presence = iota
	NewCard              // Next has not returned it yet
	ServedCard           // it has had its turn
	ForeignCard          // it came with the reader and is not an eGK, so it has no turn
	NoDevice
)

// Watch implements [Device].
func (s *Slot) Watch(watcher func(Presence)) {
	s.watcher = watcher
	s.tell(s.presence())
}

func (s *Slot) tell(p Presence) {
	if s.watcher != nil {
		s.watcher(p)
	}
}

func (s *Slot) presence() Presence {
	switch {
	case s.lost != nil:
		return NoDevice
	case s.foreign, s.shunned:
		return ForeignCard
	case !s.state.Present:
		return NoCard
	case s.served:
		return ServedCard
	}
	return NewCard
}
