package sheet

import (
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// A flaw is the code of what is wrong with a [Broken] cell. The cell's text is
// that code and the stored value, so that cells stay small and comparable.
type flaw string

const (
	uncalculated flaw = "uncalculated"
	errorValue   flaw = "error"
	timeValue    flaw = "time"
	before1900   flaw = "before-1900"
	before1904   flaw = "before-1904"
	after9999    flaw = "after-9999"
	oddDate      flaw = "odd-date"
)

func (f flaw) cell(stored string) Cell { return Cell{Broken, string(f) + ":" + stored} }

// Flaw says why a [Broken] cell has no value to rely on.
func (c Cell) Flaw() report.Message {
	const retype = "format the column as text and type the value again"
	switch code, stored, _ := strings.Cut(c.Text, ":"); flaw(code) {
	case uncalculated:
		return report.Msg("the formula has no stored value").Advise("recalculate the workbook in a spreadsheet and save it")
	case timeValue:
		return report.Msg("the cell holds a time or a duration").Advise(retype)
	case before1900:
		return report.Msg("the cell holds a date before March 1900, which spreadsheets read differently").Advise(retype)
	case before1904:
		return report.Msg("the cell holds a date before 1904, which spreadsheets read differently").Advise(retype)
	case after9999:
		return report.Msg("the cell holds a date after the year 9999").Advise(retype)
	case oddDate:
		return report.Msg("the date cell holds %q, which is not a plain date", stored).Advise(retype)
	default:
		return report.Msg("the cell holds the error %s", stored).Advise("correct its formula or type the value")
	}
}
