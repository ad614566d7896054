package layout

import (
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// Generation is an edition of the card's object system. Later ones compare greater.
type Generation uint8

// The generations. The zero value is a card whose generation is not known.
const (
	G0 Generation = iota + 1 // has no [Files]: a reader only turns it away
	G1
	G1Plus
	G2
	G21
)

var generationNames = [...]string{0: "unknown", G0: "g0", G1: "g1", G1Plus: "g1plus", G2: "g2", G21: "g2.1"}

// ParseGeneration reads a name such as g2.1, in any letter case.
func ParseGeneration(s string) (Generation, error) {
	known := generationNames[1:]
	for i, name := range known {
		if strings.EqualFold(s, name) {
			return Generation(i + 1), nil
		}
	}
	return 0, report.Msg("%q is not a generation", s).Advise("use %v", report.List(", ", known))
}

// ParseCurrentGeneration is [ParseGeneration] for a card that is to be made, and so is not [Generation.Old].
func ParseCurrentGeneration(s string) (Generation, error) {
	switch g, err := ParseGeneration(s); {
	case err != nil:
		return 0, report.Msg("%q is not a generation", s).Advise("use %v, %v", G2, G21)
	case g.Old():
		return 0, report.Msg("%q names no generation that tkpers makes", s).Advise("use %v, %v", G2, G21)
	default:
		return g, nil
	}
}

// Old reports whether g came before G2. Such a card is read, and never made or written.
func (g Generation) Old() bool { return g != 0 && g < G2 }

func (g Generation) String() string { return generationNames[g] }

// MarshalText returns the name.
func (g Generation) MarshalText() ([]byte, error) { return []byte(g.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (g *Generation) UnmarshalText(text []byte) (err error) {
	*g = 0
	if string(text) != g.String() {
		*g, err = ParseGeneration(string(text))
	}
	return err
}
