package cardkeys

import (
	"slices"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/signoff"
	"github.com/tkpers/tkpers/internal/keys/check"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/paper"
)

// What a report holds at most, however long the list is.
const (
	listedCards    = 120
	listedFindings = 100
	namedInFinding = 5
)

// A digest is what a report shows of a list's findings.
type digest struct {
	cards    []*cardLine
	byNumber map[iccsn.ICCSN]*cardLine
	groups   []*group
	byText   map[string]*group
	// moreCards is true if the list has cards without a line, and unlisted counts the wrong keys that are in no group.
	moreCards bool
	unlisted  int
}

type cardLine struct {
	number       iccsn.ICCSN
	right, wrong int
}

// A group has the wrong keys with one explanation.
type group struct {
	explanation report.Message
	count       int
	keys        []string
	cards       []iccsn.ICCSN
	moreCards   bool
}

func (d *digest) count(f check.Finding) {
	line := d.byNumber[f.Card]
	if line == nil && len(d.cards) < listedCards {
		line = &cardLine{number: f.Card}
		d.cards, d.byNumber[f.Card] = append(d.cards, line), line
	}
	switch {
	case line == nil:
		d.moreCards = true
	case f.Agrees:
		line.right++
	default:
		line.wrong++
	}
}

func (d *digest) explain(f check.Finding) {
	text := f.Explanation.Cause()
	g := d.byText[text]
	if g == nil {
		if len(d.groups) == listedFindings {
			d.unlisted++
			return
		}
		g = &group{explanation: f.Explanation}
		d.groups, d.byText[text] = append(d.groups, g), g
	}
	g.count++
	if !slices.Contains(g.keys, f.Key) {
		g.keys = append(g.keys, f.Key)
	}
	switch {
	case slices.Contains(g.cards, f.Card):
	case len(g.cards) < namedInFinding:
		g.cards = append(g.cards, f.Card)
	default:
		g.moreCards = true
	}
}

func (c Checked) writeReport(o signoff.Options) error {
	r, err := c.Paper()
	if err != nil {
		return err
	}
	return o.Write(r)
}

// Paper returns the report to sign. It goes through the list once more.
func (c Checked) Paper() (signoff.Report, error) {
	d := digest{byNumber: map[iccsn.ICCSN]*cardLine{}, byText: map[string]*group{}}
	for f, err := range c.Findings() {
		if err != nil {
			return signoff.Report{}, err
		}
		d.count(f)
		if !f.Agrees {
			d.explain(f)
		}
	}
	r := signoff.Report{
		Title: report.Msg("Test report on card keys"), Examined: time.Now(), Grounds: c.Summary(),
		Facts: paper.Facts{
			{Label: report.Msg("Object examined"), Value: report.Msg("the card keys in %s", c.file)},
			{Label: report.Msg("Keys used"), Value: report.Msg("variant %v with %v", report.List(" / ", c.Variants), c.masters)},
		},
		NotChecked: []report.Message{report.Msg("whether the chips hold these keys"), report.Msg("cards and keys that the file does not have")},
		Sections:   []signoff.Section{d.cardSection(), d.findingSection()},
	}
	if c.Unread != nil {
		r.Verdict = report.Incomplete
		r.NotChecked = append(r.NotChecked, report.Msg("parts of the file that could not be read; they are listed at the end"))
		unread := paper.Table{Header: []report.Message{report.Msg("Finding")}, Rows: []paper.Row{signoff.Row(r.Verdict, report.Of(c.Unread))}}
		r.Sections = append(r.Sections, signoff.Section{Title: report.Msg("Unreadable parts"), Table: unread})
	}
	if c.Wrong > 0 {
		r.Verdict = report.Fail
	}
	return r, nil
}

func (d *digest) cardSection() signoff.Section {
	s := signoff.Section{Title: report.Msg("Cards examined")}
	s.Header = []report.Message{paper.Plain("ICCSN"), report.Msg("Right keys"), report.Msg("Wrong keys"), report.Msg("Result")}
	for _, line := range d.cards {
		verdict := report.Pass
		if line.wrong > 0 {
			verdict = report.Fail
		}
		s.Rows = append(s.Rows, signoff.Row(verdict, paper.Plain(line.number.String()), report.Msg("%d", line.right), report.Msg("%d", line.wrong), signoff.Word(verdict)))
	}
	if d.moreCards {
		s.Note = report.Msg("Only the first %d cards are listed. The result and the findings cover all.", listedCards)
	}
	return s
}

func (d *digest) findingSection() signoff.Section {
	s := signoff.Section{Title: report.Msg("Findings on the keys")}
	s.Header = []report.Message{report.Msg("Finding"), report.Msg("Wrong keys"), report.Msg("Key names"), report.Msg("Concerns")}
	for _, g := range d.groups {
		cards := report.List("\n", g.cards)
		if g.moreCards {
			cards = report.Msg("%s\nand further cards", cards)
		}
		s.Rows = append(s.Rows, signoff.Row(report.Fail, g.explanation, report.Msg("%d", g.count), report.List("\n", g.keys), cards))
	}
	if d.unlisted > 0 {
		s.Note = report.Msg("Only the first %d findings are listed. Wrong keys with other findings: %d.", listedFindings, d.unlisted)
	}
	return s
}
