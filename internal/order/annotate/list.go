package annotate

import (
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/edit"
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

// addList adds the list of findings, if there are any. If show is true, the workbook opens with it.
func addList(book *edit.Book, lines []string, show bool) {
	if len(lines) == 0 {
		return
	}
	list := book.AddSheet(listSheet, listWidth)
	for i, line := range lines {
		list.Set(edit.Cell{Row: i + 1}, clipped(line))
	}
	if show {
		list.Show()
	}
}

// clipped returns as much of a text as any cell or note can hold.
func clipped(text string) string { return fmt.Sprintf("%.16000s", text) }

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
