package order

import (
	"fmt"
	"strings"
)

// shownOfKind is how many findings of one kind a person is shown.
const shownOfKind = 20

// Abridge returns the first findings of each kind, and every transliteration.
// If it leaves any out, counts has the number of each kind, as "900 value, 3 cell".
func Abridge(all []Fault) (first []Fault, counts string) {
	var kinds []Kind
	seen := map[Kind]int{}
	for _, f := range all {
		if seen[f.Kind]++; seen[f.Kind] == 1 {
			kinds = append(kinds, f.Kind)
		}
		if seen[f.Kind] <= shownOfKind || f.Kind == Respelled {
			first = append(first, f)
		}
	}
	if len(first) == len(all) {
		return first, ""
	}
	parts := make([]string, len(kinds))
	for i, kind := range kinds {
		parts[i] = fmt.Sprint(seen[kind], " ", kind)
	}
	return first, strings.Join(parts, ", ")
}
