// Package ready makes the documents of the profiles that need no sheet:
// auto:minimal, auto:maximal and auto:varied.
package ready

import (
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

// A Profile is a ready profile, named as in the cell NFD or DPE.
type Profile string

// The ready profiles.
const (
	// Minimal has only what the schema demands.
	Minimal Profile = "auto:minimal"
	// Maximal has every element and attribute, and fills its file.
	Maximal Profile = "auto:maximal"
	// Varied has plausible content that suits the person.
	Varied Profile = "auto:varied"
)

// Profiles lists the ready profiles.
var Profiles = []Profile{Minimal, Maximal, Varied}

// Lookup returns the profile that a cell names, in upper or lower case.
func Lookup(cell string) (Profile, bool) {
	p := Profile(strings.ToLower(cell))
	return p, slices.Contains(Profiles, p)
}

// Document returns the unsigned document about the person in d, last changed at t.
// It fits its file, an NFD also once the test physician has signed it.
func (p Profile) Document(k nfdm.Kind, d *vsd.Data, t time.Time) ([]byte, error) {
	person := nfdm.PersonOf(d)
	if k == nfdm.DPE {
		content := p.source(d).declarations()
		content.Versicherter, content.Datum, content.Zeit = person, nfdm.DateOf(t), nfdm.TimeOf(t)
		return (&nfdm.Declarations{Erklaerungen: content}).XML()
	}
	content := p.source(d).emergency()
	content.Versicherter, content.Datum, content.Zeit = person, nfdm.DateOf(t), nfdm.TimeOf(t)
	return (&nfdm.Emergency{Notfalldaten: content}).XML()
}

// A source gives the content of the documents, without the person and the time of the last change.
type source interface {
	emergency() nfdm.Notfalldaten
	declarations() nfdm.Erklaerungen
}

func (p Profile) source(d *vsd.Data) source {
	switch p {
	case Maximal:
		return newMaximal(d)
	case Varied:
		return newPatient(nfdm.PersonOf(d))
	default:
		return minimal{}
	}
}

type minimal struct{}

func (minimal) emergency() nfdm.Notfalldaten {
	address := nfdm.Adresse{PLZ: "10117", Ort: "Berlin", Strasse: "Testweg", Hausnummer: "1"}
	return nfdm.Notfalldaten{Einwilligung: nfdm.NFDEinwilligung{Nachname: "Testarzt", Vorname: "Toni", Adresse: address}}
}

func (minimal) declarations() nfdm.Erklaerungen { return nfdm.Erklaerungen{} }
