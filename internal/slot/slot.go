// Package slot turns PC/SC readers into places from which cards come one by one.
package slot

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// A Card is held for this program alone until it is closed.
type Card interface {
	apdu.Transport
	Close() error
}

// Slot is one reader. It serves one goroutine.
type Slot struct {
	service *pcsc.Context
	state   pcsc.Reader
	served  bool // the card that state shows has been handed out
}

// Open returns the named readers, or all of them. A name may be any part of a
// reader's name that no other has.
func Open(names []string) ([]*Slot, error) { return OpenExcept(names, "") }

// OpenExcept is [Open] without the reader of the full name hba, which must not be named.
func OpenExcept(names []string, hba string) (slots []*Slot, err error) {
	readers, err := list(names)
	if i := slices.IndexFunc(readers, func(r pcsc.Reader) bool { return r.Name == hba }); i >= 0 {
		if readers = slices.Delete(readers, i, i+1); len(names) > 0 || len(readers) == 0 {
			return nil, fmt.Errorf("the reader %q holds the HBA: the eGK needs another one", hba)
		}
	}
	for _, reader := range readers {
		var service *pcsc.Context
		if service, err = pcsc.Open(); err != nil {
			CloseAll(slots)
			return nil, err
		}
		slots = append(slots, &Slot{service: service, state: reader})
	}
	return slots, err
}

// CloseAll closes the slots, whose cards must have been closed.
func CloseAll(slots []*Slot) {
	for _, s := range slots {
		_ = s.service.Close() // nothing depends on it any more
	}
}

func list(names []string) ([]pcsc.Reader, error) {
	service, err := pcsc.Open()
	if err != nil {
		return nil, err
	}
	defer service.Close()
	all, err := service.Readers()
	if err != nil || len(names) == 0 {
		return all, err
	}
	var chosen []pcsc.Reader
	for _, name := range names {
		reader, err := find(all, name)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(chosen, func(r pcsc.Reader) bool { return r.Name == reader.Name }) {
			chosen = append(chosen, reader)
		}
	}
	return chosen, nil
}

func find(readers []pcsc.Reader, name string) (pcsc.Reader, error) {
	var matches []pcsc.Reader
	for _, r := range readers {
		if r.Name == name {
			return r, nil
		}
		if strings.Contains(strings.ToLower(r.Name), strings.ToLower(name)) {
			matches = append(matches, r)
		}
	}
	switch len(matches) {
	case 0:
		return pcsc.Reader{}, fmt.Errorf("no reader is called %q: use %s", name, quote(readers))
	case 1:
		return matches[0], nil
	}
	return pcsc.Reader{}, fmt.Errorf("%q fits several readers: use %s", name, quote(matches))
}

func quote(readers []pcsc.Reader) string {
	var names []string
	for _, r := range readers {
		names = append(names, fmt.Sprintf("%q", r.Name))
	}
	return strings.Join(names, " or ")
}

// Name returns the reader's name.
func (s *Slot) Name() string { return s.state.Name }

// Waiting reports whether [Slot.Next] would have to wait for a card.
func (s *Slot) Waiting() bool { return !s.state.Present || s.served }

// Next waits for a card that it has not returned before: one that is left in
// the reader comes only once. A [CardError] leaves the slot usable.
func (s *Slot) Next(ctx context.Context) (Card, error) {
	for s.Waiting() {
		now, err := s.service.Wait(ctx, s.state)
		if err != nil {
			return nil, err
		}
		s.served = s.served && now.Present && now.Events == s.state.Events
		s.state = now
	}
	s.served = true
	card, err := s.Connect()
	if err != nil {
		return nil, CardError{err}
	}
	return card, nil
}

// CardError is a card that came and could not be reached.
type CardError struct{ error }

func (e CardError) Unwrap() error { return e.error }

// Connect returns the card that is in the reader now, without waiting for one.
func (s *Slot) Connect() (Card, error) {
	card, err := s.service.Connect(s.Name())
	if err != nil {
		return nil, err
	}
	if err := card.Begin(); err != nil {
		return nil, errors.Join(err, card.Close())
	}
	return card, nil
}

// With calls use with the card in the named reader. Without a name it takes
// the one reader that has a card.
func With(name string, use func(apdu.Transport) error) error { return WithExcept(name, "", use) }

// WithExcept is [With] without the reader of the full name hba.
func WithExcept(name, hba string, use func(apdu.Transport) error) error {
	var names []string
	if name != "" {
		names = []string{name}
	}
	slots, err := OpenExcept(names, hba)
	if err != nil {
		return err
	}
	defer CloseAll(slots)
	var filled []pcsc.Reader
	var chosen *Slot
	for _, s := range slots {
		if s.state.Present {
			filled, chosen = append(filled, s.state), s
		}
	}
	switch {
	case chosen == nil:
		return pcsc.ErrNoCard
	case len(filled) > 1:
		return fmt.Errorf("several readers have a card: choose with --reader %s", quote(filled))
	}
	card, err := chosen.Connect()
	if err != nil {
		return err
	}
	return errors.Join(use(card), card.Close())
}
