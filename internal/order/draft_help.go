package order

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/order/catalog"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// codesSheet explains the drop-down lists of a draft. It is never read.
const codesSheet = "Codes"

// Required reports whether a row without a category must fill the column,
// because neither a setting nor a default does.
func (c *Column) Required() bool {
	e, ok := c.Element()
	if !ok || !e.Required() || slices.Contains([]vsd.Element{vsd.KVNR, vsd.IK, vsd.KostentraegerName}, e) {
		return false
	}
	var defaults vsd.Data
	new(terms).addDefaults(&defaults)
	return defaults.Get(e) == ""
}

// Codes returns the column's values, if they can be listed.
func (c *Column) Codes() []vsd.Code {
	if e, ok := c.Element(); ok {
		return e.Codes()
	}
	var codes []vsd.Code
	if c == categoryColumn {
		for _, category := range catalog.All() {
			codes = append(codes, vsd.Code{Value: category.Code, Meaning: category.Title})
		}
	}
	return codes
}

// help explains the codes in the hint itself where they fit.
func (c *Column) help(w *report.Wording) sheet.Help {
	help := sheet.Help{Hint: w.Say(report.Phrase(c.Hint)) + "." + w.Text(c.form())}
	if c.Required() {
		help.Hint = w.Say("Required. ") + help.Hint
	}
	meanings := ""
	for _, code := range c.Codes() {
		help.Choices = append(help.Choices, code.Value)
		meanings += "\n" + code.Value + " = " + code.Meaning
	}
	if c == categoryColumn { // too many for a list of their own
		help.Choices, help.ChoicesAt = nil, c.codeCells()
	}
	if c == nfdColumn || c == dpeColumn {
		help.Choices, help.Open = documentChoices(), true
	}
	if utf8.RuneCountInString(help.Hint+meanings) > sheet.MaxHint {
		meanings = w.Text(report.Msg(" See the sheet %s.", codesSheet))
	}
	help.Hint = strings.Replace(help.Hint, "..", ".", 1) + meanings
	return help
}

// codeCells returns where writeCodes puts the column's codes.
func (c *Column) codeCells() string {
	first := 2
	for _, before := range columns[:slices.Index(columns, c)] {
		first += len(before.Codes())
	}
	return fmt.Sprintf("%s!$B$%d:$B$%d", codesSheet, first, first+len(c.Codes())-1)
}

// form returns the sentence on how to write a date, or how long a text may be.
func (c *Column) form() report.Message {
	switch e, ok := c.Element(); {
	case !ok || c == kvnrColumn:
	case e.Kind() == vsd.Date:
		return report.Msg(" Write it as %s.", "31.12.1980")
	case e.Kind() == vsd.Text:
		return report.Msg(" At most %d characters.", e.MaxLength())
	}
	return report.Message{}
}

func (s *Setting) help(w *report.Wording) sheet.Help {
	hint := []rune(w.Say(report.Phrase(s.Hint)))
	hint[0] = unicode.ToUpper(hint[0])
	help := sheet.Help{Hint: string(hint)}
	switch {
	case s.Switch:
		help.Choices = []string{"true", "false"}
	case s.IsConfined():
		help.Hint += w.Say(". Name it from this workbook's folder.")
	case s.Lines:
		help.Hint += w.Say(". Alt+Enter starts a line.")
	case s == generationSetting:
		help.Choices = []string{layout.G2.String(), layout.G21.String()}
	case s == variantSetting:
		for _, v := range kdf.Variants() {
			help.Choices = append(help.Choices, v.String())
		}
	}
	return help
}

// writeSettingsForm writes the sheet Einstellungen with a hint beside each value.
func writeSettingsForm(out *sheet.Writer, options Options) error {
	header := append(slices.Clip(settingsHeader), sheet.Column{Header: "Hinweis", Width: 3 * wideColumn})
	if err := out.Sheet(settingsSheet, header); err != nil {
		return err
	}
	for _, s := range settings {
		help := s.help(out.Wording)
		if err := cmp.Or(out.Row([]string{s.Name, strings.TrimSpace(*s.Text(&options)), help.Hint}), out.Explain(1, help)); err != nil {
			return err
		}
	}
	return nil
}

func writeCodes(out *sheet.Writer) error {
	err := out.Sheet(codesSheet, []sheet.Column{
		{Header: "Spalte", Width: wideColumn + 4},
		{Header: "Code"},
		{Header: "Bedeutung", Width: 3 * wideColumn},
	})
	if err != nil {
		return err
	}
	for _, c := range columns {
		for _, code := range c.Codes() {
			if err := out.Row([]string{c.Name, code.Value, code.Meaning}); err != nil {
				return err
			}
		}
	}
	return nil
}
