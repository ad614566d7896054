package status

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/paper"
)

// mostUnwritten is how many cards the report lists that nobody has touched yet.
const mostUnwritten = 200

var (
	stateLabels = map[journal.State]report.Message{
		journal.StateWritten:    report.Msg("Written"),
		journal.StateUpdated:    report.Msg("Updated"),
		journal.StateIncomplete: report.Msg("Incomplete"),
		journal.StateFailed:     report.Msg("Failed"),
		journal.StateUnfinished: report.Msg("Unfinished"),
		journal.StateInDoubt:    report.Msg("In doubt"),
		journal.StateOpen:       report.Msg("Open"),
		journal.StateReplaced:   report.Msg("Replaced"),
		journal.StateVirtual:    report.Msg("Virtual"),
	}
	actionLabels = map[journal.Action]report.Message{
		journal.Write:   report.Msg("Writing"),
		journal.Restore: report.Msg("Restoring"),
		journal.Update:  report.Msg("Updating"),
		journal.Revert:  report.Msg("Reverting"),
	}

	runLabel, readerLabel, whyLabel = report.Msg("Run"), report.Msg("Reader"), report.Msg("Reason")
	doneLabel, incompleteLabel      = report.Msg("Finished"), report.Msg("Incomplete")
	failedLabel, turnedAwayLabel    = report.Msg("Failed"), report.Msg("Turned away")
	iccsnLabel, none                = paper.Plain("ICCSN"), paper.Plain("–")
)

// document returns the shift report.
func (s *shift) document(b *batch.Batch, cards Cards, now time.Time) (d paper.Document, err error) {
	name := filepath.Base(batch.RealPath(b.Dir))
	d = paper.Document{Title: report.Msg("Shift report"), Reference: paper.Plain(name), Sender: strings.Join(b.Sender, "\n"), Date: now}
	if b.Print.Logo != "" {
		if d.Logo, err = b.ReadPicture(b.Print.Logo); err != nil {
			return d, err
		}
	}
	open := cards.WithState(journal.StateIncomplete, journal.StateFailed, journal.StateUnfinished, journal.StateInDoubt, journal.StateOpen)
	operators := s.operators()
	facts := paper.Facts{
		{Label: report.Msg("Batch"), Value: paper.Plain(name)},
		{Label: report.Msg("Cards of the batch"), Value: number(len(cards))},
		{Label: report.Msg("As of"), Value: paper.Moment(now)},
		{Label: report.Msg("Operator"), Value: paper.Plain(operators)},
	}
	for _, state := range states {
		if n := cards.count(state); n > 0 {
			facts = append(facts, paper.Fact{Label: stateLabels[state], Value: number(n)})
		}
	}
	d.Body = slices.Concat(
		[]paper.Block{s.verdict(cards, open), facts},
		section(report.Msg("Runs"), s.runTable()),
		section(report.Msg("Tries by run and reader"), s.tallyTable()),
		section(report.Msg("Second tries"), s.secondTable()),
		section(report.Msg("Cards that were turned away"), s.turnedAwayTable()),
		openSection(open),
		twinSection(cards),
		[]paper.Block{paper.Signature{Name: operators}},
	)
	return d, nil
}

func number(n int) report.Message { return paper.Plain(strconv.Itoa(n)) }

func moment(t time.Time) report.Message {
	if t.IsZero() {
		return none
	}
	return paper.Moment(t.Local())
}

func card(n iccsn.ICCSN) report.Message {
	if n == (iccsn.ICCSN{}) {
		return none
	}
	return paper.Plain(n.String())
}

func table(header ...report.Message) paper.Table { return paper.Table{Header: header} }

func row(cells ...report.Message) paper.Row { return paper.Row{Cells: cells} }

func section(title report.Message, t paper.Table) []paper.Block {
	if len(t.Rows) == 0 {
		return []paper.Block{paper.Heading{Text: title}, paper.Paragraph{Text: report.Msg("There are none.")}}
	}
	return []paper.Block{paper.Heading{Text: title}, t}
}

func (s *shift) operators() string {
	var names []string
	for _, r := range s.runs {
		if r.Operator != "" && !slices.Contains(names, r.Operator) {
			names = append(names, r.Operator)
		}
	}
	return strings.Join(names, ", ")
}

func (s *shift) verdict(cards, open Cards) paper.Verdict {
	finished := cards.count(journal.StateWritten) + cards.count(journal.StateUpdated)
	v := paper.Verdict{
		Text:   report.Msg("Cards finished: %d of %d", finished, finished+len(open)),
		Detail: report.Msg("Still open: %d. Second tries: %d. Turned away: %d.", len(open), len(s.seconds), len(s.turnedAway)),
		Tone:   paper.Good,
	}
	if len(open) > 0 || slices.ContainsFunc(cards, func(c Card) bool { return c.twin }) {
		v.Tone = paper.Doubtful
	}
	return v
}

func (s *shift) runTable() paper.Table {
	t := table(runLabel, report.Msg("Action"), report.Msg("Began"), report.Msg("Last entry"), report.Msg("Operator"))
	for _, r := range s.runs {
		t.Rows = append(t.Rows, row(number(r.number), actionLabels[r.action], moment(r.first), moment(r.last), paper.Plain(r.Operator)))
	}
	return t
}

// tallyTable has a row for each reader of each run, and then the sums.
func (s *shift) tallyTable() paper.Table {
	t := table(runLabel, readerLabel, doneLabel, incompleteLabel, failedLabel, turnedAwayLabel)
	all := report.Msg("all")
	var readers tallies
	add := func(run report.Message, some tallies) {
		var sum tally
		for _, c := range some {
			t.Rows = append(t.Rows, c.row(run, paper.Plain(c.reader)))
			sum.add(c)
		}
		if len(some) > 1 {
			t.Rows = append(t.Rows, sum.row(run, all))
		}
	}
	for _, r := range s.runs {
		add(number(r.number), r.readers)
		for _, c := range r.readers {
			readers.of(c.reader).add(c)
		}
	}
	if len(s.runs) > 1 {
		add(all, readers)
	}
	return t
}

func (t *tally) row(run, reader report.Message) paper.Row {
	return row(run, reader, number(t.done), number(t.incomplete), number(t.failed), number(t.turnedAway))
}

func (s *shift) secondTable() paper.Table {
	t := table(runLabel, iccsnLabel, report.Msg("Why the try before did not finish it"), report.Msg("Outcome"))
	for _, second := range s.seconds {
		outcome := failedLabel
		switch second.later.Result {
		case journal.Done:
			outcome = doneLabel
		case journal.Incomplete:
			outcome = incompleteLabel
		}
		t.Rows = append(t.Rows, row(number(second.later.run.number), card(second.later.ICCSN), why(second.earlier.Entry), outcome))
	}
	return t
}

// why says from its code why an entry did not finish a card. The stored text is in one language only.
func why(e journal.Entry) report.Message {
	if !(try{Entry: e}).hasEnded() {
		return report.Msg("the work began and has no result")
	}
	return e.Code.Tell()
}

// whyUnfinished is [why] for a card, whose update does not mend what a write has left.
func whyUnfinished(c journal.Card) report.Message {
	switch c.Last.Result {
	case journal.Seen:
		return report.Msg("the script has run, and the card was not written")
	case journal.Done:
		return why(c.LastWrite)
	}
	return why(c.Last)
}

func (s *shift) turnedAwayTable() paper.Table {
	t := table(runLabel, readerLabel, report.Msg("ICCSN of the chip"), whyLabel)
	for _, e := range s.turnedAway {
		reason := e.Code.Tell()
		if e.Printed != (iccsn.ICCSN{}) && e.Printed != e.ICCSN {
			reason = report.Msg("%v (printed: %v)", reason, e.Printed)
		}
		t.Rows = append(t.Rows, row(number(e.run.number), paper.Plain(e.Reader), card(e.ICCSN), reason))
	}
	return t
}

func openSection(open Cards) []paper.Block {
	t := table(iccsnLabel, report.Msg("Name on the card"), report.Msg("State"), whyLabel)
	unwritten := 0
	for _, c := range open {
		r := row(card(c.ICCSN), paper.Plain(c.Name), stateLabels[c.State], report.Message{})
		if c.State == journal.StateOpen {
			unwritten++
		} else {
			r.Cells[3], r.Tone = c.why, paper.Doubtful
		}
		if c.State != journal.StateOpen || unwritten <= mostUnwritten {
			t.Rows = append(t.Rows, r)
		}
	}
	blocks := section(report.Msg("Cards that are still open"), t)
	if unwritten > mostUnwritten {
		blocks = append(blocks, paper.Paragraph{Text: report.Msg("Further open cards, which are not listed: %d", unwritten-mostUnwritten)})
	}
	return blocks
}

// twinSection lists the cards of which there may be a second chip, if any.
func twinSection(cards Cards) []paper.Block {
	t := table(iccsnLabel, report.Msg("Name on the card"))
	for _, c := range cards {
		if c.twin {
			t.Rows = append(t.Rows, row(card(c.ICCSN), paper.Plain(c.Name)))
		}
	}
	if len(t.Rows) == 0 {
		return nil
	}
	return section(report.Msg("ICCSNs that a second chip may have"), t)
}
