package write

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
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
	// Reason says why a card is not done, or what a dry run would change.
	Reason    string        `json:"reason,omitempty"`
	Written   []layout.Name `json:"written,omitempty"`
	Skipped   []writer.Skip `json:"not_written,omitempty"`
	Warnings  []string      `json:"warnings,omitempty"`
	Notes     []string      `json:"notes,omitempty"`
	Remaining int           `json:"remaining"`

	ours     bool // the batch has a state for this card
	spent    bool // no blank card can get its record any more
	scripted bool // the script has reached its end on this card
	endsRun  bool
	lacks    []string // what else makes it incomplete
}

func (e *Event) warn(format string, args ...any) {
	e.Warnings = appendNew(e.Warnings, fmt.Sprintf(format, args...))
}

// appendNew appends the items that list lacks.
func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// judge sets the result from the error that ended the work, if any.
func (e *Event) judge(err error) {
	lacks := e.lacks
	if len(e.Skipped) > 0 {
		lacks = append(lacks, notWritten(e.Skipped))
	}
	switch {
	case errors.Is(err, errNotChosen):
		e.Result, e.Reason = PassedOver, err.Error()
	case err != nil:
		e.Result, e.Reason = journal.Failed, err.Error()
	case len(lacks) > 0:
		e.Result, e.Reason = journal.Incomplete, strings.Join(lacks, "; ")
	default:
		e.Result = journal.Done
	}
}

// notWritten names the files, and gives each run of them its reason once.
func notWritten(skipped []writer.Skip) string {
	var text strings.Builder
	for i, skip := range skipped {
		text.WriteString(string(skip.File))
		switch last := i == len(skipped)-1; {
		case last:
			fmt.Fprintf(&text, " (%s)", skip.Reason)
		case skipped[i+1].Reason != skip.Reason:
			fmt.Fprintf(&text, " (%s), ", skip.Reason)
		default:
			text.WriteString(", ")
		}
	}
	return "not written: " + text.String()
}

// EventHeader names the cells of an [Event].
var EventHeader = []string{"iccsn", "kvnr", "name", "category", "reader", "action", "result", "reason", "remaining"}

// Cells returns the event as a row.
func (e Event) Cells() []string {
	return []string{e.number(), string(e.KVNR), e.Name, e.Category, e.Reader, string(e.Action), string(e.Result), e.Reason, strconv.Itoa(e.Remaining)}
}

func (e Event) number() string {
	if e.ICCSN == (iccsn.ICCSN{}) {
		return ""
	}
	return e.ICCSN.String()
}

// DoneWord returns the operator's word for a card that is done.
func DoneWord(action journal.Action, dryRun bool) string {
	if dryRun {
		return "checked"
	}
	return action.Past()
}

// String returns the operator's line: the result, the card as it is printed, and what remains.
func (e Event) String() string {
	word := string(e.Result)
	if e.Result == journal.Done {
		word = DoneWord(e.Action, e.DryRun)
	}
	parts := []string{fmt.Sprintf("%-10s", word)}
	for _, part := range []string{e.number(), e.Name, e.Category} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	line := fmt.Sprintf("%s  [%s; %d to go]", strings.Join(parts, "  "), e.Reader, e.Remaining)
	if e.Reason != "" {
		line += ": " + e.Reason
	}
	return line
}
