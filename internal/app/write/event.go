package write

import (
	"strconv"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

// PassedOver is the result of a card that the run is not for. It counts for
// nothing, and is never in the journal.
const PassedOver journal.Result = "skipped"

// Event is what happened to one card. KVNR and name are those printed on it.
type Event struct {
	// ICCSN is zero for a card that did not give one.
	ICCSN    iccsn.ICCSN    `json:"iccsn,omitzero"`
	KVNR     kvnr.KVNR      `json:"kvnr,omitempty"`
	Name     string         `json:"name,omitempty"`
	Category string         `json:"category,omitempty"`
	Reader   string         `json:"reader"`
	Action   journal.Action `json:"action"`
	Result   journal.Result `json:"result"`
	// DryRun means that the result is what a write would give: the card is unchanged.
	DryRun bool `json:"dry_run,omitempty"`
	// Reason says why a card is not done, or what a dry run would change. It wraps the error of a failed card.
	Reason  report.Message `json:"reason,omitzero"`
	Written []layout.Name  `json:"written,omitempty"`
	Skipped []Skip         `json:"not_written,omitempty"`
	// NotReadBack are those of the written files that the reader could not read.
	NotReadBack []layout.Name `json:"not_read_back,omitempty"`
	// Unchanged means that the card held all that it should when it came.
	Unchanged bool `json:"unchanged,omitempty"`
	// OtherData means that the card was finished before and came back with other data, as a second chip would.
	OtherData bool             `json:"other_data,omitempty"`
	Warnings  []report.Message `json:"warnings,omitempty"`
	Notes     []report.Message `json:"notes,omitempty"`
	Remaining int              `json:"remaining"`
	// Virtual is the card of a virtual run, as the run has left it.
	Virtual *virtual.Card `json:"-"`

	wording *report.Wording
}

// A Skip is a file that was not written, with the reason.
type Skip struct {
	File   layout.Name    `json:"file"`
	Reason report.Message `json:"reason"`
}

// In returns the skip in a front end's wording.
func (s Skip) In(w *report.Wording) Skip { return Skip{s.File, s.Reason.In(w)} }

// In returns the event in a front end's wording.
func (e Event) In(w *report.Wording) Event {
	e.wording, e.Reason, e.Skipped = w, e.Reason.In(w), report.AllIn(w, e.Skipped)
	e.Warnings, e.Notes = report.AllIn(w, e.Warnings), report.AllIn(w, e.Notes)
	return e
}

// EventHeader names the cells of an [Event].
var EventHeader = []string{"iccsn", "kvnr", "name", "category", "reader", "action", "result", "reason", "remaining"}

// Cells returns the event as a row.
func (e Event) Cells() []string {
	return []string{e.Number(), string(e.KVNR), e.Name, e.Category, e.Reader, string(e.Action), string(e.Result), e.Reason.String(), strconv.Itoa(e.Remaining)}
}

// Number returns the ICCSN, or nothing for a card that did not give one.
func (e Event) Number() string {
	if e.ICCSN == (iccsn.ICCSN{}) {
		return ""
	}
	return e.ICCSN.String()
}

// doneWord returns the operator's word for a card that is done.
func doneWord(action journal.Action, dryRun bool) report.Phrase {
	if dryRun {
		return "checked"
	}
	return action.Past()
}

// Tell returns the operator's line: the result, the card as it is printed, and what remains.
func (e Event) Tell() report.Message {
	word := report.Phrase(e.Result)
	if e.Result == journal.Done {
		word = doneWord(e.Action, e.DryRun)
	}
	parts := []report.Message{report.Msg("%-10s", word)}
	for _, part := range []string{e.Number(), e.Name, e.Category} {
		if part != "" {
			parts = append(parts, report.Msg("%s", part))
		}
	}
	line := report.Msg("%v  [%s; %d to go]", report.List("  ", parts), report.Term{Column: "reader", Value: e.Reader}, e.Remaining)
	switch {
	case !e.Reason.IsZero():
		return report.Msg("%v: %w", line, e.Reason)
	case e.Unchanged:
		return report.Msg("%v: it needed no change", line)
	}
	return line
}

func (e Event) String() string { return e.wording.Text(e.Tell()) }
