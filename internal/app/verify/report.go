package verify

import (
	"cmp"
	"io"
	"slices"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/signoff"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// A Report is the judgement of a delivery.
type Report struct {
	Set string `json:"set"`
	// Year is that for which the dates were judged, or 0.
	Year int `json:"year,omitempty"`
	// Result is Fail if any rule fails, for the set or for a card. Otherwise it
	// is Incomplete if a card lacks certificates, and else Pass.
	Result  report.Verdict `json:"result"`
	Missing []string       `json:"missing"`
	// MissingCards are on the delivery list, and were not seen.
	MissingCards []iccsn.ICCSN `json:"missing_cards,omitempty"`
	Findings     Findings      `json:"findings"`
	Cards        []CardReport  `json:"cards"`
	// NotChecked names what Result does not cover.
	NotChecked []report.Message `json:"not_checked"`
	// Grid has the places of the set, with the verdicts of Cards.
	Grid []Place `json:"-"`

	paper   signoff.Report
	wording *report.Wording
}

// A CardReport is the part of a [Report] that is about one card.
type CardReport struct {
	// Source is the file, or the place in the stack.
	Source   report.Message `json:"source"`
	ICCSN    iccsn.ICCSN    `json:"iccsn,omitzero"`
	KVNR     string         `json:"kvnr"`
	Category string         `json:"category"`
	// Result is Fail, Incomplete or Pass, as that of the [Report].
	Result   report.Verdict `json:"result"`
	Findings Findings       `json:"findings"`
}

// judge applies the rules to the cards that have been added, and lists them by category.
func (d *delivery) judge() *Report {
	set := d.setting()
	r := &Report{Set: d.name, Year: set.year, Missing: append([]string{}, d.gaps().missing...), Cards: []CardReport{}}
	unseen, _ := d.absent()
	for _, card := range unseen {
		r.MissingCards = append(r.MissingCards, card.ICCSN)
	}
	for _, rule := range setRules {
		if rule.name == listComplete && d.list == nil {
			continue
		}
		if rule.requirement == ofEachSet {
			rule.requirement = setRequirements[d.name]
		}
		r.Findings = append(r.Findings, Finding{rule.name, rule.requirement, rule.check(d)})
	}
	r.Result = r.Findings.Verdict()

	for i, c := range d.cards {
		c.set, c.now = set, d.now
		found := c.judge()
		d.cards[i].result = found.Verdict()
		r.Cards = append(r.Cards, CardReport{c.source, c.number, c.kvnr, c.code(), found.Verdict(), found})
		r.Result = max(r.Result, found.Verdict())
	}
	r.NotChecked, r.Grid = d.unchecked(r.Cards), d.grid()
	slices.SortStableFunc(r.Cards, func(a, b CardReport) int { return cmp.Compare(a.Category, b.Category) })
	return r
}

// In returns the report in a front end's wording.
func (r Report) In(w *report.Wording) Report {
	r.Findings, r.Cards, r.wording = report.AllIn(w, r.Findings), report.AllIn(w, r.Cards), w
	r.NotChecked = report.AllIn(w, r.NotChecked)
	return r
}

// In returns the card's part in a front end's wording.
func (c CardReport) In(w *report.Wording) CardReport {
	c.Source, c.Findings = c.Source.In(w), report.AllIn(w, c.Findings)
	return c
}

// Summary says in one line whether the set can be accepted, and what was not checked.
func (r Report) Summary() report.Message {
	return report.Msg("Set %s: %v. %s", r.Set, r.Result, r.grounds())
}

func (r Report) grounds() report.Message {
	parts := r.tally()
	if len(r.NotChecked) > 0 {
		parts = append(parts, report.Msg("Not checked: %s.", report.List("; ", r.NotChecked)))
	}
	return report.List(" ", parts)
}

// tally counts the cards, in a sentence or two.
func (r Report) tally() []report.Message {
	failed, incomplete := 0, 0
	for _, c := range r.Cards {
		if c.Result == report.Fail {
			failed++
		}
		if c.Findings.rules(report.Incomplete) != nil {
			incomplete++
		}
	}
	parts := []report.Message{report.Msg("Cards: %d read, %d faulty, %d to go.", len(r.Cards), failed, max(len(r.Missing), len(r.MissingCards)))}
	if incomplete > 0 {
		parts = append(parts, report.Msg("Certificates are missing on %s.", report.Counted(incomplete, "card")))
	}
	return parts
}

type line []string

func (l line) Cells() []string { return l }

var lineHeader = append([]string{"category", "iccsn", "kvnr"}, Header...)

func (c CardReport) line(f Finding) line {
	number := c.Source.String()
	if c.ICCSN != (iccsn.ICCSN{}) {
		number = c.ICCSN.String()
	}
	return append(line{c.Category, number, c.KVNR}, f.Cells()...)
}

// overview has the verdict, the rules of the set, and for each card a summary, its notes and its fails.
func (r Report) overview() (lines []line) {
	lines = append(lines, CardReport{}.line(Finding{Rule: "set", Outcome: because(r.Result, r.grounds())}.In(r.wording)))
	for _, f := range r.Findings {
		lines = append(lines, CardReport{}.line(f))
	}
	for _, c := range r.Cards {
		lines = append(lines, c.line(Finding{Rule: "card", Outcome: because(c.Result, c.Findings.Summary())}.In(r.wording)))
		for _, f := range c.Findings {
			if f.Result == report.Note || f.Result == report.Fail {
				lines = append(lines, c.line(f))
			}
		}
	}
	return lines
}

// Write prints the report: as JSON all of it, and otherwise the overview.
func (r Report) Write(w io.Writer, format report.Format) error {
	if format == report.JSON {
		return report.WriteJSON(w, r)
	}
	return report.WriteIn(w, r.wording, format, lineHeader, report.Each(r.overview()))
}

// addSheets writes a sheet with the overview, and one with every rule of every
// card, which is too long to print. The book keeps its first error for Close.
func (r Report) addSheets(book *sheet.Writer, page sheet.Page) {
	var all []line
	for _, c := range r.Cards {
		for _, f := range c.Findings {
			all = append(all, c.line(f))
		}
	}
	var columns []sheet.Column
	for i, width := range []float64{10, 23, 13, 19, 25, 13, 65} {
		columns = append(columns, sheet.Column{Header: lineHeader[i], Width: width})
	}
	add := func(name string, lines []line) {
		_ = book.PrintedSheet(name, columns, page)
		for _, l := range lines {
			for i, cell := range l {
				l[i] = report.Printable(cell)
			}
			_ = book.Row(l)
		}
	}
	add("Report", r.overview())
	page.Skip = true
	add("Rules", all)
}
