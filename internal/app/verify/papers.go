package verify

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/signoff"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/paper"
)

// facts say what the cards were held against, and what was tried on them.
func (o Options) facts(p *probe) paper.Facts {
	keys := report.Msg("none were tried")
	if p.Keys != nil {
		keys = p.Keys.Tell()
	}
	var trials []report.Message
	try := func(asked bool, what report.Message) {
		if asked {
			trials = append(trials, what)
		}
	}
	try(o.PIN, report.Msg("the test PIN"))
	try(o.PUK, report.Msg("the test PUK"))
	try(o.Unlock, report.Msg("reading locked cards"))
	try(o.OCSP, report.Msg("asking the OCSP responder"))
	try(o.Role.PKI != "", report.Msg("the test PKI in %s", o.Role.PKI))
	try(o.Role.HBA != "", report.Msg("the role of an HBA"))
	return paper.Facts{
		{Label: report.Msg("Compared with batch"), Value: ifGiven(o.Batch)},
		{Label: report.Msg("Keys used"), Value: keys},
		{Label: report.Msg("Also included"), Value: report.List(", ", trials)},
	}
}

func ifGiven(text string) report.Message {
	if text == "" {
		return report.Message{}
	}
	return paper.Plain(text)
}

func numberOf(n iccsn.ICCSN) report.Message {
	if n == (iccsn.ICCSN{}) {
		return report.Message{}
	}
	return paper.Plain(n.String())
}

// paper returns the report on one card.
func (o Options) paper(p *probe, card CardReport) signoff.Report {
	object := report.Msg("one card in a reader")
	if o.Source.Image != "" {
		object = report.Msg("the card image %s", o.Source.Image)
	}
	found := card.Findings
	open := len(found.rules(report.NotChecked))
	unfit := len(found.rules(report.Fail)) + len(found.rules(report.Incomplete))
	return signoff.Report{
		Title: report.Msg("Test report on a card"), Examined: time.Now(), Verdict: card.Result,
		Grounds: report.Msg("Rules: %d passed, %d with a note, %d failed, %d not checked.", len(found.rules(report.Pass)), len(found.rules(report.Note)), unfit, open),
		Facts: append(paper.Facts{
			{Label: report.Msg("Object examined"), Value: object},
			{Label: paper.Plain("ICCSN"), Value: numberOf(card.ICCSN)},
			{Label: paper.Plain("KVNR"), Value: ifGiven(card.KVNR)},
		}, o.facts(p)...),
		NotChecked: found.openByReason(),
		Sections:   []signoff.Section{found.section(report.Msg("Rules for the card"))},
	}
}

// openByReason names the rules that were not checked, in one message for each reason.
func (fs Findings) openByReason() (open []report.Message) {
	rest := slices.DeleteFunc(slices.Clone(fs), func(f Finding) bool { return f.Result != report.NotChecked })
	for len(rest) > 0 {
		reason := rest[0].Detail.Message
		var rules []string
		rest = slices.DeleteFunc(rest, func(f Finding) bool {
			alike := same(f.Detail.Message, reason)
			if alike {
				rules = append(rules, f.Rule)
			}
			return alike
		})
		open = append(open, report.Msg("%s (%s)", inWords(rules), reason))
	}
	return open
}

func (fs Findings) section(title report.Message) signoff.Section {
	s := signoff.Section{Title: title}
	s.Header = []report.Message{report.Msg("Rule"), report.Msg("Requirement"), report.Msg("Result"), report.Msg("Finding")}
	for _, f := range fs {
		s.Rows = append(s.Rows, signoff.Row(f.Result, f.Name(), paper.Plain(f.Requirement), signoff.Word(f.Result), f.Detail.Message))
	}
	return s
}

// Paper returns the report to sign. The sheets that programs read are in the wording w.
func (r Report) Paper(w *report.Wording) signoff.Report {
	signed := r.paper
	signed.Sheets = r.In(w).addSheets
	return signed
}

// paper returns the report on a delivery, without its sheets.
func (o SetOptions) paper(p *probe, r *Report) signoff.Report {
	set := strings.ToUpper(r.Set)
	object := report.Msg("the set %s, as cards in a reader", set)
	if o.Source.Image != "" {
		object = report.Msg("the set %s, as card images in %s", set, o.Source.Image)
	}
	var year report.Message
	if r.Year != 0 {
		year = report.Msg("%d", r.Year)
	}
	grounds := r.tally()
	if failed := r.Findings.rules(report.Fail); failed != nil {
		grounds = append(grounds, report.Msg("The set as a whole fails these rules: %s.", ruleNames(failed...)))
	}
	groups := groupFindings(r.Cards)
	return signoff.Report{
		Title: report.Msg("Test report on a set of cards"), Examined: time.Now(),
		Verdict: r.Result, Grounds: report.List(" ", grounds),
		Facts: append(paper.Facts{
			{Label: report.Msg("Object examined"), Value: object},
			{Label: report.Msg("Judged for the year"), Value: year},
			{Label: report.Msg("Compared with list"), Value: ifGiven(o.List.Path)},
		}, o.facts(p)...),
		NotChecked: r.NotChecked,
		Sections:   []signoff.Section{cardSection(r.Cards, groups), r.Findings.section(report.Msg("Rules for the set")), findingSection(r.Cards, groups)},
	}
}

// A group is a finding other than a pass, with the indexes of the cards that have it.
type group struct {
	Finding
	cards []int
}

// groupFindings returns the worst first.
func groupFindings(cards []CardReport) (groups []group) {
	for i, card := range cards {
		for _, f := range card.Findings {
			if f.Result == report.Pass {
				continue
			}
			at := slices.IndexFunc(groups, func(g group) bool {
				return g.Rule == f.Rule && g.Result == f.Result && same(g.Detail.Message, f.Detail.Message)
			})
			if at < 0 {
				at, groups = len(groups), append(groups, group{Finding: f})
			}
			groups[at].cards = append(groups[at].cards, i)
		}
	}
	slices.SortStableFunc(groups, func(a, b group) int { return cmp.Compare(b.Result, a.Result) })
	return groups
}

// A Remark is a note or worse, with the cards that have it.
type Remark struct {
	Finding
	Cards []CardReport
}

// Remarks returns each remark on the cards once, the worst first.
func (r Report) Remarks() (remarks []Remark) {
	for _, g := range groupFindings(r.Cards) {
		if g.Result < report.Note {
			break
		}
		remark := Remark{Finding: g.Finding}
		for _, card := range g.cards {
			remark.Cards = append(remark.Cards, r.Cards[card])
		}
		remarks = append(remarks, remark)
	}
	return remarks
}

// Name returns the card's ICCSN, or its source if it has none.
func (c CardReport) Name() report.Message {
	if number := numberOf(c.ICCSN); !number.IsZero() {
		return number
	}
	return c.Source
}

func cardSection(cards []CardReport, groups []group) signoff.Section {
	numbers := make([][]int, len(cards))
	for i, g := range groups {
		for _, card := range g.cards {
			numbers[card] = append(numbers[card], i+1)
		}
	}
	s := signoff.Section{Title: report.Msg("Cards examined")}
	s.Header = []report.Message{report.Msg("Category"), paper.Plain("ICCSN"), paper.Plain("KVNR"), report.Msg("Result"), report.Msg("Finding no.")}
	for i, c := range cards {
		s.Rows = append(s.Rows, signoff.Row(c.Result, paper.Plain(c.Category), c.Name(), paper.Plain(c.KVNR), signoff.Word(c.Result), report.List(", ", numbers[i])))
	}
	return s
}

// namedInGroup is how many cards a finding names. More are counted, and their own lines have its number.
const namedInGroup = 3

func findingSection(cards []CardReport, groups []group) signoff.Section {
	s := signoff.Section{Title: report.Msg("Findings on the cards")}
	s.Header = []report.Message{report.Msg("No."), report.Msg("Rule"), report.Msg("Result"), report.Msg("Finding"), report.Msg("Concerns")}
	for i, g := range groups {
		concerned := report.Counted(len(g.cards), "card")
		if len(g.cards) <= namedInGroup {
			var names []report.Message
			for _, card := range g.cards {
				names = append(names, cards[card].Name())
			}
			concerned = report.List("\n", names)
		}
		rule := g.Name()
		if g.Requirement != "" {
			rule = report.Msg("%v\n%s", rule, g.Requirement)
		}
		s.Rows = append(s.Rows, signoff.Row(g.Result, report.Msg("%d", i+1), rule, signoff.Word(g.Result), g.Detail.Message, concerned))
	}
	return s
}
