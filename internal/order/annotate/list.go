package annotate

import (
	"errors"
	"fmt"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/report"
)

const (
	// listSheet has one line for each finding. A single column of sentences
	// cannot be mistaken for a table of cards.
	listSheet = "tkpers check"
	listWidth = 200
	maxListed = 100_000

	// ListAll is the advice for findings that the copy has no room for.
	ListAll = "a check without a marked copy lists them all"
)

// writeList replaces the list of findings. If show is true, the workbook opens with it.
func writeList(book *excelize.File, lines []string, show bool) error {
	if err := book.DeleteSheet(listSheet); err != nil || len(lines) == 0 {
		return err
	}
	index, err := book.NewSheet(listSheet)
	if err != nil {
		return err
	}
	if show {
		book.SetActiveSheet(index)
	}
	out, err := book.NewStreamWriter(listSheet)
	if err != nil {
		return err
	}
	err = out.SetColWidth(1, 1, listWidth)
	for i := 0; i < len(lines) && err == nil; i++ {
		err = out.SetRow(fmt.Sprint("A", i+1), []any{lines[i]})
	}
	return errors.Join(err, out.Flush())
}

// listLines puts the findings without a cell first, since they stand nowhere else.
func listLines(found []finding, wording *report.Wording) []string {
	var first, rest []string
	for _, f := range found {
		line := wording.Text(report.Msg("%s: %v", f.label, f.Fault))
		if f.hasCell() {
			rest = append(rest, line)
		} else {
			first = append(first, line)
		}
	}
	lines := slices.Concat(first, rest)
	if len(lines) > maxListed {
		return append(lines[:maxListed], wording.Text(report.Msg("%d more", len(lines)-maxListed).Advise(ListAll)))
	}
	return lines
}
