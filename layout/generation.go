package layout

import (
	"fmt"
	"strings"
)

// Generation is an edition of the card's object system. Later ones compare greater.
type Generation uint8

// The generations. The zero value is a card whose generation is not known.
const (
	G2 Generation = iota + 1
	G21
)

var generationNames = [...]string{0: "unknown", G2: "g2", G21: "g2.1"}

// ParseGeneration reads a name such as g2.1, in any letter case.
func ParseGeneration(s string) (Generation, error) {
	known := generationNames[1:]
	for i, name := range known {
		if strings.EqualFold(s, name) {
			return Generation(i + 1), nil
		}
	}
	return 0, fmt.Errorf("%q is no generation: use %s", s, strings.Join(known, ", "))
}

func (g Generation) String() string { return generationNames[g] }

// MarshalText returns the name.
func (g Generation) MarshalText() ([]byte, error) { return []byte(g.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (g *Generation) UnmarshalText(text []byte) (err error) {
	if *g = 0; string(text) != g.String() {
		*g, err = ParseGeneration(string(text))
	}
	return err
}
