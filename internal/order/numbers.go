package order

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kvnr"
)

// Stated collects the numbers that the rows of an order state.
type Stated struct {
	rowReader
	cards  Numbers
	strays strays
	// iccsns and kvnrs give the first row that states a number.
	iccsns, kvnrs map[string]int
	// ranges are by prefix.
	ranges map[string]*rangeUse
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

// NewStated returns a collection without rows.
func NewStated(o *Order) *Stated {
	return &Stated{
		rowReader: o.rows, strays: maps.Clone(o.strays), iccsns: map[string]int{}, kvnrs: map[string]int{},
		ranges: insurersRanges(o.rows.KVNRPrefix),
	}
}

// Len returns the number of rows noted.
func (s *Stated) Len() int { return len(s.cards) }

// Note records the numbers that a row states, and reports those that an
// earlier row has too. Rows are noted from the top down.
func (s *Stated) Note(row *Row, found *Findings) {
	// The clones let go of the line that the cells were cut from.
	card := numbered{row.Number, register.Card{
		ICCSN: strings.Clone(row.ICCSN), KVNR: strings.Clone(row.VSD.KVNR), Category: strings.Clone(row.Category),
	}}
	s.cards = append(s.cards, card)
	claim := func(rows map[string]int, c *Column, number string) {
		if first, ok := rows[number]; ok {
			found.Add(s.fault(card.row, c, Duplicate, number, report.Msg("row %d has this %s too", first, c.Name)))
		} else if number != "" {
			rows[number] = card.row
		} else {
			s.strays.refuse(c, found)
		}
	}
	claim(s.iccsns, iccsnColumn, card.ICCSN)
	claim(s.kvnrs, kvnrColumn, card.KVNR)
	s.noteRange(row, found)
	if number, err := kvnr.Parse(card.KVNR); err == nil && card.categorised() && number.Category() != card.Category {
		found.Warn(s.fault(card.row, kvnrColumn, BadValue, card.KVNR,
			report.Msg("characters 6 to 8 are not the category %s, as Card-G2-A_3570 demands for approval tests", card.Category)))
	}
}

// Complete reports whether every row has both its numbers.
func (s *Stated) Complete() bool {
	return !slices.ContainsFunc(s.cards, func(c numbered) bool { return c.ICCSN == "" || c.KVNR == "" })
}

// Numbers are the ICCSN and the KVNR of each row, from the top down.
type Numbers []numbered

// Cards yields the numbers of each row.
func (n Numbers) Cards(yield func(register.Card) bool) {
	for _, c := range n {
		if !yield(c.Card) {
			return
		}
	}
}

func (n Numbers) of(row int) (register.Card, bool) {
	i, ok := slices.BinarySearchFunc(n, row, func(c numbered, row int) int { return cmp.Compare(c.row, row) })
	if !ok {
		return register.Card{}, false
	}
	return n[i].Card, true
}
