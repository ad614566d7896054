package table

import (
	"maps"
	"regexp"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

var (
	// iccsnShape also matches what a spreadsheet leaves of an ICCSN.
	iccsnShape = regexp.MustCompile(`^(?:80276\d{15}|8[.,]0(?:3|28|27\d*)[Ee]\+?19)$`)
	kvnrShape  = regexp.MustCompile(`^[A-Za-z]\d{9}$`)
	// ikShape has the classes 10 to 19, which are those of insurers.
	ikShape = regexp.MustCompile(`^1\d{8}$`)
)

// NumberKind returns "ICCSN", "KVNR" or "IK" if a cell has the shape of such a
// number, whatever its check digit, and otherwise "".
func NumberKind(c sheet.Cell) string {
	if c.Kind == sheet.Number && iccsnShape.MatchString(c.Text) {
		return ICCSNHeaders[0]
	}
	if len(c.Text) < len("109500969") {
		return ""
	}
	s, _ := Literal(c) // a cell that cannot be read is not a number
	switch joined := ungrouped(s); {
	case iccsnShape.MatchString(s), iccsnShape.MatchString(joined):
		return ICCSNHeaders[0]
	case kvnrShape.MatchString(joined):
		return KVNRHeaders[0]
	case ikShape.MatchString(joined):
		return IKHeaders[0]
	}
	return ""
}

// A Stray is a column that is not read, though it is full of one kind of number.
type Stray struct {
	// At is its place in a row, from 0.
	At int
	// Kind is what [NumberKind] gives for at least half of its filled cells.
	Kind string
}

// straySample is how many filled cells of a column show what it holds.
const straySample = 1000

// Strays returns the table's stray columns, from the left. It looks at those
// with a header, and at all that the first rows fill.
func (t *Table) Strays() ([]Stray, error) {
	type sample struct {
		filled int
		kinds  map[string]int
	}
	samples := map[int]*sample{}
	for _, at := range t.unread() {
		samples[at] = &sample{kinds: map[string]int{}}
	}
	if len(samples) == 0 {
		return nil, nil
	}
	open := len(samples)
	err := t.read(func(row sheet.Row) bool {
		for at, c := range row.Cells {
			if s := samples[at]; s != nil && s.filled < straySample && !Blank(c) {
				s.kinds[NumberKind(c)]++
				s.filled++
				if s.filled == straySample {
					open--
				}
			}
		}
		return open > 0
	})
	var strays []Stray
	for _, at := range slices.Sorted(maps.Keys(samples)) {
		for _, kind := range []string{ICCSNHeaders[0], KVNRHeaders[0], IKHeaders[0]} {
			if s := samples[at]; s.filled > 0 && 2*s.kinds[kind] >= s.filled {
				strays = append(strays, Stray{at, kind})
			}
		}
	}
	return strays, err
}

// unread returns the places, within the width of the first rows, that no known column has.
func (t *Table) unread() (places []int) {
	width := 0
	for _, row := range t.Top {
		width = max(width, len(row.Cells))
	}
	read := slices.Collect(maps.Values(t.positions))
	for at := range width {
		if !slices.Contains(read, at) {
			places = append(places, at)
		}
	}
	return places
}

// AtStray places a fault at the header of a stray column.
func (t *Table) AtStray(s Stray, cause report.Message) report.Fault {
	return t.AtHeader(s.At, "", cause)
}
