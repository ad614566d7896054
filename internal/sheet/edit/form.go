package edit

import (
	"fmt"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// AddForm adds a sheet as a [sheet.Writer] begins it: with a bold and frozen
// header, and with columns of text that have their hints and lists.
func (b *Book) AddForm(name string, columns []sheet.Column, hints *report.Wording) *Sheet {
	all := b.loadStyles()
	content, err := sheet.EmptySheet(columns, all.textFormat(0), hints)
	if err != nil {
		b.fail(err)
	}
	s := b.addSheet(name, content)
	bold := all.textFormat(indexOf(all.fonts, all.fonts.newChild(`<font><b/><sz val="11"/><name val="Calibri"/></font>`)))
	for i, c := range columns {
		at := Cell{Row: 1, Column: i}
		s.Set(at, c.Header)
		s.cell(at).setNumber("s", bold)
		if c.Required {
			s.SetFill(at, sheet.RequiredColour)
		}
	}
	return s
}

// textFormat returns the index of the format for text in a font. Number format 49 is text.
func (all *styles) textFormat(font int) int {
	const format = `<xf numFmtId="49" fontId="%d" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`
	return indexOf(all.formats, all.formats.newChild(fmt.Sprintf(format, font)))
}

// CopyFormat gives a cell the format of another, as a new header has that of its neighbour.
func (s *Sheet) CopyFormat(from, to Cell) {
	if format := s.cell(from).number("s"); format != 0 {
		s.cell(to).setNumber("s", format)
	}
}
