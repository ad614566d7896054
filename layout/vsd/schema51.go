package vsd

import (
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
)

// Retired is a value of schema 5.1 for which 5.2 has no element: Rechtskreis,
// Versichertenstatus_RSA, or one of a private insurer's.
type Retired struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// step names an element by its parent.
type step struct{ parent, name string }

const rechtskreis, statusRSA = "Rechtskreis", "Versichertenstatus_RSA"

// The differences between the schemas (gemLF_Impl_eGK 4.4).
var (
	retired51 = []step{
		{"ZusatzinfosGKV", rechtskreis},
		{"ZusatzinfosGKV", statusRSA},
		{"Zusatzinfos", "ZusatzinfosPKV"},
	}
	renamed51 = map[step]Element{
		{"Zusatzinfos_Abrechnung_GKV", "Kostenerstattung_ambulant"}:        KostenerstattungAerztlich,
		{"Zusatzinfos_Abrechnung_GKV", "Kostenerstattung_stationaer"}:      KostenerstattungStationaer,
		{"UC_GeschuetzteVersichertendatenXML", "Besondere_Personengruppe"}: BesonderePersonengruppe,
	}
	// dispensable51 are the elements that 5.2 demands, and 5.1 lacks or leaves
	// optional. A privately insured person has no Versichertenart.
	dispensable51 = []Element{
		AbrechnenderLand, Versichertenart, KostenerstattungZahnaerztlich, KostenerstattungVeranlasst,
		WOP, SelektivAerztlich, SelektivZahnaerztlich,
	}
)

// isNamespace51 accepts the namespace that schema 5.1 gives each document, and
// that of 5.2 with the older number.
func (doc document) isNamespace51(space string) bool {
	return space == doc.namespace51() || space == strings.TrimSuffix(namespace, "5.2")+"5.1"
}

func (doc document) namespace51() string {
	return "http://ws.gematik.de/fa/vsds/" + doc.root.name + "/v5.1"
}

// upgrade moves the values that only schema 5.1 has from below x into c.
func (c *Content) upgrade(x *xmldoc.Node) {
	x.Children = slices.DeleteFunc(x.Children, func(child *xmldoc.Node) bool {
		at := step{x.Name.Local, child.Name.Local}
		e, renamed := renamed51[at]
		switch {
		case child.Name.Space != x.Name.Space:
			return false
		case renamed:
			c.Data.Set(e, table[e].normal(child.Text))
		case slices.Contains(retired51, at):
			c.retire(child)
		default:
			c.upgrade(child)
			return false
		}
		return true
	})
}

func (c *Content) retire(x *xmldoc.Node) {
	if value := x.Value(); value != "" {
		c.Retired = append(c.Retired, Retired{x.Name.Local, value})
	}
	for _, child := range x.Children {
		c.retire(child)
	}
}

// Check is [Data.Check], but does not ask a document of schema 5.1 for the
// elements that only 5.2 demands.
func (c *Content) Check() []Violation { return violations(c.Faults()) }

// Faults is [Content.Check] with the reasons as errors.
func (c *Content) Faults() []Fault {
	return slices.DeleteFunc(c.Data.Faults(), func(f Fault) bool {
		e := f.Element
		return c.Data.Get(e) == "" && slices.Contains(dispensable51, e) && slices.Contains(c.Schema51, e.File())
	})
}
