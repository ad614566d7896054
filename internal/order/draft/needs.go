package draft

import (
	"slices"

	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// breastCancer is the DMP code of Brustkrebs.
const breastCancer = "2"

// needs are what a category asks of its person. The zero value asks nothing.
type needs struct {
	// named is true if the category brings the first name.
	named bool
	woman bool
	// adult is true if the category is about the cover; pensioner, if that is
	// a pensioner's before or after the update.
	adult, pensioner bool
	// settled is true if the category works on the address, and so needs a
	// plain one to start from.
	settled bool
}

var addressElements = []vsd.Element{
	vsd.Strasse, vsd.Hausnummer, vsd.Anschriftenzusatz, vsd.PLZ, vsd.Ort, vsd.Land, vsd.Postfach,
}

// ordinary is a person on whom a category shows what it does.
var ordinary = vsd.Data{
	Vorname: "Anna", Nachname: "Muster", Geschlecht: female, Geburtsdatum: "19700101",
	Strasse: "Testweg", Hausnummer: "1", PLZ: "24103", Ort: "Kiel", Land: germany,
	Beginn: "20000101", Versichertenart: member.versichertenart, WOP: "01",
}

// needsOf reads the needs from the category's effect, so that the catalogue
// stays the only table of categories.
func needsOf(c *catalog.Category) needs {
	before, after, _ := c.Apply(ungoverned(ordinary, c), lastBeginn+2)
	touches := func(e vsd.Element) bool {
		return slices.Contains(c.Governs(), e) || before.Get(e) != after.Get(e)
	}
	shows := func(e vsd.Element, value string) bool { return before.Get(e) == value || after.Get(e) == value }
	return needs{
		named:     touches(vsd.Vorname),
		woman:     shows(vsd.DMP, breastCancer),
		adult:     slices.ContainsFunc(vsd.Elements(), func(e vsd.Element) bool { return e.File() != layout.PD && touches(e) }),
		pensioner: shows(vsd.Versichertenart, pensioner.versichertenart),
		settled:   slices.ContainsFunc(addressElements, touches),
	}
}

// ungoverned returns d without the elements that the category governs.
func ungoverned(d vsd.Data, c *catalog.Category) vsd.Data {
	for _, e := range c.Governs() {
		d.Set(e, "")
	}
	return d
}
