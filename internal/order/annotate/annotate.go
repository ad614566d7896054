// Package annotate writes a copy of an order in which the faults are marked.
package annotate

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/edit"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// Options say which order to copy, and where to.
type Options struct {
	Order, Copy string
	// Reading is how the order was read for its check.
	Reading sheet.Options
	// Wording is that of the notes.
	Wording *report.Wording
}

// Check judges the two names, so that a mistake shows before a long check.
func (o Options) Check() error {
	extension := Extension(o.Order)
	if !strings.EqualFold(filepath.Ext(o.Copy), extension) {
		return report.Usagef("%s: the annotated copy's name must end in %s", o.Copy, extension)
	}
	if info, err := os.Stat(o.Order); o.Order == "" || o.Order == "-" || err == nil && !info.Mode().IsRegular() {
		return report.Usagef("only an order in a file can be annotated")
	}
	return nil
}

// Write writes the copy, whole or not at all, without the marks of any earlier
// check. If the file exists, it stays as it is, and the error is [io/fs.ErrExist].
func Write(ctx context.Context, o Options, found order.Findings) error {
	return durable.Create(o.Copy, func(w io.Writer) error { return Stream(ctx, w, o, found) })
}

// Stream is [Write] into w, and not into a file.
func Stream(ctx context.Context, w io.Writer, o Options, found order.Findings) error {
	book, err := load(o.Order, o.Reading)
	if errors.Is(err, edit.ErrTooLarge) {
		return report.Of(err).Advise(SplitOrList)
	}
	if err != nil {
		return err
	}
	if err := annotate(ctx, book, findingsOf(found), o.Wording); err != nil {
		return err
	}
	return errors.Join(book.Write(w), ctx.Err())
}

// Extension returns how the name of an order's copy must end.
func Extension(orderPath string) string {
	if strings.EqualFold(filepath.Ext(orderPath), ".xlsm") {
		return ".xlsm" // Excel refuses macros under another name
	}
	return ".xlsx"
}

func annotate(ctx context.Context, book *edit.Book, found []finding, wording *report.Wording) error {
	book.RemoveSheet(listSheet)
	unmark(book)
	marks, onlyListed := marksOf(found, wording)
	sheets := map[string]*edit.Sheet{}
	for i, m := range marks {
		err := ctx.Err()
		if err == nil && sheets[m.sheet] == nil {
			sheets[m.sheet], err = book.Sheet(m.sheet)
		}
		if err != nil {
			return err
		}
		withNote := i < maxNotes && sheets[m.sheet].TakesNote(m.cell)
		m.apply(sheets[m.sheet], withNote)
		onlyListed = onlyListed || !withNote
	}
	addList(book, listLines(found, wording), onlyListed)
	return nil
}

// A finding is a fault or a warning, with the colour and the label that tell which.
type finding struct {
	report.Fault
	colour edit.Colour
	label  report.Phrase
}

// findingsOf returns the faults, and then the warnings.
func findingsOf(found order.Findings) []finding {
	var all []finding
	for _, f := range found.Faults {
		all = append(all, finding{f, faultColour, "Fault"})
	}
	for _, w := range found.Warnings {
		all = append(all, finding{w, warningColour, "Warning"})
	}
	return all
}

func (f finding) hasCell() bool { return f.File == "" && f.Row > 0 && f.Letter != "" }
