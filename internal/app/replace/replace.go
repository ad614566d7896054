// Package replace makes a follow-up batch for cards that are spoiled, lost or expired.
//
// The cards are replaced at one moment: when the follow-up batch appears in its
// folder. What the old batch and the register note before that counts only once
// it is there. What is left to do after it, the next replacement in that batch finishes.
package replace

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// Result is what became of the cards. If the build has faults, none was replaced.
// Its Revoked counts the certificates of lost cards.
type Result struct {
	build.Result
	Replaced []batch.Replacement
}

// job is one replacement, under the lock of the old batch.
type job struct {
	Options
	ui    report.UI
	old   *batch.Batch
	cards []batch.Record
}

// Run replaces all the cards, or none.
func Run(ctx context.Context, options Options, ui report.UI) (Result, error) {
	if err := options.Check(); err != nil {
		return Result{}, err
	}
	old, err := batch.Open(options.Batch)
	if err != nil {
		return Result{}, err
	}
	held, err := old.Lock()
	if err != nil {
		return Result{}, err
	}
	defer held.Close()
	j := &job{Options: options, ui: ui, old: old}
	if err := j.findCards(); err != nil {
		return Result{}, err
	}
	earlier, revoked, err := j.finish(ctx)
	if err != nil {
		return Result{}, err
	}
	if earlier != nil {
		ui.Notice(report.Msg("the replacement into %s was cut off, and is now finished", old.Beyond(earlier.FollowUp)))
		if j.repeats(earlier) {
			return Result{Result: build.Result{Revoked: revoked}, Replaced: earlier.Cards}, nil
		}
	}
	built, err := j.build(ctx)
	result := Result{Result: built}
	done, revoked, finishErr := j.finish(ctx)
	if done == nil {
		return result, cmp.Or(err, finishErr)
	}
	if err := cmp.Or(err, finishErr); err != nil {
		return result, report.Msg("the cards are replaced by those in %s, but not all is noted or revoked yet: %w", j.Dir, err).Advise("do the same again")
	}
	result.Replaced, result.Revoked = done.Cards, revoked
	j.warnOfKeptKVNRs()
	return result, nil
}

func (j *job) findCards() error {
	index, err := j.old.Index()
	if err != nil {
		return err
	}
	numbers, err := index.ResolveAll(j.Cards)
	if err != nil {
		return err
	}
	if len(j.NewICCSNs) > len(numbers) {
		return report.Usagef("%s names a card twice, so %s has a number too many", option.ICCSN, option.NewICCSN)
	}
	j.cards = make([]batch.Record, len(numbers))
	for i, n := range numbers {
		if j.cards[i], err = index.Record(n); err != nil {
			return err
		}
	}
	return nil
}

// repeats reports whether this run asks for what an intent has done.
func (j *job) repeats(intent *batch.Intent) bool {
	sameCard := func(r batch.Replacement, card batch.Record) bool { return r.ICCSN == card.ICCSN && r.Why == j.Why }
	sameChip := func(r batch.Replacement, n iccsn.ICCSN) bool { return r.Successor == n }
	return intent.FollowUp == batch.PathFrom(j.Batch, j.Dir) && slices.EqualFunc(intent.Cards, j.cards, sameCard) &&
		(len(j.NewICCSNs) == 0 || slices.EqualFunc(intent.Cards, j.NewICCSNs, sameChip))
}

// finish does what is left once a follow-up batch has appeared, and returns its
// intent. If none has, it takes back the intent that may be there, and returns nil.
func (j *job) finish(ctx context.Context) (done *batch.Intent, revoked int, err error) {
	if done, err = j.old.Unfinished(); err != nil {
		return nil, 0, err
	}
	ctx = context.WithoutCancel(ctx)
	if done != nil {
		if revoked, err = j.revoke(ctx, done); err != nil {
			return done, 0, err
		}
		if err := journal.NoteReplacement(j.old); err != nil {
			return done, revoked, err
		}
	}
	return done, revoked, j.old.Conclude()
}

// build makes the follow-up batch from the old one's delivery list.
func (j *job) build(ctx context.Context) (build.Result, error) {
	if err := cmp.Or(j.checkNotReplaced(), j.checkFolder(), j.checkMasters()); err != nil {
		return build.Result{}, err
	}
	options := build.Options{Order: j.old.Path(batch.OrderFile), Dir: j.Dir, Masters: j.Masters, NoPDF: j.NoPDF, Settings: j.settings()}
	followUp := &build.FollowUp{FollowUp: order.FollowUp{Batch: j.old, Records: j.cards}}
	options.FollowUp = followUp
	err := j.choosePKI(ctx, &options)
	if err != nil {
		return build.Result{}, err
	}
	if followUp.Register, err = j.lockRegister(ctx); err != nil {
		return build.Result{}, err
	}
	defer followUp.Register.Close()
	if followUp.Replacements, err = j.successors(followUp.Register); err != nil {
		return build.Result{}, err
	}
	scratch, err := durable.NewStage(j.Dir) // emergency data stay where the user has put the batch
	if err != nil {
		return build.Result{}, err
	}
	defer scratch.Discard()
	followUp.Scratch = scratch.Dir
	return build.Run(ctx, options, j.ui)
}

func (j *job) checkNotReplaced() error {
	replaced, err := j.old.Replacements()
	for _, card := range j.cards {
		if r, ok := replaced[card.ICCSN]; ok {
			return report.Msg("%v", r).Advise(replaceSuccessor)
		}
	}
	return err
}

func (j *job) checkMasters() error {
	if j.Masters == nil && j.old.MasterKeys != nil {
		return report.Msg("%s was built with own master keys", j.Batch).Advise("give them with %s", option.MasterKeys)
	}
	return j.old.CheckKeys(keys.Options{Masters: j.Masters})
}

const replaceSuccessor = "a card is replaced once, so name its successor in that batch"

// settings are those of the old batch that decide what a chip holds, whatever its list says by now.
func (j *job) settings() order.Options {
	old := j.old.Settings
	stamp := old.Time
	if j.Time != "" || j.Why == batch.Expired {
		stamp, _ = order.ParseTime(j.Time) // it was checked
	}
	dated := func(card batch.Record) bool { return card.Category != "" }
	if j.Why == batch.Expired && j.Time == "" && stamp.Year() <= old.Time.Year() && slices.ContainsFunc(j.cards, dated) {
		j.ui.Warn(report.Msg("the successors get their categories' dates for %d, and the batch has those for %d", stamp.Year(), old.Time.Year()).
			Advise("a later year takes %s", option.Time))
	}
	return order.Options{
		Time: stamp.Format(time.RFC3339), Variant: old.Variant.String(), Generation: old.Generation.String(),
		NoGVDCopy: strconv.FormatBool(old.NoGVDCopy), Within: j.Within,
	}
}

func (j *job) warnOfKeptKVNRs() {
	if j.KeepKVNR && j.Why != batch.Spoiled {
		j.ui.Warn(report.Msg("the old cards still exist and share their KVNRs with their successors, which breaks Card-G2-A_3572"))
	}
}
