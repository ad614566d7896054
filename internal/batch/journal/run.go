package journal

import (
	"regexp"
	"time"

	"github.com/tkpers/tkpers/iccsn"
)

// A Run is one call of a station.
type Run struct {
	// Began tells the run from all others. It is zero in entries that were made outside one.
	Began    time.Time `json:"run,omitzero"`
	Operator string    `json:"operator,omitempty"`
}

// Begin notes a run, to which all later entries belong. Version 1 has no line
// for that, so in a batch without an identity only the entries of its cards show it.
func (j *Journal) Begin(action Action, operator string) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.run = Run{Began: now(), Operator: operator}
	if j.batch == "" {
		return nil
	}
	return j.append(Entry{Action: action, Result: RunBegan})
}

func now() time.Time { return time.Now().UTC().Truncate(time.Millisecond) }

// isNote reports whether an entry says nothing about the state of a card.
func (e Entry) isNote() bool {
	return e.Result == RunBegan || e.Result == TurnedAway || e.Result == CardsReplaced
}

var anyICCSN = regexp.MustCompile(`80276\d{15}`)

// anonymous returns the entry without the number of any real card, which would point to a person.
func (e Entry) anonymous() Entry {
	if e.isNote() && !e.ICCSN.IsTest() {
		e.ICCSN = iccsn.ICCSN{}
	}
	e.Reason = anyICCSN.ReplaceAllStringFunc(e.Reason, func(digits string) string {
		if n, err := iccsn.Parse(digits); err == nil && n.IsTest() {
			return digits
		}
		return "80276…"
	})
	return e
}
