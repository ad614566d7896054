package read

import (
	"errors"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/kvk"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

// Card is all that could be decoded of a card, and what could not.
type Card struct {
	ICCSN iccsn.ICCSN `json:"iccsn,omitzero"`
	// Generation is a [layout.Generation], or "kvk".
	Generation string `json:"generation"`
	Locked     bool   `json:"hca_locked"`
	// Hidden names the folders that the holder has deactivated, among those that were looked at.
	Hidden []string       `json:"hidden_folders,omitempty"`
	Status *layout.Status `json:"status,omitempty"`
	VSD    vsd.Data       `json:"vsd,omitzero"`
	// KVK is nil for an eGK.
	KVK *kvk.Fields `json:"kvk,omitempty"`
	// Unread names those of EF.PD, EF.VD and EF.GVD whose elements may be missing from VSD.
	Unread []layout.Name `json:"unread,omitempty"`
	// Files is filled for [Options.All].
	Files []File `json:"files,omitempty"`
	// NFD and DPE are nil unless Files has their XML.
	NFD *Document `json:"nfd,omitempty"`
	DPE *Document `json:"dpe,omitempty"`
	// Findings say why the data must not be used. Notes are not faults.
	Findings []report.Message `json:"findings,omitempty"`
	Notes    []report.Message `json:"notes,omitempty"`
	// Terminal is nil unless the card was read through CT-API.
	Terminal *Terminal `json:"terminal,omitempty"`

	// HasHCA is true if the card has the health application.
	HasHCA bool `json:"-"`
	// Emergency and Declarations are the typed values of NFD and DPE.
	Emergency    *nfdm.Emergency    `json:"-"`
	Declarations *nfdm.Declarations `json:"-"`
	// Entries are the NFD and the DPE as a person reads them, for [Options.All].
	Entries []Entry `json:"-"`
	// Forerunner is true for a KVK or a card of generation 0. It has only a
	// generation, findings and a KVK's fields.
	Forerunner bool `json:"-"`

	// stored has the files that were read.
	stored  layout.Card
	wording *report.Wording
}

// In returns the card with its messages in a front end's wording.
func (c Card) In(w *report.Wording) Card {
	c.Findings, c.Notes, c.Files = report.AllIn(w, c.Findings), report.AllIn(w, c.Notes), report.AllIn(w, c.Files)
	c.Entries, c.wording = report.AllIn(w, c.Entries), w
	return c
}

func (o Options) decode(card layout.Card) Card {
	c := Card{Locked: card.Locked, HasHCA: hasHCA(card), stored: card}
	var err error
	c.ICCSN, err = card.ICCSN()
	c.addFinding(err)
	c.Generation, err = generation(card)
	c.addFinding(err)
	if _, ok := card.Files[layout.ATR]; ok {
		c.addFinding(checkATR(card))
	}
	switch {
	case card.Locked:
		c.addFinding(errLocked)
		c.Unread = layout.VSDFiles()
	case !c.HasHCA:
		c.addFinding(errNoHCA)
		c.Unread = layout.VSDFiles()
	default:
		c.Status, err = status(card)
		c.addFinding(err)
		if o.mayReadVSD(card) {
			c.addVSD(card, o.Force)
		} else {
			c.withhold()
		}
	}
	for _, folder := range card.Hidden {
		c.Hidden = append(c.Hidden, folder.String())
		c.addNote(report.Msg("%v is hidden: the holder has deactivated it, and the card does not give its files", folder))
	}
	if o.All {
		c.addFiles(card)
	}
	return c
}

// mayReadVSD reports whether the VSD are to be read, given the versions and the
// status. A file that is only damaged is not a reason to stop.
func (o Options) mayReadVSD(card layout.Card) bool {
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

// addFinding adds a finding for each of the errors that err joins.
func (c *Card) addFinding(err error) {
	for _, fault := range split(err) {
		c.Findings = append(c.Findings, report.Msg("%w", fault)) // so that errors.As reaches it
	}
}

func (c *Card) addNote(note report.Message) { c.Notes = append(c.Notes, note) }

// addStates notes those of an image, apart from a hidden folder, which has its note.
func (c *Card) addStates(states []image.State) {
	for _, state := range states {
		if !slices.Contains(c.Hidden, state.Object) {
			c.addNote(state.Tell())
		}
	}
}

// split undoes [errors.Join].
func split(err error) (faults []error) {
	if err == nil {
		return nil
	}
	joined, isJoined := err.(interface{ Unwrap() []error })
	if _, hasOwnWords := err.(report.Teller); hasOwnWords || !isJoined {
		return []error{err}
	}
	for _, inner := range joined.Unwrap() {
		faults = append(faults, split(inner)...)
	}
	return faults
}
