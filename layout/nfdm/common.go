package nfdm

import "github.com/tkpers/tkpers/layout/vsd"

// Versicherter is the person whom a document is about. The Geburtsdatum is written YYYYMMDD.
type Versicherter struct {
	KVNR         string     `xsd:"Versicherten_ID" type:"kvnr"`
	Geburtsdatum string     `xsd:"Geburtsdatum" type:"birthday"`
	Vorname      string     `xsd:"Vorname" max:"45"`
	Nachname     string     `xsd:"Nachname" max:"45"`
	Vorsatzwort  *string    `xsd:"Vorsatzwort" max:"20"`
	Namenszusatz *string    `xsd:"Namenszusatz" max:"20"`
	Titel        *string    `xsd:"Titel" max:"20"`
	Geschlecht   Geschlecht `xsd:"Geschlecht"`
}

// PersonOf returns the holder of a card.
func PersonOf(d *vsd.Data) Versicherter {
	return Versicherter{
		KVNR: d.KVNR, Geburtsdatum: d.Geburtsdatum, Vorname: d.Vorname, Nachname: d.Nachname,
		Vorsatzwort: unlessEmpty(d.Vorsatzwort), Namenszusatz: unlessEmpty(d.Namenszusatz), Titel: unlessEmpty(d.Titel),
		Geschlecht: Geschlecht(d.Geschlecht),
	}
}

func unlessEmpty(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

// Adresse is a postal address.
type Adresse struct {
	PLZ               string  `xsd:"Postleitzahl" max:"10"`
	Ort               string  `xsd:"Ort" max:"40"`
	Strasse           string  `xsd:"Strasse" max:"46"`
	Hausnummer        string  `xsd:"Hausnummer" max:"9"`
	Anschriftenzusatz *string `xsd:"Anschriftenzusatz" max:"40"`
	Land              *string `xsd:"Wohnsitzlaendercode" max:"3"`
}

// Kommunikationsdaten are one way to reach somebody.
type Kommunikationsdaten struct {
	Telefonnummer string  `xsd:"Telefonnummer" max:"25"`
	Faxnummer     *string `xsd:"Faxnummer" max:"25"`
	EMail         *string `xsd:"E-Mail" max:"40"`
}
