// Package status says where each card of a batch stands, by the batch's journal.
package status

import (
	"fmt"
	"strings"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout/vsd"
)

// Card is one card as it is printed, and its state.
type Card struct {
	ICCSN    iccsn.ICCSN `json:"iccsn"`
	KVNR     kvnr.KVNR   `json:"kvnr"`
	Name     string      `json:"name"`
	Category string      `json:"category"`
	State    State       `json:"status"`
	// Time and Reader are those of the card's last entry.
	Time   time.Time `json:"time,omitzero"`
	Reader string    `json:"reader,omitempty"`
	Reason string    `json:"reason,omitempty"`
}

// Header names the cells of a [Card].
var Header = []string{"iccsn", "kvnr", "name", "category", "status", "time", "reader", "reason"}

// Cells returns the card as a row.
func (c Card) Cells() []string {
	var when string
	if !c.Time.IsZero() {
		when = c.Time.Format(time.RFC3339)
	}
	return []string{c.ICCSN.String(), string(c.KVNR), c.Name, c.Category, string(c.State), when, c.Reader, c.Reason}
}

// Cards are those of a batch, in the order's order.
type Cards []Card

// Read returns the cards of the batch in dir. It takes no lock and changes
// nothing, so it works beside a run.
func Read(dir string) (Cards, error) {
	b, err := batch.Open(dir)
	if err != nil {
		return nil, err
	}
	log, err := journal.Open(b.Path(batch.JournalFile))
	if err != nil {
		return nil, err
	}
	var cards Cards
	for record, err := range b.Records() {
		if err != nil {
			return nil, err
		}
		person, err := vsd.Parse(record.Card(b.Settings.Generation))
		if err != nil {
			return nil, report.Errorf("the batch is damaged at card %v: %w", record.ICCSN, err)
		}
		known := log.Card(record.ICCSN)
		card := Card{
			ICCSN: record.ICCSN, KVNR: record.KVNR, Name: person.FullName(), Category: record.Category,
			State: Virtual, Time: known.Last.Time, Reader: known.Last.Reader,
		}
		if !record.Virtual {
			card.State, card.Reason = judge(known)
		}
		cards = append(cards, card)
	}
	return cards, nil
}

// Count returns how many cards are in a state.
func (c Cards) Count(state State) (n int) {
	for i := range c {
		if c[i].State == state {
			n++
		}
	}
	return n
}

// Totals counts the cards by state. The rare states are named only if they occur.
func (c Cards) Totals() string {
	var parts []string
	for _, state := range states {
		if n := c.Count(state); n > 0 || state != Unfinished && state != InDoubt && state != Virtual {
			parts = append(parts, fmt.Sprintf("%d %s", n, state))
		}
	}
	return strings.Join(parts, ", ")
}
