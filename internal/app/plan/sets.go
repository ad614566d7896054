package plan

import (
	"slices"

	"github.com/tkpers/tkpers/internal/order/catalog"
)

// A Set describes a test set.
type Set struct {
	Name  string
	Cards int
	// NeedsPKI says that some of its categories demand certificates.
	NeedsPKI bool
}

// Sets lists the test sets.
func Sets() (sets []Set) {
	for _, name := range catalog.SetNames() {
		cards, _ := catalog.Set(name, false) // the name is the catalogue's own
		sets = append(sets, Set{name, len(cards), slices.ContainsFunc(cards, (*catalog.Category).DemandsCertificates)})
	}
	return sets
}
