package annotate

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
)

// maxNotes bounds the time: each note takes excelize longer than the one before.
const maxNotes = 5000

// Our part of a note is known by its text, since spreadsheets change the author.
const (
	author      = "tkpers"
	noteStart   = "tkpers check:\n"
	colourStart = "\nThe cell's own colour: "
)

// A mark is all that there is to say about one cell.
type mark struct {
	place
	colour string
	causes []string
}

// marksOf returns the marks, and whether a finding has no cell. A cell has the colour of its first finding.
func marksOf(found []finding, wording *report.Wording) (marks []*mark, unplaced bool) {
	byPlace := map[place]*mark{}
	for _, f := range found {
		if !f.hasCell() {
			unplaced = true
			continue
		}
		at := place{cmp.Or(f.Sheet, order.CardsSheet), f.Letter + strconv.Itoa(f.Row)}
		if byPlace[at] == nil {
			byPlace[at] = &mark{place: at, colour: f.colour}
			marks = append(marks, byPlace[at])
		}
		byPlace[at].causes = append(byPlace[at].causes, wording.Text(report.Msg("%s: %v", f.label, f.Cause)))
	}
	return marks, unplaced
}

// apply colours the cell, and explains it below the user's own note. Without
// a note to remember it, a colour of the user's is left as it is.
func (m *mark) apply(paint *painter, all notes, withNote bool) error {
	own, err := paint.colourOf(m.place)
	if err != nil || own != "" && !withNote {
		return err
	}
	if withNote {
		text := noteStart + strings.Join(m.causes, "\n")
		if own != "" {
			text += colourStart + own
		}
		before, ok := all[m.place]
		if ok {
			text = textOf(before) + "\n\n" + text
		}
		all[m.place] = excelize.Comment{Author: cmp.Or(before.Author, author), Text: text}
	}
	return paint.fill(m.place, m.colour)
}

// unmark takes back the marks of an earlier check.
func unmark(paint *painter, all notes) error {
	if err := paint.wipe(faultColour, warningColour); err != nil {
		return err
	}
	for _, at := range all.places() {
		usersText, marksText, marked := strings.Cut(strings.ReplaceAll(textOf(all[at]), "\r\n", "\n"), noteStart)
		if !marked {
			continue
		}
		all[at] = excelize.Comment{Author: all[at].Author, Text: strings.TrimSpace(usersText)}
		if all[at].Text == "" {
			delete(all, at)
		}
		if _, own, ok := strings.Cut(marksText, colourStart); ok && len(own) >= rgbDigits {
			if err := paint.fill(at, own[:rgbDigits]); err != nil {
				return err
			}
		}
	}
	return nil
}
