package draft

import (
	"strconv"

	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/layout/vsd"
)

const germany = "D"

// A home is a kind of address.
type home int

const (
	plain home = iota
	withAddition
	withBox
	abroad
)

var homes = []home{plain, plain, plain, plain, plain, plain, plain, plain, withAddition, withAddition, withBox, abroad}

var (
	streetStarts = []string{
		"Test", "Muster", "Probe", "Prüf", "Beispiel", "Versuchs", "Attrappen", "Platzhalter", "Phantom", "Fantasie",
		"Testkarten", "Mustermann", "Stichproben", "Prüfstands",
	}
	streetEnds = []string{"straße", "str.", "weg", "allee", "gasse", "platz", "ring", "damm", "ufer"}
	// No house number looks like a date or a time to a spreadsheet.
	houseLetters = []string{"", "", "", "", "", "", "a", "b", "c"}
	additions    = []string{"Hinterhaus", "3. OG links", "c/o Musterfrau", "Haus Prüfstein, Whg. 12", "bei Test & Probe"}
)

// A foreignAddress is an invented street in a real town. Its country has the
// code of DEÜV Anlage 8.
type foreignAddress struct{ strasse, plz, ort, land string }

var foreignAddresses = []foreignAddress{
	{"Sample Road", "", "Cork", "IRL"},
	{"Mustergasse", "1010", "Wien", "A"},
	{"Prüfstrasse", "8001", "Zürich", "CH"},
	{"Rue de l'Échantillon", "67000", "Strasbourg", "F"},
	{"Voorbeeldstraat", "6211 AA", "Maastricht", "NL"},
	{"Prøvevej", "6400", "Sønderborg", "DK"},
	{"Calle del Ejemplo", "29001", "Málaga", "E"},
	{"Ulica Testowa", "70-001", "Szczecin", "PL"},
}

// address fills in the address and the WOP, which the schema asks of a person
// abroad too.
func (g *Generator) address(d *vsd.Data, n needs) {
	towns := g.region(n)
	town := pick(g.random, towns)
	d.WOP, d.Ort, d.PLZ, d.Land = town.WOP, town.Name, pick(g.random, town.Postcodes), germany
	d.Strasse = pick(g.random, streetStarts) + pick(g.random, streetEnds)
	d.Hausnummer = strconv.Itoa(g.between(1, 120)) + pick(g.random, houseLetters)
	if !n.settled {
		g.vary(d)
	}
}

// region returns the towns of a WOP. A settled person gets one with a second
// town to move to.
func (g *Generator) region(n needs) []catalog.Town {
	if !n.settled {
		return catalog.InWOP(g.regions.deal().Value)
	}
	for {
		if towns := catalog.InWOP(pick(g.random, vsd.WOP.Codes()).Value); len(towns) > 1 {
			return towns
		}
	}
}

// vary turns a plain address into the next kind.
func (g *Generator) vary(d *vsd.Data) {
	switch g.homes.deal() {
	case plain:
	case withAddition:
		d.Anschriftenzusatz = pick(g.random, additions)
	case withBox:
		d.Postfach = strconv.Itoa(g.between(1000, 999999))
		d.PostfachPLZ, d.PostfachOrt, d.PostfachLand = d.PLZ, d.Ort, d.Land
	case abroad:
		a := g.abroad.deal()
		d.Strasse, d.PLZ, d.Ort, d.Land = a.strasse, a.plz, a.ort, a.land
	}
}
