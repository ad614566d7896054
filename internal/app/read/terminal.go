package read

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// InTerminal is a card that was read through CT-API.
type InTerminal struct {
	Card
	Terminal struct {
		// Kind is "stationary" or "mobile".
		Kind string `json:"kind"`
		reader.Stamp
	} `json:"terminal"`
	// Whole is true if a stored record came undamaged, and none of it is withheld.
	Whole bool `json:"-"`
}

// ReadTerminal is [Read] for a card whose Terminal is set.
func ReadTerminal(from reader.Opened, o Options) (v InTerminal, err error) {
	if v.Terminal.Kind = "stationary"; from.Terminal.Mobile {
		v.Terminal.Kind = "mobile"
	}
	if !reader.Serves(from.Terminal) {
		v.Card, err = Read(from, o)
		return v, err
	}
	if err := o.admit(iccsn.ICCSN{}); err != nil {
		return v, err
	}
	r, err := reader.Read(from.Terminal)
	if err != nil {
		return v, err
	}
	v.Terminal.Stamp, v.KVK = r.Stamp, r.KVK
	v.find(r.Damage)
	if r.KVK != nil {
		v.Generation, v.turnedAway, v.Whole = generationKVK, true, r.Damage == nil
	} else {
		v.Whole = v.addCopy(r.Card, o) && r.Damage == nil
	}
	if o.PIN != "" || o.Role != nil {
		v.notef("neither a KVK nor a mobile terminal takes a PIN or a role, so none was sent")
	}
	return v, nil
}

// addCopy decodes a mobile terminal's copy of an eGK, and reports whether all of its VSD are shown.
func (v *Card) addCopy(card layout.Card, o Options) bool {
	v.Generation, v.Locked, v.hasHCA = layout.Generation(0).String(), card.Locked, true
	v.notef("a mobile terminal stores neither the ICCSN nor the card's version")
	if card.Locked {
		v.find(errLocked)
		v.Unread = documents
		return false
	}
	var err error
	v.Status, err = status(card)
	v.find(err)
	if o.Force || !errors.As(err, new(stopError)) {
		v.addVSD(card, o.Force)
	} else {
		v.withhold()
	}
	if o.All {
		v.addFiles(card)
	}
	return (o.Force || len(v.Findings) == 0) && !slices.Contains(v.Unread, layout.PD) && !slices.Contains(v.Unread, layout.VD)
}

// Write is [Card.Write] with the terminal.
func (v *InTerminal) Write(w io.Writer, format report.Format) error {
	if format == report.JSON {
		return report.WriteJSON(w, v)
	}
	fields := []field{{"Terminal", v.Terminal.Kind}}
	if s := v.Terminal.Stamp; s != (reader.Stamp{}) {
		fields = append(fields, field{"Read on", cmp.Or(s.Read, "unknown")}, field{"Approval number", cmp.Or(s.Approval, "unknown")})
	}
	return v.writeRows(w, format, append(fields, v.summary()...))
}
