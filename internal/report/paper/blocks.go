package paper

import (
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

var (
	inks  = map[Tone]colour{Neutral: grey, Good: {20, 110, 50}, Doubtful: {165, 105, 0}, Bad: {175, 25, 25}}
	tints = map[Tone]colour{Neutral: {238, 238, 238}, Good: {228, 244, 231}, Doubtful: {255, 244, 214}, Bad: {252, 228, 228}}
)

func (PageBreak) layOut(p *pages) { p.newPage() }

func (NewLetter) layOut(p *pages) {
	d := p.document
	p.newPage()
	p.last.hasLetterhead = true
	name, address, _ := strings.Cut(strings.TrimSpace(d.Sender), "\n")
	if name != "" || d.Logo != nil {
		width := p.width - logoFrame.W - gap
		p.addText(name, headingStyle, width)
		p.addText(address, smallStyle, width)
		p.y = max(p.y, marginTop+p.logo.Size.H) + 2
		p.rule(p.y)
		p.y += 2 * gap
	}
	if d.Recipient != "" {
		p.y = max(p.y, windowTop)
		p.addText(d.Recipient, bodyStyle, windowWidth)
		p.y = max(p.y+gap, windowBottom)
	}
	const dateWidth = 25
	title := band{cells: []cell{p.cell(p.text(d.Title), titleStyle, marginLeft, p.width-dateWidth)}}
	p.keepTogether(title.height())
	if !d.Date.IsZero() {
		p.put(p.flushRight(p.text(Day(d.Date)), bodyStyle), p.y+(titleStyle.size-bodyStyle.size)*point)
	}
	p.add(title)
	p.y += gap
}

func (h Heading) layOut(p *pages) {
	const following = 25
	if p.y > marginTop {
		p.y += gap / 2
	}
	heading := band{cells: []cell{p.cell(p.text(h.Text), headingStyle, marginLeft, p.width)}}
	p.keepTogether(heading.height() + following)
	p.add(heading)
	p.y += gap / 2
}

func (t Paragraph) layOut(p *pages) {
	text, st := p.text(t.Text), bodyStyle
	if text == "" {
		return
	}
	if t.Small {
		st = smallStyle
	}
	p.addText(text, st, p.width)
	p.y += gap
}

func (items Items) layOut(p *pages) {
	const indent = 5
	for _, item := range items {
		p.add(band{padding: 0.4, cells: []cell{
			p.cell("•", bodyStyle, marginLeft, indent),
			p.cell(p.text(item), bodyStyle, marginLeft+indent, p.width-indent),
		}})
	}
	p.y += gap
}

func (facts Facts) layOut(p *pages) {
	labelWidth := p.width / 5
	for _, fact := range facts {
		_, width := p.extent(p.text(fact.Label), labelStyle)
		labelWidth = min(max(labelWidth, width), p.width/3)
	}
	for _, fact := range facts {
		value := p.text(fact.Value)
		if value == "" {
			continue
		}
		labels, values, padding := labelStyle, bodyStyle, 0.4
		if fact.Large {
			labels.size, values, padding = largeStyle.size, largeStyle, 1.5
		}
		p.add(band{padding: padding, cells: []cell{
			p.cell(p.text(fact.Label), labels, marginLeft, labelWidth),
			p.cell(value, values, marginLeft+labelWidth+gap, p.width-labelWidth-gap),
		}})
	}
	p.y += gap
}

func (v Verdict) layOut(p *pages) {
	const bar, indent = 1.5, 5
	part := func(m report.Message, st style) band {
		return band{
			cells:   []cell{p.cell(p.text(m), st, marginLeft+indent, p.width-2*indent)},
			padding: 1.5,
			decorate: func(y, height float64) {
				p.fill(area{marginLeft, y, p.width, height, tints[v.Tone]})
				p.fill(area{marginLeft, y, bar, height, inks[v.Tone]})
			},
		}
	}
	text, detail := part(v.Text, style{bold, largeStyle.size, inks[v.Tone]}), part(v.Detail, bodyStyle)
	p.keepTogether(text.height() + detail.height())
	p.add(text)
	if !v.Detail.IsZero() {
		p.add(detail)
	}
	p.y += gap
}

func (s Signature) layOut(p *pages) {
	const room, between = 13, 10
	left := min(60, p.width/3)
	x, right := marginLeft+left+between, min(100, p.width-left-between)
	captions := band{padding: 1, cells: []cell{
		p.cell(p.text(report.Msg("Place, date")), smallStyle, marginLeft, left),
		p.cell(p.text(report.Msg("Signature"))+"\n"+s.Name, smallStyle, x, right),
	}}
	p.keepTogether(room + captions.height())
	p.y += room
	p.fill(area{marginLeft, p.y, left, hairline, black})
	p.fill(area{x, p.y, right, hairline, black})
	p.add(captions)
	p.y += gap
}
