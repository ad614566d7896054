// Package write puts the records of a batch on cards: it writes, updates, reverts
// and restores them, and gives blank cards their records by a script.
package write

import (
	"cmp"
	"context"
	"slices"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

// Options say what a run does.
type Options struct {
	// Batch is the folder of the batch.
	Batch  string
	Action journal.Action
	// Keys are checked against the batch before any reader is opened.
	Keys keys.Options
	// Role opens NFD and DPE.
	Role role.Options
	// Readers are parts of the readers' names. Empty means all readers, as a [reader.Pool] has them.
	Readers []string
	// Transport is one card that the caller already has, in place of the readers.
	Transport apdu.Transport
	// Virtual rehearses on virtual cards in place of the readers, and keeps neither journal nor backups.
	Virtual bool
	// Desk has the readers of a virtual run, and gets its cards. Without one the run presents each open card once.
	Desk *sim.Desk
	// Count ends the run after so many cards, done or failed. 0 is no limit.
	Count int
	// Only limits the run to these cards. Empty means all.
	Only []batch.CardName
	// DryRun authenticates and lists what would change. It changes no card and no file of the batch.
	DryRun bool
	// Plain writes without the channel.
	Plain bool
	// MaxAPDU is the longest command or answer that the readers carry. 0 is no limit.
	MaxAPDU int
	// CAN opens every contactless card. Without it, [reader.CANs] has the other places.
	CAN string
	// Trace names the file that logs each command and answer.
	Trace string
	// Script names a manufacturer's script. With one, the run takes only blank cards, and gives each a record.
	Script string
	// AskICCSN asks for the ICCSN that is printed on each blank card, in place of taking the next record.
	AskICCSN bool
	// Scan takes each card's printed ICCSN as an answer, and turns a chip with another number
	// away. A blank card gets that record. The run ends with the answers.
	Scan bool
	// Operator is the name of the person at the station, for the journal.
	Operator string
	// AfterCard runs after each card, if it is set.
	AfterCard *Program
	// OnChange, if it is set, gets the board whenever that changes. Its calls do not overlap.
	OnChange func(Board)
}

// RehearseScript is the advice for a script that is to run without a named reader.
const RehearseScript = "to rehearse, use a simulated blank card"

// Check refuses options that do not go together.
func (o Options) Check() error {
	badLimit := writer.Options{MaxAPDU: o.MaxAPDU}.Check()
	switch {
	case !slices.Contains([]journal.Action{journal.Write, journal.Restore, journal.Update, journal.Revert}, o.Action):
		return report.Usagef("the action %q is unknown", o.Action)
	case o.Count < 0:
		return report.Usagef("%v must be at least 1", option.Count)
	case badLimit != nil:
		return report.Usagef("%v: %w", option.MaxAPDU, badLimit)
	case o.Virtual && len(o.Readers) > 0:
		return report.Usagef("a virtual run needs no reader: give %v or %v", option.Reader, option.Virtual)
	case o.Transport != nil && (o.Virtual || len(o.Readers) > 0):
		return report.Usagef("a run on a given card takes neither %v nor %v", option.Reader, option.Virtual)
	case o.Virtual && o.Action == journal.Restore:
		return report.Usagef("a virtual run keeps no backups: give %v or %v", option.Restore, option.Virtual)
	case o.Script == "" && o.AskICCSN:
		return report.Usagef("%v needs %v: a card that is not blank reports its ICCSN itself", option.AskICCSN, option.Script)
	case o.Scan && o.AskICCSN:
		return report.Usagef("%v gives a blank card its printed ICCSN too: leave out %v", option.Scan, option.AskICCSN)
	case o.Script != "" && o.Action == journal.Restore:
		return report.Usagef("a blank card has no backup: give %v or %v", option.Script, option.Restore)
	case o.Script != "" && o.Updates():
		return report.Usagef("a blank card cannot be updated: leave out %v", option.Script)
	case o.Script != "" && len(o.Readers) == 0 && o.Transport == nil:
		return report.UsageError{Message: report.Msg("%v needs %v, so that its commands reach no other card", option.Script, option.Reader).Advise(RehearseScript)}
	}
	return cmp.Or(reader.CANs{Given: o.CAN}.Check(), o.Role.Check())
}

// Updates reports whether the run moves cards between their category's two states.
func (o Options) Updates() bool { return o.Action == journal.Update || o.Action == journal.Revert }

// keepsJournal reports whether the run leaves a trace in the batch.
func (o Options) keepsJournal() bool { return !o.Virtual && !o.DryRun }

// Result counts the cards of a run.
type Result struct {
	// A card of the batch counts once, with its last result.
	Done, Incomplete, Failed int
	// Repeated counts the cards that were done already when they came, and are so still.
	Repeated int
	// Retried counts the tries that failed or were incomplete, and whose card came again.
	Retried int
	// Remaining are the batch's cards for which the action is still open.
	Remaining int
	// AfterCardFailed counts the cards for which AfterCard failed.
	AfterCardFailed int
}

// OK reports whether all went well with every card of the run.
func (r Result) OK() bool { return r.Incomplete+r.Failed+r.Retried+r.AfterCardFailed == 0 }

// Summary says how a run with these options went.
func (r Result) Summary(o Options) report.Message {
	counts := report.Msg("%d %v, %d incomplete, %d failed; %d to go.", r.Done, doneWord(o.Action, o.DryRun), r.Incomplete, r.Failed, r.Remaining)
	lines := []report.Message{counts}
	if r.Repeated > 0 {
		lines = append(lines, report.Msg("Finished before, and not counted again: %v.", report.Counted(r.Repeated, "card")))
	}
	if r.Retried > 0 {
		lines = append(lines, report.Msg("Not counted, as the card came again: %v that did not finish it.", report.Counted(r.Retried, "attempt")))
	}
	if r.AfterCardFailed > 0 {
		lines = append(lines, report.Msg("%v failed for %d of the cards.", option.AfterCard, r.AfterCardFailed))
	}
	return report.List("\n", lines)
}

// Run serves all readers at once until the last open card is finished, the count
// is reached, or ctx ends. A card in progress is always finished first. If no
// card is open at the start, the run takes Count cards, or else as many as Only
// names, or else one.
//
// Each card is reported as an [Event], and one that fails is not an error of the
// run. The calls of ui do not overlap, except that a notice or an event may come during a question.
func Run(ctx context.Context, o Options, ui report.UI) (Result, error) {
	s, err := openStation(ctx, o, ui)
	if err != nil {
		return Result{}, err
	}
	defer s.close()
	switch {
	case o.Transport != nil:
		return s.serve(ctx, &givenCard{o.Transport})
	case o.Virtual && o.Desk != nil:
		return s.serve(ctx, o.Desk.Stacks()...)
	case o.Virtual:
		return s.serve(ctx, s.feeder)
	}
	pool, err := reader.OpenPool(ctx, s.ui, o.Readers, s.role.Reader)
	if err != nil {
		return Result{}, err
	}
	defer pool.Close()
	s.join = pool.Join
	return s.serve(ctx, pool.Stacks()...)
}
