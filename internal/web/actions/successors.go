package actions

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/app/replace"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
)

// namedAtMost is how many faults, warnings or cards a page lists.
const namedAtMost = 20

func proposeNextYear(f *form) {
	year := f.Batch.Settings.Time.Year()
	next := max(year+1, time.Now().Year())
	f.propose("time", strconv.Itoa(next)+"-01-01")
	stem := strings.TrimSuffix(f.Name, "-"+strconv.Itoa(year))
	f.propose(outputField, f.freeName(stem+"-"+strconv.Itoa(next), ""))
	if name, err := f.folder.Name(f.Batch.PKIFolder()); err == nil {
		f.propose("pki", name)
	}
}

func submitNextYear(f *form) error {
	name, dir, dirErr := f.outputFolder()
	masters, mastersErr := f.masters()
	issuer, issuerErr := f.chosen("pki")
	day := f.Value("time")
	_, dayErr := order.ParseTime(day)
	o := build.Options{
		Order: f.Batch.Path(batch.OrderFile), Dir: dir, Masters: masters, PKI: issuer,
		Settings: order.Options{Time: day, Within: f.folder.Dir()},
	}
	if err := cmp.Or(dirErr, mastersErr, issuerErr, dayErr, o.Check()); err != nil {
		return err
	}
	return f.startBuild(report.Msg("Building the batch %s", name), func(ctx context.Context, ui report.UI) (site.Outcome, error) {
		built, err := build.Run(ctx, o, ui)
		if err := cmp.Or(err, tellFindings(built, ui)); err != nil {
			return site.Outcome{}, err
		}
		outcome := site.Outcome{Summary: report.Msg("The batch %s is built, with %v.", name, report.Counted(built.Cards, "card"))}
		dated, err := datedCards(dir)
		if len(dated) > 0 {
			ui.Warn(report.Msg("a chip keeps its certificates, and those of %v hold dates of the old year", report.Counted(len(dated), "card")).
				Advise("replace these cards, and write the others again"))
			address := site.Link(replacePath, "batch", name, "iccsn", strings.Join(dated, ", "), "why", batch.Expired, "time", day)
			outcome.Next = []site.Button{{Label: report.Msg("Replace these cards"), Address: address}}
		}
		outcome.Next = append(outcome.Next, toNewBatch(name))
		return outcome, err
	})
}

// datedCards returns the ICCSNs of the cards that need successors in a new year.
func datedCards(dir string) (numbers []string, err error) {
	b, err := batch.Open(dir)
	if err != nil {
		return nil, err
	}
	cards, err := replace.Dated(b)
	for _, card := range cards {
		numbers = append(numbers, card.ICCSN.String())
	}
	return numbers, err
}

// tellFindings passes on a build's warnings, and returns its faults as one error.
func tellFindings(built build.Result, ui report.UI) error {
	if len(built.Faults) == 0 {
		ui.Warn(firstOf(built.Warnings)...)
		ui.Warn(built.Shortcomings...)
		return nil
	}
	faults := []error{report.Errorf("nothing was built, since the batch's list has faults:")}
	for _, fault := range firstOf(built.Faults) {
		faults = append(faults, fault)
	}
	return errors.Join(faults...)
}

// firstOf tells the first items, and counts the others.
func firstOf[T report.Teller](items []T) (told []report.Message) {
	for _, item := range items[:min(len(items), namedAtMost)] {
		told = append(told, item.Tell())
	}
	if more := len(items) - namedAtMost; more > 0 {
		told = append(told, report.Msg("and %d more", more))
	}
	return told
}

func proposeReplacement(f *form) { f.proposeOutput(report.Msg("successors"), "") }

func (f *form) replaceOptions() (replace.Options, error) {
	cards, cardsErr := f.cards("iccsn")
	chips, chipsErr := f.newChips()
	masters, mastersErr := f.masters()
	issuer, issuerErr := f.chosen("pki")
	register, registerErr := f.chosen("register")
	dir, dirErr := f.folder.Path(f.Value(outputField))
	if cutOff, _ := f.Batch.Unfinished(); cutOff == nil { // a replacement that was cut off has its folder already
		_, _, dirErr = f.outputFolder()
	}
	o := replace.Options{
		Batch: f.Batch.Dir, Dir: dir, Cards: cards, Why: batch.Reason(f.Value("why")), NewICCSNs: chips, KeepKVNR: f.Checked("keep-kvnr"),
		Time: f.Value("time"), PKI: issuer, Register: register, Masters: masters, Within: f.folder.Dir(),
	}
	return o, cmp.Or(cardsErr, chipsErr, mastersErr, issuerErr, registerErr, dirErr, o.Check())
}

func (f *form) newChips() ([]iccsn.ICCSN, error) {
	names, err := batch.ParseCardNames(f.Value("new-iccsn"))
	chips := make([]iccsn.ICCSN, len(names))
	for i, name := range names {
		if chips[i], err = iccsn.Parse(string(name)); err != nil {
			break
		}
	}
	return chips, err
}

func submitReplacement(f *form) error {
	o, err := f.replaceOptions()
	if err != nil {
		return err
	}
	name := f.Value(outputField)
	if !f.Confirmed() {
		return f.askToReplace(o, name)
	}
	return f.startBuild(report.Msg("Replacing cards of %s", f.Name), func(ctx context.Context, ui report.UI) (site.Outcome, error) {
		result, err := replace.Run(ctx, o, ui)
		if err := cmp.Or(err, tellFindings(result.Result, ui)); err != nil {
			return site.Outcome{}, err
		}
		for _, replaced := range firstOf(result.Replaced) {
			ui.Notice(replaced)
		}
		if result.Revoked > 0 {
			ui.Notice(report.Msg("revoked: %v", report.Counted(result.Revoked, "certificate")))
		}
		summary := report.Msg("The batch %s is built, with %v.", name, report.Counted(len(result.Replaced), "card"))
		return site.Outcome{Summary: summary, Next: []site.Button{toNewBatch(name)}}, nil
	})
}

// askToReplace names the holders, since a mistyped digit would replace another card.
func (f *form) askToReplace(o replace.Options, name string) error {
	holders, err := f.Batch.Holders()
	if err != nil {
		return err
	}
	var cards []report.Message
	for _, holder := range holders {
		if slices.Contains(o.Cards, batch.NameOf(holder.ICCSN)) {
			cards = append(cards, report.Msg("%v – %s", holder.ICCSN, holder.Name))
		}
	}
	text := report.Msg("%v\n\nThe successors go into the batch %s. A replaced card is never written, printed or delivered again.", report.List("\n", firstOf(cards)), name)
	switch {
	case o.Why == batch.Spoiled:
		text = report.Msg("%v %v", text, report.Msg("Destroy each spoiled card, since its successor gets its KVNR."))
	case o.Why == batch.Lost && f.Batch.Has(batch.PKIDir):
		text = report.Msg("%v %v", text, report.Msg("A lost card's certificates are revoked for good."))
	}
	return f.ask(report.Msg("Replace %v?", report.Counted(len(cards), "card")), text, report.Msg("Replace for good"))
}
