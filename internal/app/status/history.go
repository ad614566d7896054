package status

import (
	"slices"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/report"
)

// States returns all states, in the sequence in which totals are shown.
func States() []journal.State { return slices.Clone(states) }

// Label returns the name of a state, for a heading or a cell.
func Label(state journal.State) report.Message { return stateLabels[state] }

// An Event is something that was done to a card, in words that can be put into any language.
type Event struct {
	Time            time.Time
	Action, Outcome report.Message
	// Why is zero unless the card was left unfinished.
	Why              report.Message
	Reader, Operator string
}

// History returns what the journal tells of a card, oldest first. Work that has
// a result is one event.
func History(b *batch.Batch, n iccsn.ICCSN) ([]Event, error) {
	var entries []journal.Entry
	_, err := journal.Visit(b, func(e journal.Entry) {
		if e.ICCSN != n {
			return
		}
		if last := len(entries) - 1; last >= 0 && concludes(e, entries[last]) {
			entries = entries[:last]
		}
		entries = append(entries, e)
	})
	events := make([]Event, len(entries))
	for i, e := range entries {
		events[i] = Event{Time: e.Time, Action: actionLabels[e.Action], Reader: e.Reader, Operator: e.Operator}
		events[i].Outcome, events[i].Why = outcome(e)
	}
	return events, err
}

// concludes reports whether an entry is the result of the work that the one before it began.
func concludes(e, before journal.Entry) bool {
	isResult := e.Result == journal.Done || e.Result == journal.Incomplete || e.Result == journal.Failed
	return isResult && before.Result == journal.Started && before.Action == e.Action && before.Began.Equal(e.Began)
}

func outcome(e journal.Entry) (label, reason report.Message) {
	switch e.Result {
	case journal.Done:
		return doneLabel, reason
	case journal.Incomplete:
		return incompleteLabel, why(e)
	case journal.TurnedAway:
		return turnedAwayLabel, why(e)
	case journal.Started:
		return Label(journal.StateUnfinished), why(e)
	case journal.Reserved:
		return report.Msg("ICCSN reserved for a blank card"), reason
	case journal.Released:
		return report.Msg("Reservation released"), reason
	case journal.Seen:
		return report.Msg("A card reported this ICCSN"), reason
	}
	return failedLabel, why(e)
}
