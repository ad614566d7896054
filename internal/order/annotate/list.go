package annotate

import (
	"errors"
	"fmt"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/order"
)

const (
	// listSheet has one line for each finding. A single column of sentences
	// cannot be mistaken for a table of cards.
	listSheet = "tkpers check"
	listWidth = 200
	maxListed = 100_000

	faultLabel   = "Fault: "
	warningLabel = "Warning: "
)

// writeList replaces the list of findings. If show is true, the workbook opens with it.
func writeList(book *excelize.File, found order.Findings, show bool) error {
	lines := listLines(found)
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
func listLines(found order.Findings) []string {
	var first, rest []string
	add := func(findings []order.Fault, label string) {
		for _, f := range findings {
			if hasCell(f) {
				rest = append(rest, label+f.String())
			} else {
				first = append(first, label+f.String())
			}
		}
	}
	add(found.Faults, faultLabel)
	add(found.Warnings, warningLabel)
	lines := slices.Concat(first, rest)
	if len(lines) > maxListed {
		return append(lines[:maxListed], fmt.Sprintf("%d more: --format csv lists them all", len(lines)-maxListed))
	}
	return lines
}

func hasCell(f order.Fault) bool { return f.Row > 0 && f.Letter != "" }
