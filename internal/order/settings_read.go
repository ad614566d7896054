package order

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// The header of the sheet Einstellungen, which may be left out.
const (
	settingHeader = "Einstellung"
	valueHeader   = "Wert"
)

// given is a setting's value and the place where it stands: a row of a sheet,
// or none for a flag.
type given struct {
	sheet  string
	row    int
	column int
	cell   sheet.Cell
}

func (g given) fault(s *Setting, kind Kind, cause string) Fault {
	f := Fault{Sheet: g.sheet, Row: g.row, Column: s.flagName(), Value: shown(g.cell), Cause: cause, Kind: kind}
	if g.row > 0 {
		f.Letter = sheet.ColumnName(g.column)
	}
	return f
}

func (s *Setting) flagName() string { return "--" + s.Name }

// readSettings takes each setting from its flag, or else from the workbook.
func (o *Order) readSettings(flags Flags, found *Findings) error {
	o.Settings, o.flags, o.given = defaultSettings(), flags, map[*Setting]given{}
	if err := o.allowFolders(); err != nil {
		return err
	}
	if err := o.readSettingsSheet(found); err != nil {
		return err
	}
	for _, s := range settings {
		if flag := (sheet.Cell{Kind: sheet.Text, Text: *s.Flag(&flags)}); !blank(flag) {
			o.given[s] = given{cell: flag}
		}
		if g, ok := o.given[s]; ok {
			if err := s.apply(o, o.respellSetting(s, g, found)); err != nil {
				found.Add(g.fault(s, BadSetting, err.Error()))
			}
		}
	}
	o.can = o.commonCAN()
	return nil
}

// respellSetting transliterates the one setting that is text on the card, if that was asked for.
func (o *Order) respellSetting(s *Setting, g given, found *Findings) sheet.Cell {
	value, err := table.Text(g.cell)
	spelling, ok := respelling(value)
	if err != nil || !ok || s != issuerNameSetting || !o.flags.Transliterate {
		return g.cell
	}
	found.Warn(g.fault(s, Respelled, writtenAs(spelling)))
	return sheet.Cell{Kind: sheet.Text, Text: spelling}
}

func (s *Setting) apply(o *Order, in sheet.Cell) error {
	if in.Kind == sheet.Bool && s.Switch || in.Kind == sheet.Date && s == timeSetting {
		in.Kind = sheet.Text
	}
	read := s.read
	if read == nil {
		read = table.Text
	}
	value, err := read(in)
	if err != nil {
		return err
	}
	return s.set(&o.Settings, value)
}

// readSettingsSheet reads names from the first column that has one, and values
// from the next.
func (o *Order) readSettingsSheet(found *Findings) error {
	name, ok := findSheet(o.book, settingsSheet)
	if !ok {
		return nil
	}
	names, err := o.settingsColumn(name)
	if err != nil {
		return err
	}
	for line, err := range o.book.Rows(name) {
		if err != nil {
			return err
		}
		if value := line.Cell(names + 1); !blank(value) {
			o.noteSetting(line.Cell(names), given{name, line.Number, names + 1, value}, found)
		}
	}
	return nil
}

func (o *Order) settingsColumn(name string) (int, error) {
	for line, err := range o.book.Rows(name) {
		first := slices.IndexFunc(line.Cells, func(c sheet.Cell) bool { return !blank(c) })
		if err != nil || first >= 0 && settingNamed(line.Cells[first].Text) != nil {
			return first, err
		}
	}
	return 0, nil
}

func (o *Order) noteSetting(key sheet.Cell, g given, found *Findings) {
	s := settingNamed(key.Text)
	first, twice := o.given[s]
	switch {
	case twice:
		found.Add(g.fault(s, BadSetting, fmt.Sprintf("row %d has this setting too: remove one of them", first.row)))
	case s != nil:
		o.given[s] = g
	case fold(g.cell.Text) != fold(valueHeader) && fold(g.cell.Text) != "value":
		var names []string
		for _, s := range settings {
			names = append(names, s.Name)
		}
		found.Add(Fault{
			Sheet: g.sheet, Row: g.row, Letter: sheet.ColumnName(g.column - 1), Value: shown(key), Kind: BadSetting,
			Cause: "the cell must name a setting: " + strings.Join(names, ", "),
		})
	}
}

func settingNamed(name string) *Setting {
	for _, s := range append(slices.Clip(settings), registeredInSetting) {
		if fold(s.Name) == fold(name) {
			return s
		}
	}
	return nil
}

// missing is the fault of a row that has nothing in a column and no setting to
// take it from.
func (o *Order) missing(s *Setting, row int, c *Column) Fault {
	f := o.fault(row, c, MissingSetting, "", "the row has no "+c.Name+": give "+s.flagName()+", or put it on the sheet "+settingsSheet)
	f.Column = s.flagName()
	return f
}

// exhausted is the fault of a setting whose range has no number left for a row.
func (o *Order) exhausted(s *Setting, row int, err error, advice string) Fault {
	return o.given[s].fault(s, Exhausted, fmt.Sprintf("the range runs out at row %d (%v): %s", row, err, advice))
}
