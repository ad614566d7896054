package status

import (
	"cmp"
	"fmt"

	"github.com/tkpers/tkpers/internal/batch/journal"
)

// State is where a card stands.
type State string

// The states.
const (
	Written    State = "written"
	Updated    State = "updated"
	Incomplete State = "incomplete"
	Failed     State = "failed"
	Unfinished State = "unfinished" // a run began to change it, and has no result
	InDoubt    State = "in doubt"   // a blank card may have got its ICCSN
	Open       State = "open"
	Virtual    State = "virtual" // it has no physical card
)

var states = []State{Written, Updated, Incomplete, Failed, Unfinished, InDoubt, Open, Virtual}

// judge returns the state of a physical card, and the reason for it.
func judge(card journal.Card) (State, string) {
	state, reason := judgeEntry(card.Last)
	if card.Reserved && card.Last.Result == journal.Seen { // a script has changed it
		return Unfinished, reason
	}
	if state != Written && state != Updated {
		return state, reason
	}
	// An update does not mend what a write has left.
	if before, why := judgeEntry(card.LastWrite); before == Incomplete || before == Failed || before == Unfinished {
		return before, fmt.Sprintf("%s, but its last write is %s: %s", card.Last.Action.Past(), before, why)
	}
	return state, reason
}

func judgeEntry(e journal.Entry) (State, string) {
	switch e.Result {
	case "":
		return Open, ""
	case journal.Released:
		return Open, "its reservation was released"
	case journal.Seen:
		return Open, "a card has this ICCSN: present it to write without --script"
	case journal.Reserved:
		return InDoubt, "reserved for a blank card: " + cmp.Or(e.Reason, "its script has not finished")
	case journal.Started:
		return Unfinished, fmt.Sprintf("its %s has begun and has no result: unless that is running, present the card again", e.Action)
	case journal.Done, journal.Incomplete:
		return judgeFinished(e)
	}
	return Failed, e.Reason
}

func judgeFinished(e journal.Entry) (State, string) {
	switch {
	case e.Action == journal.Restore && e.Result == journal.Incomplete:
		return Open, "restored from its backup in part; " + e.Reason
	case e.Action == journal.Restore:
		return Open, "restored from its backup"
	case e.Result == journal.Incomplete:
		return Incomplete, e.Reason
	case e.Action == journal.Update:
		return Updated, ""
	case e.Action == journal.Revert:
		return Written, "its update was reverted"
	}
	return Written, ""
}
