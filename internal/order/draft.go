package order

import (
	"cmp"
	"encoding/csv"
	"io"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/order/profile"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// A Draft writes a new order with every column.
type Draft struct {
	// Profiles, if there are any by the time of Close, give a workbook the profile sheets.
	Profiles []*profile.Profile

	cells []string
	row   func([]string) error
	close func() error
}

// NewDraft starts a workbook with hints and drop-down lists. Its sheet
// Einstellungen has a row for every setting, with a value only where the options have one.
func NewDraft(w io.Writer, options Options, hints *report.Wording) (*Draft, error) {
	out := sheet.NewWriter(w)
	out.Wording = hints
	header := make([]sheet.Column, len(columns))
	for i, c := range columns {
		header[i] = sheet.Column{Header: c.Name, Width: c.width(), Required: c.Required(), Help: c.help(hints)}
	}
	d := &Draft{cells: make([]string, len(columns)), row: out.Row}
	d.close = func() error {
		return cmp.Or(writeSettingsForm(out, options), writeProfileForms(out, d.Profiles), writeCodes(out), out.Close())
	}
	return d, out.Sheet(CardsSheet, header)
}

// NewCSVDraft starts a CSV file, which has no place for settings. German Excel
// needs the byte order mark to see UTF-8, and semicolons to see columns.
func NewCSVDraft(w io.Writer) (*Draft, error) {
	if _, err := io.WriteString(w, "\uFEFF"); err != nil {
		return nil, err
	}
	out := csv.NewWriter(w)
	out.Comma, out.UseCRLF = ';', true
	d := &Draft{row: func(cells []string) error { return out.Write(report.Defuse(cells)) }}
	d.close = func() error {
		out.Flush()
		return out.Error()
	}
	for _, c := range columns {
		d.cells = append(d.cells, c.Name)
	}
	return d, d.row(d.cells)
}

// Add writes a card's row.
func (d *Draft) Add(row *Row) error {
	for i, c := range columns {
		d.cells[i] = c.get(row)
	}
	return d.row(d.cells)
}

// Close ends the order. It does not close the underlying writer.
func (d *Draft) Close() error { return d.close() }

// width returns a column's width in a workbook.
func (c *Column) width() float64 {
	if c == iccsnColumn {
		return wideColumn
	}
	if c == nfdColumn || c == dpeColumn {
		return float64(len("Karte-0123456789") + 2)
	}
	return float64(max(narrowColumn, len(c.Name)+4))
}

// Check judges the settings that are given, for an order with or without categories.
func (o Options) Check(categorised bool) Findings {
	var found Findings
	t := defaultTerms()
	t.apply(o, &found)
	for _, s := range settings {
		if g, ok := t.given[s]; ok && s.IsPath() && !s.Removed(g.cell.Text) {
			if err := o.Confine(g.cell.Text); err != nil {
				found.Add(g.fault(s, BadSetting, err))
			}
		}
	}
	if categorised {
		t.checkRange(&found)
	}
	return found
}

// Missing returns the required settings that are not given.
func (o Options) Missing() []*Setting {
	return slices.DeleteFunc(slices.Clone(settings), func(s *Setting) bool {
		return !s.Required || strings.TrimSpace(*s.Text(&o)) != ""
	})
}
