package check

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// maxSlips is how many wrong, missing or added digits still count as mistyping.
// Unrelated values of 32 digits are more than twice as far apart.
const maxSlips = 8

// mistyped says how got departs from want, if that is by a few digits.
func mistyped(got, want string) (string, bool) {
	if len(got) > 2*len(want) || !sharesPart(got, want) {
		return "", false
	}
	slips := levenshtein.ComputeDistance(got, want)
	if slips > maxSlips {
		return "", false
	}
	typed := []rune(got)
	var places []string
	for i := range min(len(typed), len(want)) {
		if typed[i] != rune(want[i]) {
			places = append(places, strconv.Itoa(i+1))
		}
	}
	what := fmt.Sprintf("%d mistyped digits", slips)
	if slips == 1 {
		what = "1 mistyped digit"
	}
	if len(typed) == len(want) && len(places) == slips {
		return fmt.Sprintf("%s, at position %s", what, strings.Join(places, ", ")), true
	}
	first := strconv.Itoa(min(len(typed), len(want)) + 1)
	if len(places) > 0 {
		first = places[0]
	}
	what += ", from position " + first
	if len(typed) != len(want) {
		what += fmt.Sprintf(": the value has %d digits, not %d", len(typed), len(want))
	}
	return what, true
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
