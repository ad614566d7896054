package site

import (
	"cmp"
	"strconv"

	"github.com/tkpers/tkpers/internal/report"
)

// WholeNumber reads the text of a field. An empty one is 0.
func WholeNumber(text string, field report.Phrase) (int, error) {
	n, err := strconv.Atoi(cmp.Or(text, "0"))
	if err != nil {
		return 0, report.Msg("%v: %q is not a whole number", field, text).Advise("enter one, or leave the field empty")
	}
	return n, nil
}
