// Package keys says where a card's keys come from. A [Source] derives them from
// the published or from own [Masters], or looks them up in a [List]. The package
// also reads and writes key lists.
package keys

import (
	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/kdf"
)

// A Source gives the keys of cards. It is safe for concurrent use.
type Source interface {
	// Keys returns a card's keys, of which a list may hold only some.
	// The error for a card that a list lacks wraps [ErrNotListed].
	Keys(iccsn.ICCSN) (kdf.Keys, error)
	// Tell says where the keys come from, and shows none.
	Tell() report.Message
}

// ErrNotListed means that a list lacks a card.
var ErrNotListed = report.Errorf("missing from")

// Options are what the user has said about keys. The zero value says nothing.
type Options struct {
	// Variant is nil unless one was named.
	Variant *kdf.Variant
	Masters *Masters
	// List wins over the others.
	List *List
}

// Check refuses a variant beside a list.
func (o Options) Check() error {
	if o.List != nil && o.Variant != nil {
		return report.Usagef("a list's keys are not derived: give %s or %s", option.Keys, option.Variant)
	}
	return nil
}

// Given reports whether the user has said anything about keys.
func (o Options) Given() bool { return o.Variant != nil || o.Masters != nil || o.List != nil }

// Source returns the list, or else the [Options.Derivation].
func (o Options) Source(fallback kdf.Variant) (Source, error) {
	if o.List != nil {
		return o.List, nil
	}
	return o.Derivation(fallback)
}

// Derivation derives keys in the variant that was named, or else in fallback.
func (o Options) Derivation(fallback kdf.Variant) (Derivation, error) {
	variant := fallback
	if o.Variant != nil {
		variant = *o.Variant
	}
	d, err := o.Masters.Deriver(variant)
	return Derivation{d, o.Masters}, err
}

// A Derivation is the [Source] that derives keys from master keys.
type Derivation struct {
	*kdf.Deriver
	masters *Masters
}

// Keys derives all keys of a card.
func (d Derivation) Keys(n iccsn.ICCSN) (kdf.Keys, error) { return d.Derive(n), nil }

// Tell names the variant and the master keys.
func (d Derivation) Tell() report.Message {
	return report.Msg("variant %v with %v", d.Variant(), d.masters)
}
