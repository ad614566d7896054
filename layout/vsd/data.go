// Package vsd builds, checks and parses the Versichertenstammdaten of schema
// 5.2: the files EF.PD, EF.VD, EF.GVD and EF.StatusVD. It also reads schema 5.1.
package vsd

import "github.com/tkpers/tkpers/internal/codec/cardname"

// Data holds every element of the three documents in the schema's lexical form:
// dates as YYYYMMDD, flags as 0 or 1. An empty string is an absent element. Each
// field has the name of its [Element].
type Data struct {
	// EF.PD
	KVNR              string `json:",omitempty"`
	Geburtsdatum      string `json:",omitempty"`
	Vorname           string `json:",omitempty"`
	Nachname          string `json:",omitempty"`
	Geschlecht        string `json:",omitempty"`
	Vorsatzwort       string `json:",omitempty"`
	Namenszusatz      string `json:",omitempty"`
	Titel             string `json:",omitempty"`
	PostfachPLZ       string `json:",omitempty"`
	PostfachOrt       string `json:",omitempty"`
	Postfach          string `json:",omitempty"`
	PostfachLand      string `json:",omitempty"`
	PLZ               string `json:",omitempty"`
	Ort               string `json:",omitempty"`
	Land              string `json:",omitempty"`
	Strasse           string `json:",omitempty"`
	Hausnummer        string `json:",omitempty"`
	Anschriftenzusatz string `json:",omitempty"`

	// EF.VD
	Beginn                        string `json:",omitempty"`
	Ende                          string `json:",omitempty"`
	IK                            string `json:",omitempty"`
	KostentraegerLand             string `json:",omitempty"`
	KostentraegerName             string `json:",omitempty"`
	AbrechnenderIK                string `json:",omitempty"`
	AbrechnenderLand              string `json:",omitempty"`
	AbrechnenderName              string `json:",omitempty"`
	Versichertenart               string `json:",omitempty"`
	KostenerstattungAerztlich     string `json:",omitempty"`
	KostenerstattungZahnaerztlich string `json:",omitempty"`
	KostenerstattungStationaer    string `json:",omitempty"`
	KostenerstattungVeranlasst    string `json:",omitempty"`
	WOP                           string `json:",omitempty"`

	// EF.GVD
	Zuzahlungsstatus        string `json:",omitempty"`
	ZuzahlungGueltigBis     string `json:",omitempty"`
	BesonderePersonengruppe string `json:",omitempty"`
	DMP                     string `json:",omitempty"`
	SelektivAerztlich       string `json:",omitempty"`
	SelektivZahnaerztlich   string `json:",omitempty"`
	SelektivArt             string `json:",omitempty"`
	RuhenBeginn             string `json:",omitempty"`
	RuhenEnde               string `json:",omitempty"`
	RuhenArt                string `json:",omitempty"`
}

// Get returns the value of an element.
func (d *Data) Get(e Element) string { return *d.field(e) }

// Set changes the value of an element. It checks nothing: see [Data.Check].
func (d *Data) Set(e Element, value string) { *d.field(e) = value }

// FullName returns the person's name with its title and prefixes, in the order in which it is read.
func (d *Data) FullName() string {
	return cardname.Name{Titel: d.Titel, Vorname: d.Vorname, Namenszusatz: d.Namenszusatz, Vorsatzwort: d.Vorsatzwort, Nachname: d.Nachname}.String()
}
