package deliver

import (
	"cmp"
	"slices"

	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/paper"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// absent stands for a value that a card does not have.
const absent = "–"

// A Change is what an update does to one element, or to the lock.
type Change struct{ Element, Before, After report.Message }

// Changes returns what an update changes, with the values as the card stores them.
func Changes(before, after *vsd.Data, lock catalog.Lock) (all []Change) {
	for _, e := range vsd.Elements() {
		if from, to := before.Get(e), after.Get(e); from != to {
			all = append(all, Change{paper.Plain(e.String()), paper.Plain(cmp.Or(from, absent)), paper.Plain(cmp.Or(to, absent))})
		}
	}
	if lock.Before != lock.After {
		all = append(all, Change{paper.Plain(layout.DFHCA.String()), lockWord(lock.Before), lockWord(lock.After)})
	}
	return all
}

func lockWord(locked bool) report.Message {
	return report.Msg("%s", catalog.LockWord(locked))
}

// updates says what a lab finds on each card before and after its update.
func (d *delivery) updates() paper.Document {
	title := report.Msg("Expected updates")
	cards := slices.DeleteFunc(slices.Clone(d.cards), func(c *card) bool { return c.category == nil })
	if len(cards) == 0 {
		return d.document(title, paper.Paragraph{Text: report.Msg("No card of this delivery has a test category, so no update is expected.")})
	}
	slices.SortStableFunc(cards, func(a, b *card) int { return cmp.Compare(a.Category, b.Category) })
	document := d.document(title,
		paper.Paragraph{Text: report.Msg("Each card is delivered in the state that its test category prescribes (gemSpec_TK_FD, Annex C). "+
			"Its update changes only the values that are named here. The dates are those for tests in %d.", d.year())},
		paper.Heading{Text: report.Msg("Values of each card")},
		paper.Paragraph{Small: true, Text: report.Msg("Values are shown as the card stores them. %s stands for an element that is absent.", absent)},
		valueTable(cards),
		paper.Heading{Text: report.Msg("Test categories")},
		d.categoryTable(cards),
	)
	document.Landscape = true
	return document
}

func valueTable(cards []*card) paper.Table {
	t := paper.Table{Header: []report.Message{
		report.Msg("Category"), paper.Plain("ICCSN"), paper.Plain("KVNR"), report.Msg("Element"), report.Msg("Before"), report.Msg("After"),
	}}
	for _, c := range cards {
		changes := c.changes
		if changes == nil {
			changes = []Change{{Element: report.Msg("no update")}}
		}
		for _, change := range changes {
			t.Rows = append(t.Rows, paper.Row{Cells: append(plain(c.Category, c.ICCSN.String(), string(c.KVNR)), change.Element, change.Before, change.After)})
		}
	}
	return t
}

// categoryTable takes the cards sorted by category.
func (d *delivery) categoryTable(cards []*card) paper.Table {
	t := paper.Table{Header: []report.Message{report.Msg("Category"), report.Msg("Test case"), report.Msg("Before"), report.Msg("After")}}
	for i, c := range cards {
		if i > 0 && cards[i-1].category == c.category {
			continue
		}
		summary := c.category.Summary(d.year()).In(d.Wording)
		after := paper.Plain(summary.After)
		if summary.After == "" {
			after = report.Msg("no update")
		}
		t.Rows = append(t.Rows, paper.Row{Cells: []report.Message{paper.Plain(c.Category), c.category.Name(), paper.Plain(summary.Before), after}})
	}
	return t
}
