package paper

import (
	"cmp"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
)

// cellPadding is kept free on both sides of a cell's text.
const cellPadding = 1.2

func (t Table) layOut(p *pages) {
	widths := t.widths(p)
	row := func(texts []report.Message, st style, ground colour) band {
		b := band{padding: 0.55, decorate: func(y, height float64) {
			if ground != white {
				p.fill(area{marginLeft, y, p.width, height, ground})
			}
			p.rule(y + height - hairline)
		}}
		x := marginLeft
		for i, text := range texts {
			b.cells = append(b.cells, p.cell(p.text(text), st, x+cellPadding, widths[i]-2*cellPadding))
			x += widths[i]
		}
		return b
	}
	header := row(t.Header, headerStyle, tints[Neutral])
	if len(t.Rows) == 0 {
		p.add(header)
	}
	for i, r := range t.Rows {
		ground := white
		if r.Tone != Neutral {
			ground = tints[r.Tone]
		}
		b := row(r.Cells, cellStyle, ground)
		if i == 0 {
			p.keepTogether(header.height() + min(b.height(), p.bottom/3))
			p.add(header)
		}
		b.header = &header
		p.add(b)
	}
	p.y += gap
}

// widths gives each column the room for its longest word, then for its longest
// line, then for its header in one line, and shares out what is left.
func (t Table) widths(p *pages) []float64 {
	count := len(t.Header)
	for _, r := range t.Rows {
		count = max(count, len(r.Cells))
	}
	words, lines, headers := make([]float64, count), make([]float64, count), make([]float64, count)
	measure := func(texts []report.Message, st style, lines []float64) {
		for i, text := range texts {
			word, line := p.extent(p.text(text), st)
			words[i] = max(words[i], word+2*cellPadding)
			lines[i] = max(lines[i], line+2*cellPadding)
		}
	}
	measure(t.Header, headerStyle, headers)
	for _, r := range t.Rows {
		measure(r.Cells, cellStyle, lines)
	}
	// A word that is longer than an ICCSN by far must not take the others' room.
	const longWord = 45
	for i := range words {
		words[i] = min(words[i], longWord)
	}
	widths, left := make([]float64, count), p.width
	for _, wishes := range [][]float64{words, lines, headers, slices.Repeat([]float64{p.width}, count)} {
		left = widen(widths, wishes, left)
	}
	return widths
}

// widen gives each column an equal share of the room, but no more than it wishes.
// It returns the room that is left.
func widen(widths, wishes []float64, room float64) float64 {
	lack := func(i int) float64 { return max(0, wishes[i]-widths[i]) }
	order := make([]int, len(widths))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(lack(a), lack(b)) })
	for served, i := range order {
		share := min(lack(i), room/float64(len(order)-served))
		widths[i] += share
		room -= share
	}
	return room
}
