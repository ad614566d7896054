package verify

import (
	"cmp"
	"slices"

	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
)

// An Intake is a delivery while its cards come. Its verdicts go by the cards so
// far, and those of the [Report] may differ.
type Intake struct {
	Grid []Place
	// Last tells of the card that has just come. It is zero before the first.
	Last report.Message
	// Read counts the cards, and Lacking those that the set or the list still needs.
	Read, Lacking int
}

// A Place is where a set has one card of a category.
type Place struct {
	Category *catalog.Category
	State    PlaceState
	// Result is that of the card in a filled place. Of several, it is the worst.
	Result report.Verdict
}

// A PlaceState says whether a [Place] has its card.
type PlaceState string

// The states of a place.
const (
	Missing PlaceState = "missing"
	Filled  PlaceState = "filled"
	// Presumed is taken for a locked card that hides its category.
	Presumed PlaceState = "presumed"
	// Virtual is for a card that cannot be in a stack.
	Virtual PlaceState = "virtual"
)

func (d *delivery) show(last report.Message) {
	if d.watch != nil {
		d.watch(Intake{Grid: d.grid(), Last: last, Read: len(d.cards), Lacking: d.lacking()})
	}
}

func (d *delivery) grid() (grid []Place) {
	form := d.form()
	gaps := d.gapsIn(form)
	byCategory := map[*catalog.Category][]delivered{}
	for _, c := range slices.SortedStableFunc(slices.Values(d.cards), worstFirst) {
		byCategory[c.category] = append(byCategory[c.category], c)
	}
	for _, category := range form {
		place := Place{Category: category, State: Missing}
		switch cards := byCategory[category]; {
		case len(cards) > 0:
			place.State, place.Result = Filled, cards[0].result
			byCategory[category] = cards[1:]
		case slices.Contains(gaps.virtual, category.Code):
			place.State = Virtual
		case slices.Contains(gaps.presumed, category.Code):
			place.State = Presumed
		}
		grid = append(grid, place)
	}
	return grid
}

func worstFirst(a, b delivered) int { return cmp.Compare(b.result, a.result) }
