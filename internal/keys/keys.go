// Package keys says where a card's keys come from: derived from the
// published or from own master keys, or looked up in a list.
package keys

import (
	"errors"
	"fmt"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/kdf"
)

// A Lookup holds the keys of some cards.
type Lookup interface {
	Keys(iccsn.ICCSN) (kdf.Keys, bool)
}

// Options are what the user has said about keys. The zero value is nothing.
type Options struct {
	// Variant is nil unless one was named.
	Variant *kdf.Variant
	Masters *Masters
	// List wins over the others. ListPath is its file.
	List     Lookup
	ListPath string
}

// Given reports whether the user has said anything about keys.
func (o Options) Given() bool { return o.Variant != nil || o.Masters != nil || o.List != nil }

// Source returns the list, or else derives: in the variant named, or else in fallback.
func (o Options) Source(fallback kdf.Variant) (*Source, error) {
	if o.List != nil {
		return &Source{list: o.List, origin: "the keys in " + o.ListPath}, nil
	}
	variant := fallback
	if o.Variant != nil {
		variant = *o.Variant
	}
	d, err := o.Masters.Deriver(variant)
	if err != nil {
		return nil, err
	}
	return &Source{deriver: d, origin: fmt.Sprintf("variant %v with %v", variant, o.Masters)}, nil
}

// A Source gives cards' keys. It is safe for concurrent use.
type Source struct {
	deriver *kdf.Deriver
	list    Lookup
	origin  string
}

// ErrNotListed means that a list lacks a card.
var ErrNotListed = errors.New("missing from")

// Keys returns a card's keys, of which a list may hold only some. The error wraps [ErrNotListed].
func (s *Source) Keys(n iccsn.ICCSN) (kdf.Keys, error) {
	if s.list == nil {
		return s.deriver.Derive(n), nil
	}
	keys, ok := s.list.Keys(n)
	if !ok {
		return keys, fmt.Errorf("card %v is %w %v", n, ErrNotListed, s)
	}
	return keys, nil
}

// Deriver is nil if the keys come from a list.
func (s *Source) Deriver() *kdf.Deriver { return s.deriver }

// String says where the keys come from, and shows none.
func (s *Source) String() string { return s.origin }
