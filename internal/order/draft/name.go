package draft

import "github.com/tkpers/tkpers/layout/vsd"

// The codes of Geschlecht.
const (
	female        = "W"
	male          = "M"
	diverse       = "D"
	indeterminate = "X"
)

type givenName struct {
	name, sex string
	foreign   bool
}

// name fills in Vorname, Nachname and Geschlecht, and reports whether they are
// a foreigner's.
func (g *Generator) name(d *vsd.Data, n needs) (foreign bool) {
	var given givenName
	stem := g.stems.deal()
	switch {
	case n.named, n.woman: // a dealt name could not be kept
		given = pick(g.random, women)
	case stem == longSurname:
		given = pick(g.random, longGivenNames)
	default:
		given = g.givenNames.deal()
	}
	d.Vorname, d.Geschlecht, d.Nachname = given.name, given.sex, stem
	if stem != longSurname && stem != shortSurname {
		d.Nachname += "-" + g.markers.deal()
	}
	return given.foreign
}

// A style is the choice of parts that adorn an adult's name.
type style struct{ titel, namenszusatz, vorsatzwort bool }

var styles = []style{
	{}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {},
	{titel: true}, {titel: true}, {vorsatzwort: true}, {vorsatzwort: true},
	{namenszusatz: true, vorsatzwort: true},
}

func (g *Generator) style(d *vsd.Data) {
	s := g.styles.deal()
	if s.titel {
		d.Titel = pick(g.random, titles)
	}
	if s.vorsatzwort {
		d.Vorsatzwort = pick(g.random, prefixes)
	}
	if s.namenszusatz {
		rank := pick(g.random, ranks)
		d.Namenszusatz = rank.female
		if d.Geschlecht == male {
			d.Namenszusatz = rank.male
		}
	}
}
