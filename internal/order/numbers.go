package order

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/kvnr"
)

// Numbers gives each card of an order its ICCSN and KVNR. Show it every row
// with Note, in order; then call Allocate once; then Fill the rows, on as many
// goroutines as you like.
type Numbers struct {
	order *Order
	cards []numbered
	// iccsns and kvnrs give the first row that states a number.
	iccsns, kvnrs map[string]int
}

type numbered struct {
	row         int
	iccsn, kvnr string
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
	card := numbered{row.Number, strings.Clone(row.ICCSN), strings.Clone(row.VSD.KVNR)}
	n.cards = append(n.cards, card)
	claim := func(rows map[string]int, c *Column, number string) {
		if first, ok := rows[number]; ok {
			found.Add(n.order.fault(card.row, c, Duplicate, number, fmt.Sprintf("row %d has this %s too", first, c.Name)))
		} else if number != "" {
			rows[number] = card.row
		}
	}
	claim(n.iccsns, iccsnColumn, card.iccsn)
	claim(n.kvnrs, kvnrColumn, card.kvnr)
}

// Allocate numbers the rows that state no ICCSN or no KVNR, and reports a range
// that runs out. A missing setting is for [Order.Check] to report.
func (n *Numbers) Allocate(found *Findings) {
	settings := n.order.Settings
	if settings.IssuerID != "" {
		next := serials(settings.IssuerID.Test(), settings.FirstSerial)
		if row, err := n.allocate(func(c *numbered) *string { return &c.iccsn }, n.iccsns, next); err != nil {
			found.Add(n.order.exhausted(firstSerialSetting, row, err, "start lower"))
		}
	}
	if sequence, err := kvnr.NewSequence(settings.KVNRPrefix); err == nil {
		next := func() (string, error) {
			number, err := sequence.Next()
			return string(number), err
		}
		if row, err := n.allocate(func(c *numbered) *string { return &c.kvnr }, n.kvnrs, next); err != nil {
			found.Add(n.order.exhausted(prefixSetting, row, err, "use a shorter prefix or another one"))
		}
	}
}

// allocate fills each empty slot with the next number that no row states. With
// an error it returns the first row that got none.
func (n *Numbers) allocate(slot func(*numbered) *string, stated map[string]int, next func() (string, error)) (int, error) {
	for i := range n.cards {
		for number := slot(&n.cards[i]); *number == ""; {
			candidate, err := next()
			if err != nil {
				return n.cards[i].row, err
			}
			if _, taken := stated[candidate]; !taken {
				*number = candidate
			}
		}
	}
	return 0, nil
}

// serials counts an issuer's ICCSNs up from serial.
func serials(issuer iccsn.Issuer, serial uint64) func() (string, error) {
	return func() (string, error) {
		number, err := iccsn.New(issuer, serial)
		serial++
		return number.String(), err
	}
}

// Fill puts its numbers into a row that was read again, and returns the ICCSN.
// For a row that was not noted the error is [ErrChanged].
func (n *Numbers) Fill(row *Row) (iccsn.ICCSN, error) {
	i, ok := slices.BinarySearchFunc(n.cards, row.Number, func(c numbered, row int) int { return cmp.Compare(c.row, row) })
	if !ok {
		return iccsn.ICCSN{}, ErrChanged
	}
	row.ICCSN, row.VSD.KVNR = n.cards[i].iccsn, n.cards[i].kvnr
	return iccsn.Parse(row.ICCSN)
}
