package order

import (
	"cmp"
	"io"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/order/profile"
	"github.com/tkpers/tkpers/internal/order/ready"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// WriteProfileForms writes a workbook that has only the profile sheets, for a CSV order.
func WriteProfileForms(w io.Writer, profiles []*profile.Profile, hints *report.Wording) error {
	out := sheet.NewWriter(w)
	out.Wording = hints
	return cmp.Or(writeProfileForms(out, profiles), out.Close())
}

// writeProfileForms writes every profile sheet, also those without rows, unless there is no profile.
func writeProfileForms(out *sheet.Writer, profiles []*profile.Profile) error {
	if len(profiles) == 0 {
		return nil
	}
	for _, s := range profile.Sheets {
		err := out.Sheet(s.Name, profileForm(s, out.Wording))
		for _, p := range profiles {
			for _, row := range p.Rows(s) {
				err = out.Row(row)
			}
		}
		if err != nil { // a writer repeats its first error
			return err
		}
	}
	return nil
}

// textWidth is that of a column whose cells may be as long, in characters.
const textWidth = 20

// profileForm returns a sheet's header, with as much in each hint as fits.
func profileForm(s *profile.Sheet, w *report.Wording) []sheet.Column {
	header := s.Header()
	for i, c := range s.Columns {
		var meanings string
		for _, code := range c.Codes() {
			if code.Meaning != "" {
				meanings += "\n" + code.Value + " = " + code.Meaning
			}
		}
		hint := w.Say(report.Phrase(c.Hint)) + "."
		add := func(applies bool, m report.Message) {
			if sentence := w.Text(m); applies && utf8.RuneCountInString(hint+sentence) <= sheet.MaxHint {
				hint += sentence
			}
		}
		add(i == 0, report.Msg(" Each row: %s.", report.Phrase(s.Hint)))
		add(i == 0 && s.MaxRows() > 0, report.Msg(" Rows for one profile: at most %d.", s.MaxRows()))
		add(c.Form == profile.Date, report.Msg(" Write it as %s.", "31.12.2025"))
		add(c.Form == profile.Text && c.MaxLength() > 0, report.Msg(" At most %d characters.", c.MaxLength()))
		add(c.Default != "", report.Msg(" If it is needed, empty is %s.", c.Default))
		add(meanings != "", report.Msg("%s", meanings))
		header[i].Hint = hint
		if !c.Main && c.MaxLength() >= textWidth {
			header[i].Width = float64(max(textWidth, len(c.Name)+3))
		}
	}
	return header
}

// documentChoices are what the cells NFD and DPE take without a file or a sheet.
func documentChoices() []string {
	choices := []string{auto}
	for _, p := range ready.Profiles {
		choices = append(choices, string(p))
	}
	return choices
}
