package annotate

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/order"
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

// marksOf returns the marks, faults first, and whether a finding has no cell.
func marksOf(found order.Findings) (marks []*mark, unplaced bool) {
	byPlace := map[place]*mark{}
	add := func(findings []order.Fault, colour, label string) {
		for _, f := range findings {
			if !hasCell(f) {
				unplaced = true
				continue
			}
			at := place{cmp.Or(f.Sheet, order.CardsSheet), f.Letter + strconv.Itoa(f.Row)}
			if byPlace[at] == nil {
				byPlace[at] = &mark{place: at, colour: colour}
				marks = append(marks, byPlace[at])
			}
			byPlace[at].causes = append(byPlace[at].causes, label+f.Cause)
		}
	}
	add(found.Faults, faultColour, faultLabel)
	add(found.Warnings, warningColour, warningLabel)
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
		users, ours, marked := strings.Cut(strings.ReplaceAll(textOf(all[at]), "\r\n", "\n"), noteStart)
		if !marked {
			continue
		}
		all[at] = excelize.Comment{Author: all[at].Author, Text: strings.TrimSpace(users)}
		if all[at].Text == "" {
			delete(all, at)
		}
		if _, own, ok := strings.Cut(ours, colourStart); ok && len(own) >= rgbDigits {
			if err := paint.fill(at, own[:rgbDigits]); err != nil {
				return err
			}
		}
	}
	return nil
}
