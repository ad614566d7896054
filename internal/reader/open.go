package reader

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// Open returns the named readers, or all of them. A name may be any part of a
// reader's name that no other has.
func Open(names []string) ([]*Slot, error) { return OpenExcept(names, "") }

// OpenExcept is [Open] without the reader of the full name hba, which must not be named.
func OpenExcept(names []string, hba string) (slots []*Slot, err error) {
	readers, err := list(names)
	if i := slices.IndexFunc(readers, func(r pcsc.Reader) bool { return r.Name == hba }); i >= 0 {
		if readers = slices.Delete(readers, i, i+1); len(names) > 0 || len(readers) == 0 {
			return nil, report.Errorf("the reader %q holds the HBA: the eGK needs another one", hba)
		}
	}
	for _, reader := range readers {
		var service *pcsc.Context
		if service, err = pcsc.Open(); err != nil {
			CloseAll(slots)
			return nil, err
		}
		slots = append(slots, &Slot{Notice: toStderr, service: service, state: reader})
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
		return pcsc.Reader{}, report.Errorf("no reader is called %q: use %s", name, quote(readers))
	case 1:
		return matches[0], nil
	}
	return pcsc.Reader{}, report.Errorf("%q fits several readers: use %s", name, quote(matches))
}

func quote(readers []pcsc.Reader) string {
	var names []string
	for _, r := range readers {
		names = append(names, fmt.Sprintf("%q", r.Name))
	}
	return strings.Join(names, " or ")
}

// With calls use with the card in the named reader. Without a name it takes
// the one reader that has a card. After a reset it calls use again, but only
// if use has done nothing but read: no PIN is tried twice.
func With(ctx context.Context, name string, use func(apdu.Transport) error) error {
	return WithExcept(ctx, name, "", use)
}

// WithExcept is [With] without the reader of the full name hba.
func WithExcept(ctx context.Context, name, hba string, use func(apdu.Transport) error) error {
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
		return report.Errorf("several readers have a card: choose with --reader %s", quote(filled))
	}
	card, err := chosen.connect(ctx)
	if err != nil {
		return err
	}
	card.interrupt = ctx.Done()
	err = repeat(card, func() error { return use(card) }, func() bool { return !card.touched })
	return errors.Join(err, card.Close())
}
