package check

import (
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/tkpers/tkpers/internal/report"
)

// maxSlips is how many wrong, missing or added digits still count as mistyping.
// Unrelated values of 32 digits are more than twice as far apart.
const maxSlips = 8

// mistyped says how got departs from want, if that is by a few digits.
func mistyped(got, want string) (report.Message, bool) {
	if len(got) > 2*len(want) || !sharesPart(got, want) {
		return report.Message{}, false
	}
	slips := levenshtein.ComputeDistance(got, want)
	if slips > maxSlips {
		return report.Message{}, false
	}
	typed := []rune(got)
	var places []int
	for i := range min(len(typed), len(want)) {
		if typed[i] != rune(want[i]) {
			places = append(places, i+1)
		}
	}
	what := report.Counted(slips, "mistyped digit")
	first := append(places, min(len(typed), len(want))+1)[0]
	switch {
	case len(typed) != len(want):
		return report.Msg("%s, from position %d: the value has %d digits, not %d", what, first, len(typed), len(want)), true
	case len(places) == slips:
		return report.Msg("%s, at position %s", what, report.List(", ", places)), true
	}
	return report.Msg("%s, from position %d", what, first), true
}

// sharesPart spares most unrelated values the slow comparison: of more parts
// than there are slips, one is intact.
func sharesPart(got, want string) bool {
	size := len(want) / (maxSlips + 1)
	for i := range maxSlips + 1 {
		if strings.Contains(got, want[i*size:(i+1)*size]) {
			return true
		}
	}
	return false
}
