package annotate

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet/edit"
)

// maxNotes bounds the time that a spreadsheet takes to open the copy.
const maxNotes = 5000

// The marks are known by their colours, which are in no spreadsheet's palette.
const (
	faultColour   = "FFA8A9"
	warningColour = "FFE58B"
)

// Our part of a note is known by its text, since spreadsheets change the author.
const (
	author      = "tkpers"
	noteStart   = "tkpers check:\n"
	colourStart = "\nThe cell's own colour: "
)

// A place is a cell of a sheet.
type place struct {
	sheet string
	cell  edit.Cell
}

// A mark is all that there is to say about one cell.
type mark struct {
	place
	colour edit.Colour
	causes []string
}

// marksOf returns the marks, and whether a finding has no cell. A cell has the colour of its first finding.
func marksOf(found []finding, wording *report.Wording) (marks []*mark, unplaced bool) {
	byPlace := map[place]*mark{}
	for _, f := range found {
		cell, ok := edit.ParseCell(f.Letter + strconv.Itoa(f.Row))
		if !ok || !f.hasCell() {
			unplaced = true
			continue
		}
		at := place{cmp.Or(f.Sheet, order.CardsSheet), cell}
		if byPlace[at] == nil {
			byPlace[at] = &mark{place: at, colour: f.colour}
			marks = append(marks, byPlace[at])
		}
		byPlace[at].causes = append(byPlace[at].causes, wording.Text(report.Msg("%s: %v", f.label, f.Cause)))
	}
	return marks, unplaced
}

// apply colours the cell, and explains it below the user's own note. A fill of
// the user's that no note can remember is left as it is.
func (m *mark) apply(s *edit.Sheet, withNote bool) {
	own, plain := s.Fill(m.cell)
	if withNote {
		text := noteStart + clipped(strings.Join(m.causes, "\n"))
		if own != "" {
			text += colourStart + string(own)
		}
		s.AddNote(m.cell, author, text)
	}
	if plain && (withNote || own == "") {
		s.SetFill(m.cell, m.colour)
	}
}

// ourStart finds our part of a note, whose line ends a spreadsheet may have changed.
var ourStart = regexp.MustCompile(`(?:\r?\n){0,2}` + strings.ReplaceAll(noteStart, "\n", `\r?\n`))

// unmark takes back the marks of an earlier check.
func unmark(book *edit.Book) {
	book.Wipe(faultColour, warningColour)
	for _, s := range book.Sheets() {
		for _, note := range s.Notes() {
			ours := ourStart.FindStringIndex(note.Text)
			if ours == nil {
				continue
			}
			s.CutNote(note.Cell, ours[0])
			_, remembered, _ := strings.Cut(note.Text[ours[0]:], colourStart)
			if own := edit.ColourAtStart(remembered); own != "" {
				s.SetFill(note.Cell, own)
			}
		}
	}
}
