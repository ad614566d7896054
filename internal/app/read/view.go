// Package read reads a card as gemLF_Impl_eGK 3.3 tells a reader to, and decodes it for showing.
package read

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/kvk"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
)

// Card is all that could be decoded of a card, and what could not.
type Card struct {
	ICCSN iccsn.ICCSN `json:"iccsn,omitzero"`
	// Generation is a [layout.Generation], or "kvk".
	Generation string         `json:"generation"`
	Locked     bool           `json:"hca_locked"`
	Status     *layout.Status `json:"status,omitempty"`
	VSD        vsd.Data       `json:"vsd,omitzero"`
	// KVK is nil for an eGK.
	KVK *kvk.Fields `json:"kvk,omitempty"`
	// Unread names those of EF.PD, EF.VD and EF.GVD whose elements may be missing from VSD.
	Unread []layout.Name `json:"unread,omitempty"`
	// Files is filled for [Options.All].
	Files []File `json:"files,omitempty"`
	// Findings say why the data must not be used. Notes are no faults.
	Findings []string `json:"findings,omitempty"`
	Notes    []string `json:"notes,omitempty"`

	hasHCA bool
	// turnedAway says that the card is no valid eGK, and has only a generation, findings and a KVK's fields.
	turnedAway bool
}

// Options say what to read and show.
type Options struct {
	// All adds every other file.
	All bool
	// Force decodes the VSD even where the guide tells a reader to stop.
	Force bool
	// PIN is tried as MRPIN.home on a chip, unless it is empty.
	PIN string
	// Role, if set, is proved to a chip.
	Role writer.Role
	// Admit, if set, can refuse a card by its ICCSN before any data are read.
	// The number is zero if the card gives none.
	Admit func(iccsn.ICCSN) error
}

// Of decodes a card.
func Of(card layout.Card) Card { return Options{}.decode(card) }

func (o Options) decode(card layout.Card) Card {
	v := Card{Locked: card.Locked, hasHCA: hasHCA(card)}
	var err error
	v.ICCSN, err = card.ICCSN()
	v.find(err)
	v.Generation, err = generation(card)
	v.find(err)
	if _, ok := card.Files[layout.ATR]; ok {
		v.find(checkATR(card))
	}
	switch {
	case card.Locked:
		v.find(errLocked)
		v.Unread = documents
	case !v.hasHCA:
		v.find(errNoHCA)
		v.Unread = documents
	default:
		v.Status, err = status(card)
		v.find(err)
		if o.proceed(card) {
			v.addVSD(card, o.Force)
		} else {
			v.withhold()
		}
	}
	if o.All {
		v.addFiles(card)
	}
	return v
}

// proceed reports whether the VSD are to be read, given the versions and the
// status. A file that is only damaged is no reason to stop.
func (o Options) proceed(card layout.Card) bool {
	_, generationErr := generation(card)
	_, statusErr := status(card)
	return o.Force || !errors.As(errors.Join(generationErr, statusErr), new(stopError))
}

func checkATR(card layout.Card) error {
	data, err := card.Data(layout.ATR)
	if err == nil {
		_, err = layout.ParseATR(data)
	}
	return err
}

func (v *Card) find(err error) {
	if err != nil {
		v.Findings = append(v.Findings, strings.Split(err.Error(), "\n")...)
	}
}

func (v *Card) notef(format string, args ...any) {
	v.Notes = append(v.Notes, fmt.Sprintf(format, args...))
}
