package order

import (
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout"
)

// The header of the sheet Einstellungen, which may be left out.
const (
	settingHeader = "Einstellung"
	valueHeader   = "Wert"
)

// given is a setting's value and the place where it stands: a row of a sheet,
// or none for an option.
type given struct {
	sheet  string
	row    int
	column int
	cell   sheet.Cell
}

func (g given) fault(s *Setting, kind report.FaultKind, cause error) report.Fault {
	f := report.Fault{Sheet: g.sheet, Row: g.row, Column: s.Option, Value: table.Shown(g.cell), Cause: report.Of(cause), Kind: kind}
	if g.row > 0 {
		f.Letter = sheet.ColumnName(g.column)
	}
	return f
}

// terms are the settings that hold for an order.
type terms struct {
	batch.Settings
	// can is six digits, auto, or empty.
	can           string
	transliterate bool
	given         map[*Setting]given
	outfit        Outfit
	// folders are zero if the paths in cells are not to be looked up.
	folders Folders
}

func defaultTerms() *terms {
	now := time.Now().UTC().Truncate(time.Second)
	return &terms{Settings: batch.Settings{FirstSerial: 1, Generation: layout.G21, Time: now}, given: map[*Setting]given{}}
}

// readTerms takes each setting from the options, or else from the workbook.
func readTerms(book *sheet.Book, options Options, folders Folders, found *Findings) (*terms, error) {
	t := defaultTerms()
	t.folders = folders
	if err := t.readSheet(book, found); err != nil {
		return nil, err
	}
	t.apply(options, found)
	return t, nil
}

// apply lets the options overrule what is given, and reads the values.
func (t *terms) apply(options Options, found *Findings) {
	t.transliterate = options.Transliterate
	for _, s := range settings {
		if cell := (sheet.Cell{Kind: sheet.Text, Text: *s.Text(&options)}); !table.Blank(cell) {
			t.given[s] = given{cell: cell}
		}
		g, ok := t.given[s]
		if !ok {
			continue
		}
		value, err := s.value(g.cell)
		// The insurer's name is the only setting that is text on the card.
		if spelling, ok := respelling(value); ok && t.transliterate && s == issuerNameSetting {
			found.Warn(g.fault(s, Respelled, writtenAs(spelling)))
			value = spelling
		}
		if err == nil {
			err = s.set(t, value)
		}
		if err != nil {
			found.Add(g.fault(s, BadSetting, err))
		}
	}
}

func (s *Setting) value(in sheet.Cell) (string, error) {
	if in.Kind == sheet.Bool && s.Switch || in.Kind == sheet.Date && s == timeSetting {
		in.Kind = sheet.Text
	}
	switch {
	case s.IsPath() && in.Kind == sheet.Text: // cleaned, it could be another file's name
		return strings.TrimSpace(in.Text), nil
	case s.Lines:
		text, err := table.Text(in)
		return tidyLines(text), err
	case s.read == nil:
		return table.Text(in)
	}
	return s.read(in)
}

// readSheet reads names from the first column that has one, and values
// from the next.
func (t *terms) readSheet(book *sheet.Book, found *Findings) error {
	name, ok := findSheet(book, settingsSheet)
	if !ok {
		return nil
	}
	names, err := settingsColumn(book, name)
	if err != nil {
		return err
	}
	var key sheet.Cell
	for line, err := range book.Rows(name) {
		if err != nil {
			return err
		}
		// An address goes on in the rows below it that have no name.
		if above := settingNamed(key.Text); !table.Blank(line.Cell(names)) || above == nil || !above.Lines {
			key = line.Cell(names)
		}
		if value := line.Cell(names + 1); !table.Blank(value) {
			t.noteSetting(key, given{name, line.Number, names + 1, value}, found)
		}
	}
	return nil
}

func settingsColumn(book *sheet.Book, name string) (int, error) {
	for line, err := range book.Rows(name) {
		first := slices.IndexFunc(line.Cells, func(c sheet.Cell) bool { return !table.Blank(c) })
		if err != nil || first >= 0 && settingNamed(line.Cells[first].Text) != nil {
			return first, err
		}
	}
	return 0, nil
}

func (t *terms) noteSetting(key sheet.Cell, g given, found *Findings) {
	s := settingNamed(key.Text)
	first, twice := t.given[s]
	switch {
	case twice && s.Lines:
		if _, err := s.value(g.cell); err != nil {
			found.Add(g.fault(s, BadSetting, err))
			return
		}
		first.cell = sheet.Cell{Kind: sheet.Text, Text: first.cell.Text + "\n" + g.cell.Text}
		t.given[s] = first
	case twice:
		found.Add(g.fault(s, BadSetting, report.Msg("row %d has this setting too", first.row).Advise("remove one of them")))
	case s != nil:
		t.given[s] = g
	case table.Fold(g.cell.Text) != table.Fold(valueHeader) && table.Fold(g.cell.Text) != "value":
		var names []string
		for _, s := range settings {
			names = append(names, s.Name)
		}
		found.Add(report.Fault{
			Sheet: g.sheet, Row: g.row, Letter: sheet.ColumnName(g.column - 1), Value: table.Shown(key), Kind: BadSetting,
			Cause: report.Msg("the cell must name a setting: %s", report.List(", ", names)),
		})
	}
}

func settingNamed(name string) *Setting {
	folded := table.Fold(name)
	matches := func(known string) bool { return table.Fold(known) == folded }
	for _, s := range append(slices.Clip(settings), registeredInSetting) {
		if matches(s.Name) || slices.ContainsFunc(s.OtherNames, matches) {
			return s
		}
	}
	return nil
}

// missing is the fault of a row that has nothing in a column and no setting to
// take it from.
func (h *header) missing(s *Setting, row int, c *Column) report.Fault {
	f := h.fault(row, c, MissingSetting, "", report.Msg("the row has no %s", c.Name).Advise("give %s, or put it on the sheet %s", s.Option, settingsSheet))
	f.Column = s.Option
	return f
}
