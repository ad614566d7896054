package deliver

import (
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/paper"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// pinLetters has a page for each card that is not virtual. They have no
// address, since the people on the cards do not exist.
func (d *delivery) pinLetters() paper.Document {
	var body []paper.Block
	for _, c := range d.physical() {
		if body != nil {
			body = append(body, paper.NewLetter{})
		}
		body = append(body, c.pinLetter()...)
	}
	if body == nil {
		body = append(body, paper.Paragraph{Text: report.Msg("All cards of this delivery are virtual, so there are no PIN letters.")})
	}
	return d.document(report.Msg("PIN letter for an eGK test card"), body...)
}

func (c *card) pinLetter() []paper.Block {
	can, canUse := paper.Plain(c.can), report.Msg("The CAN opens the contactless interface. It is also printed on the card.")
	if c.can == "" {
		can, canUse = paper.Plain(absent), report.Msg("The issuer has set no CAN for this card.")
	}
	return []paper.Block{
		paper.Facts{
			{Label: report.Msg("Name"), Value: paper.Plain(c.person.FullName())},
			{Label: paper.Plain("KVNR"), Value: paper.Plain(string(c.KVNR))},
			{Label: paper.Plain("ICCSN"), Value: paper.Plain(c.ICCSN.String())},
			{Label: report.Msg("Insurer"), Value: paper.Plain(c.person.Get(vsd.KostentraegerName))},
			{Label: report.Msg("Category"), Value: c.categoryName()},
		},
		paper.Facts{
			{Label: paper.Plain("PIN"), Value: paper.Plain(layout.TestPIN), Large: true},
			{Label: paper.Plain("PUK"), Value: paper.Plain(layout.TestPUK), Large: true},
			{Label: paper.Plain("CAN"), Value: can, Large: true},
		},
		paper.Items{
			report.Msg("The PIN is that of PIN.CH. Three wrong entries in a row block it."),
			report.Msg("The PUK unblocks the PIN."),
			canUse,
		},
		paper.Paragraph{Small: true, Text: report.Msg("All test cards have this PIN and this PUK (Card-G2-A_3536, Card-G2-A_3537). A test card is no proof of insurance.")},
	}
}

func (c *card) categoryName() report.Message {
	if c.category == nil {
		return report.Message{}
	}
	return report.Msg("%s %s", c.Category, c.category.Name())
}
