package kvnr

import (
	_ "embed" // for the table of ranges
	"slices"
	"strings"
)

// The parts of a KVNR for approval tests (gemSpec_TK_FD, Card-G2-A_3570, Table 7):
// the insurer's prefix, the test category, a running digit and the check digit.
const (
	RangeLength    = 5
	categoryLength = 3
)

// rangeTable is Annex D of gemSpec_TK_FD 1.0.0: prefix, group and insurer.
//
//go:embed ranges.tsv
var rangeTable string

// A Range holds the KVNRs that gemSpec_TK_FD, Annex D, assigns to one insurer's
// test cards.
type Range struct {
	// Prefix is the first [RangeLength] characters of each number.
	Prefix string `json:"prefix"`
	// Group is the kind of insurer, such as AOK or BKK.
	Group   string `json:"group"`
	Insurer string `json:"insurer"`
}

// Ranges returns the ranges in the order of the annex.
func Ranges() []Range {
	var ranges []Range
	for line := range strings.Lines(rangeTable) {
		cells := strings.Split(strings.TrimSpace(line), "\t")
		ranges = append(ranges, Range{cells[0], cells[1], cells[2]})
	}
	return ranges
}

// LookupRange returns the range that has exactly this prefix.
func LookupRange(prefix string) (Range, bool) {
	for _, r := range Ranges() {
		if r.Prefix == prefix {
			return r, true
		}
	}
	return Range{}, false
}

var (
	spellOut = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue", "ß", "ss", "\u0308", "e")
	dropDots = strings.NewReplacer("ä", "a", "ö", "o", "ü", "u", "ß", "ss")
)

// SearchRanges returns the ranges whose prefix, group or insurer contain every
// word of the query. Letter case does not count, and ü is found as ue and as u.
func SearchRanges(query string) []Range {
	words := strings.Fields(spellOut.Replace(strings.ToLower(query)))
	return slices.DeleteFunc(Ranges(), func(r Range) bool {
		text := strings.ToLower(r.Prefix + " " + r.Group + " " + r.Insurer)
		text = spellOut.Replace(text) + " " + dropDots.Replace(text)
		return slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
	})
}

// Category returns characters 6 to 8, where a number that follows Table 7 has
// its test category. It is empty if k is not of a KVNR's length.
func (k KVNR) Category() string {
	if len(k) != Length {
		return ""
	}
	return string(k[RangeLength : RangeLength+categoryLength])
}
