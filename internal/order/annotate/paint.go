package annotate

import (
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/report"
)

// The marks are known by their colours, which are in no spreadsheet's palette.
const (
	faultColour   = "FFA8A9"
	warningColour = "FFE58B"
	rgbDigits     = len("RRGGBB")
)

// A painter changes the fill of cells and nothing else. It copies a cell's format
// record, because a way through [excelize.Style] loses some number formats, and
// those decide what is a date.
type painter struct {
	book    *excelize.File
	painted map[painted]int
}

// painted is a style with another fill.
type painted struct {
	style  int
	colour string
}

func newPainter(book *excelize.File) *painter {
	return &painter{book, map[painted]int{}}
}

// colourOf returns the colour of a cell's fill as RRGGBB, or "".
func (p *painter) colourOf(at place) (string, error) {
	style, err := p.book.GetCellStyle(at.sheet, at.cell)
	if err != nil {
		return "", err
	}
	return p.colourOfStyle(style), nil
}

// colourOfStyle does without GetStyle, which gives no colours in a workbook without a theme.
func (p *painter) colourOfStyle(id int) string {
	records, fills := p.book.Styles.CellXfs.Xf, p.book.Styles.Fills.Fill
	if uint(id) >= uint(len(records)) || records[id].FillID == nil || uint(*records[id].FillID) >= uint(len(fills)) {
		return ""
	}
	fill := fills[*records[id].FillID].PatternFill
	if fill == nil || fill.PatternType != "solid" || fill.FgColor == nil {
		return ""
	}
	c := fill.FgColor
	base := p.book.GetBaseColor(c.RGB, max(c.Indexed, 0), c.Theme)
	if len(base) < rgbDigits {
		return ""
	}
	return excelize.ThemeColor(base[len(base)-rgbDigits:], c.Tint)[len("FF"):]
}

func (p *painter) fill(at place, colour string) error {
	style, err := p.book.GetCellStyle(at.sheet, at.cell)
	if err != nil {
		return err
	}
	key := painted{style, colour}
	if _, ok := p.painted[key]; !ok {
		if p.painted[key], err = p.addStyle(key); err != nil {
			return err
		}
	}
	return p.book.SetCellStyle(at.sheet, at.cell, at.cell, p.painted[key])
}

func (p *painter) addStyle(want painted) (int, error) {
	filled, err := p.book.NewStyle(&excelize.Style{Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{want.colour}}})
	if err != nil {
		return 0, err
	}
	records := p.book.Styles.CellXfs
	if uint(want.style) >= uint(len(records.Xf)) {
		return 0, report.Errorf("the workbook is damaged: there is no style %d", want.style)
	}
	record := records.Xf[want.style]
	record.FillID, record.ApplyFill = records.Xf[filled].FillID, new(true)
	records.Xf = append(records.Xf, record)
	records.Count = len(records.Xf)
	return records.Count - 1, nil
}

// wipe takes the fill from every style with one of the colours, and so from
// every cell to which a user has moved or copied it.
func (p *painter) wipe(colours ...string) error {
	if err := p.ensureStyles(); err != nil {
		return err
	}
	records := p.book.Styles.CellXfs.Xf
	for id := range records {
		if slices.Contains(colours, p.colourOfStyle(id)) {
			records[id].FillID = new(0)
		}
	}
	return nil
}

// ensureStyles gives the default styles to a workbook that a program wrote without any.
func (p *painter) ensureStyles() error {
	if s := p.book.Styles; s != nil && s.CellXfs != nil && s.Fonts != nil && s.Fills != nil {
		return nil
	}
	blank := excelize.NewFile()
	p.book.Styles = blank.Styles
	return blank.Close()
}
