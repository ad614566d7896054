package deliver

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/paper"
)

// note is the cover letter with the table of the cards.
func (d *delivery) note() paper.Document {
	body := []paper.Block{
		paper.Paragraph{Text: report.Msg("Dear Sir or Madam,")},
		paper.Paragraph{Text: report.Msg("Please find enclosed the following eGK test cards according to gemSpec_TK_FD. They are meant for tests only.")},
		paper.Facts{
			{Label: report.Msg("Insurer"), Value: d.issuers()},
			{Label: report.Msg("Set of test cards"), Value: d.setName()},
			{Label: report.Msg("Cards"), Value: d.count()},
			{Label: report.Msg("Generation"), Value: paper.Plain(strings.ToUpper(d.batch.Settings.Generation.String()))},
			{Label: report.Msg("Release"), Value: paper.Plain(d.batch.Print.Release)},
			{Label: report.Msg("Key derivation"), Value: d.variant()},
			{Label: report.Msg("Data as of"), Value: paper.Day(d.batch.Settings.Time)},
			{Label: report.Msg("Still missing"), Value: report.List("\n", d.openPoints())},
			{Label: report.Msg("Enclosures"), Value: report.List("\n", []report.Message{
				report.Msg("PIN letters (%s)", pinFile),
				report.Msg("Declaration of the key derivation (%s)", declarationFile),
				report.Msg("Expected updates (%s)", updatesFile),
				report.Msg("Delivery list (%s) and checksums (%s)", listFile, checksumsFile),
			})},
		},
		paper.Paragraph{Text: report.Msg("Yours faithfully,")},
		paper.Signature{},
		paper.Heading{Text: report.Msg("Cards")},
	}
	if len(d.physical()) < len(d.cards) {
		body = append(body, paper.Paragraph{Text: report.Msg("A virtual card exists only in the issuer's services, and is not in the parcel."), Small: true})
	}
	body = append(body, d.cardTable())
	if d.predecessors != nil {
		body = append(body, paper.Heading{Text: report.Msg("Cards that this delivery replaces")}, successionTable(d.predecessors))
	}
	if len(d.replaced) > 0 {
		replaced := slices.SortedFunc(maps.Values(d.replaced), func(a, b batch.Replacement) int { return cmp.Compare(a.ICCSN.String(), b.ICCSN.String()) })
		body = append(body, paper.Heading{Text: report.Msg("Replaced cards, whose successors are delivered separately")}, successionTable(replaced))
	}
	return d.letter(report.Msg("Delivery note"), body...)
}

func (d *delivery) setName() report.Message {
	if d.set == "provider" {
		return report.Msg("for insurers")
	}
	return paper.Plain(strings.ToUpper(d.set))
}

func (d *delivery) count() report.Message {
	physical := len(d.physical())
	if virtual := len(d.cards) - physical; virtual > 0 {
		return report.Msg("%v and %v", report.Counted(physical, "card"), report.Counted(virtual, "virtual card"))
	}
	return report.Counted(physical, "card")
}

func (d *delivery) cardTable() paper.Table {
	t := paper.Table{Header: []report.Message{
		report.Msg("No."), report.Msg("Category"), paper.Plain("ICCSN"), paper.Plain("KVNR"), report.Msg("Name"), report.Msg("Remark"),
	}}
	for i, c := range d.cards {
		var remarks []report.Message
		if c.Virtual {
			remarks = append(remarks, report.Msg("virtual"))
		}
		if c.locked {
			remarks = append(remarks, lockWord(true))
		}
		cells := plain(strconv.Itoa(i+1), c.Category, c.ICCSN.String(), string(c.KVNR), c.person.FullName())
		t.Rows = append(t.Rows, paper.Row{Cells: append(cells, report.List(", ", remarks))})
	}
	return t
}

func successionTable(replacements []batch.Replacement) paper.Table {
	reasons := map[batch.Reason]report.Message{batch.Spoiled: report.Msg("spoiled"), batch.Lost: report.Msg("lost"), batch.Expired: report.Msg("expired")}
	t := paper.Table{Header: []report.Message{report.Msg("Replaced card"), paper.Plain("KVNR"), report.Msg("Reason"), report.Msg("Successor"), paper.Plain("KVNR")}}
	for _, r := range replacements {
		old, successor := plain(r.ICCSN.String(), string(r.KVNR)), plain(r.Successor.String(), string(r.SuccessorKVNR))
		t.Rows = append(t.Rows, paper.Row{Cells: slices.Concat(old, []report.Message{reasons[r.Why]}, successor)})
	}
	return t
}

func plain(texts ...string) []report.Message {
	messages := make([]report.Message, len(texts))
	for i, text := range texts {
		messages[i] = paper.Plain(text)
	}
	return messages
}
