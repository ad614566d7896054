package sheet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// Excel's limits for a data validation. Past one it calls the workbook damaged.
const (
	// MaxHint is the greatest length of a hint, in UTF-16 code units.
	MaxHint       = 255
	maxListLength = 255
)

// Help is what a spreadsheet offers to whoever selects a cell.
type Help struct {
	Hint string
	// Choices are a drop-down list. Another value is questioned, but not refused.
	Choices []string
	// ChoicesAt names cells that hold the choices, such as Codes!$B$2:$B$9, for a
	// list that is too long otherwise.
	ChoicesAt string
	// Open says that the choices are only proposals, so that no other value is questioned.
	Open bool
}

// Explain gives help to a cell of the row that was written last.
func (w *Writer) Explain(column int, help Help) error {
	if w.err == nil {
		w.err = w.addHelp(cellName(column, w.rows), help)
	}
	return w.err
}

// explainColumn shows a column's hint in all its cells, and its list below the header.
func (w *Writer) explainColumn(column int, help Help) error {
	if err := w.addHelp(cellName(column, 1), Help{Hint: help.Hint}); err != nil {
		return err
	}
	return w.addHelp(cellName(column, 2)+":"+cellName(column, maxRows), help)
}

func (w *Writer) addHelp(cells string, help Help) error {
	list := strings.Join(help.Choices, ",")
	switch {
	case help.Hint == "" && list == "" && help.ChoicesAt == "":
		return nil
	case !fits(help.Hint, MaxHint):
		return report.Errorf("%s: a hint has at most %d characters", cells, MaxHint)
	case !fits(list, maxListLength):
		return report.Errorf("%s: a list has at most %d characters", cells, maxListLength)
	case slices.ContainsFunc(help.Choices, func(s string) bool { return strings.ContainsAny(s, `,"`) }):
		return report.Errorf("%s: a choice cannot hold a comma or a quotation mark", cells)
	}
	formula := help.ChoicesAt
	if list != "" {
		formula = `"` + string(appendEscaped(nil, list)) + `"`
	}
	element := fmt.Sprintf(`<dataValidation sqref="%s" allowBlank="1" showInputMessage="1" prompt="%s"`, cells, appendEscaped(nil, help.Hint))
	switch {
	case formula == "":
		element += `/>`
	case help.Open:
		element += fmt.Sprintf(` type="list"><formula1>%s</formula1></dataValidation>`, formula)
	default:
		element += fmt.Sprintf(` type="list" showErrorMessage="1" errorStyle="warning" error="%s">`+
			`<formula1>%s</formula1></dataValidation>`, appendEscaped(nil, w.Wording.Say("The list does not have this value. Keep it?")), formula)
	}
	w.validations = append(w.validations, element)
	return nil
}

// validationsXML returns the element for a sheet's validations, which may not be empty.
func validationsXML(validations []string) string {
	if len(validations) == 0 {
		return ""
	}
	return fmt.Sprintf(`<dataValidations count="%d">%s</dataValidations>`, len(validations), strings.Join(validations, ""))
}
