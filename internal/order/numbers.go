package order

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/kvnr"
)

// Numbers gives each card of an order its ICCSN and KVNR. Show it every row
// with Note, in order; then call Allocate once; then Fill the rows, on as many
// goroutines as you like.
type Numbers struct {
	order *Order
	cards []numbered
	// iccsns and kvnrs give the first row that states a number, or is promised it.
	iccsns, kvnrs map[string]int
}

type numbered struct {
	row int
	register.Card
}

// categorised reports whether the row has a category that exists.
func (c *numbered) categorised() bool {
	_, ok := catalog.Lookup(c.Category)
	return ok
}

// NewNumbers starts with no rows.
func NewNumbers(o *Order) *Numbers {
	return &Numbers{order: o, iccsns: map[string]int{}, kvnrs: map[string]int{}}
}

// Len returns the number of rows noted.
func (n *Numbers) Len() int { return len(n.cards) }

// Note records the numbers that a row states, and reports those that an
// earlier row has too.
func (n *Numbers) Note(row *Row, found *Findings) {
	// The clones let go of the line that the cells were cut from.
	card := numbered{row.Number, register.Card{
		ICCSN: strings.Clone(row.ICCSN), KVNR: strings.Clone(row.VSD.KVNR), Category: strings.Clone(row.Category),
	}}
	n.cards = append(n.cards, card)
	claim := func(rows map[string]int, c *Column, number string) {
		if first, ok := rows[number]; ok {
			found.Add(n.order.fault(card.row, c, Duplicate, number, fmt.Sprintf("row %d has this %s too", first, c.Name)))
		} else if number != "" {
			rows[number] = card.row
		}
	}
	claim(n.iccsns, iccsnColumn, card.ICCSN)
	claim(n.kvnrs, kvnrColumn, card.KVNR)
	if number, err := kvnr.Parse(card.KVNR); err == nil && card.categorised() && number.Category() != card.Category {
		found.Warn(n.order.fault(card.row, kvnrColumn, BadValue, card.KVNR,
			"characters 6 to 8 are not the category "+card.Category+", as Card-G2-A_3570 demands for approval tests"))
	}
}

// Clone returns a copy on which Allocate can be tried.
func (n *Numbers) Clone() *Numbers {
	return &Numbers{n.order, slices.Clone(n.cards), maps.Clone(n.iccsns), maps.Clone(n.kvnrs)}
}

// Complete reports whether every row has both its numbers.
func (n *Numbers) Complete() bool {
	return !slices.ContainsFunc(n.cards, func(c numbered) bool { return c.ICCSN == "" || c.KVNR == "" })
}

// Cards yields the numbers of each row.
func (n *Numbers) Cards(yield func(register.Card) bool) {
	for _, c := range n.cards {
		if !yield(c.Card) {
			return
		}
	}
}

// Fill puts its numbers into a row that was read again, and returns the ICCSN.
// For a row that was not noted the error is [ErrChanged].
func (n *Numbers) Fill(row *Row) (iccsn.ICCSN, error) {
	i, ok := slices.BinarySearchFunc(n.cards, row.Number, func(c numbered, row int) int { return cmp.Compare(c.row, row) })
	if !ok {
		return iccsn.ICCSN{}, ErrChanged
	}
	row.ICCSN, row.VSD.KVNR = n.cards[i].ICCSN, n.cards[i].KVNR
	return iccsn.Parse(row.ICCSN)
}
