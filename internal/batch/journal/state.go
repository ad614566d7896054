package journal

import (
	"cmp"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
)

// State is where a card stands.
type State string

// The states.
const (
	StateWritten    State = "written"
	StateUpdated    State = "updated"
	StateIncomplete State = "incomplete"
	StateFailed     State = "failed"
	StateUnfinished State = "unfinished" // a run began to change it, and has no result
	StateInDoubt    State = "in doubt"   // a blank card may have got its ICCSN
	StateOpen       State = "open"
	StateReplaced   State = "replaced" // it has a successor, which only the batch knows
	StateVirtual    State = "virtual"  // it has no physical card, which only the batch knows
)

// SecondChip is what is said of a card with [Entry.OtherData].
var SecondChip = report.Msg("it was finished, and came back with other data, so there may be a second chip with this ICCSN")

// State returns the state of a physical card, and the reason for it with any reservations.
func (c Card) State() (State, report.Message) {
	state, reason := c.state()
	reasons := c.Reservations()
	if !reason.IsZero() {
		reasons = append([]report.Message{reason}, reasons...)
	}
	return state, report.List("; ", reasons)
}

// Reservations returns what is to be said of a card whatever its state.
func (c Card) Reservations() (reasons []report.Message) {
	if len(c.Last.NotReadBack) > 0 {
		reasons = append(reasons, report.Msg("written and not read back: %v", report.List(", ", c.Last.NotReadBack)))
	}
	if c.OtherData {
		reasons = append(reasons, SecondChip)
	}
	return reasons
}

func (c Card) state() (State, report.Message) {
	state, reason := c.Last.state()
	if c.Reserved && c.Last.Result == Seen { // a script has changed it
		return StateUnfinished, reason
	}
	if state == StateWritten || state == StateUpdated {
		if left, why := c.Unmended(c.Last.Action); left != "" {
			return left, why
		}
	}
	return state, reason
}

// Unmended returns the state in which the last write has left a card, and the reason, if an update
// or its reversal cannot make up for that. Both are zero for a card that lacks nothing.
func (c Card) Unmended(update Action) (State, report.Message) {
	left, why := c.LastWrite.state()
	if left != StateIncomplete && left != StateFailed && left != StateUnfinished {
		return "", report.Message{}
	}
	return left, report.Msg("%v, but its last write is %v: %v", update.Past(), report.Phrase(left), why)
}

// Awaits reports whether an action is still to be done on the card. A run with
// a role also has work on a card of which an earlier run skipped files.
func (c Card) Awaits(action Action, withRole bool) bool {
	finished := c.Last.Action == action && c.Last.finished()
	return !finished || c.Last.Skipped && withRole
}

func (e Entry) state() (State, report.Message) {
	var none, stored report.Message
	if e.Reason != "" {
		stored = report.Msg("%s", e.Reason)
	}
	switch {
	case e.Result == "":
		return StateOpen, none
	case e.Result == Released:
		return StateOpen, report.Msg("released")
	case e.Result == Seen:
		return StateOpen, report.Msg("a card has this ICCSN").Advise("present it to write without %v", option.Script)
	case e.Result == Reserved:
		return StateInDoubt, report.Msg("reserved for a blank card: %v", cmp.Or(stored, report.Msg("its script has not finished")))
	case e.Result == Started:
		return StateUnfinished, report.Msg("its %v has begun and has no result", report.Phrase(e.Action)).Advise("unless that is running, present the card again")
	case !e.finished():
		return StateFailed, stored
	case e.Action == Restore && e.Result == Incomplete:
		return StateOpen, report.Msg("restored from its backup in part; %v", stored)
	case e.Action == Restore:
		return StateOpen, report.Msg("restored from its backup")
	case e.Result == Incomplete:
		return StateIncomplete, stored
	case e.Action == Update:
		return StateUpdated, none
	case e.Action == Revert:
		return StateWritten, report.Msg("its update was reverted")
	}
	return StateWritten, none
}
