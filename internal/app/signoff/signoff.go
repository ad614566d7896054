// Package signoff writes the report that a lab signs, as PDF or as a workbook.
// The use cases that check cards and keys say what it holds.
package signoff

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/report/paper"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// Options say where a report goes, and who answers for it. Without a Path there is none.
type Options struct {
	// Path is that of a new file, which ends in .pdf or .xlsx.
	Path   string
	Tester string
	// Version is the program's.
	Version string
	// Wording is the report's language.
	Wording *report.Wording
}

func (o Options) endsIn(extension string) bool {
	return strings.EqualFold(filepath.Ext(o.Path), extension)
}

// Check refuses a report that could not be written once the work is done.
func (o Options) Check() error {
	switch {
	case o.Path == "" && o.Tester != "":
		return report.Usagef("%s needs %s", option.Tester, option.Output)
	case o.Path == "":
		return nil
	case !o.endsIn(".pdf") && !o.endsIn(".xlsx"):
		return report.Usagef("%s names a report, which ends in .xlsx or .pdf; %s gives JSON or CSV", option.Output, option.Format)
	}
	_, err := os.Lstat(o.Path)
	if err == nil {
		return report.Msg("%s already exists, and is never replaced", o.Path).Advise("choose another name")
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = tryBeside(o.Path)
	}
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		return report.Msg("%s cannot be written: %w", o.Path, pathErr.Err).Advise("choose another name")
	}
	return err
}

// tryBeside makes and removes a file beside path, or beside the first of its folders that is missing.
func tryBeside(path string) error {
	f, err := os.OpenFile(durable.Sibling(path), os.O_WRONLY|os.O_CREATE|os.O_EXCL, durable.Public)
	if dir := filepath.Dir(path); errors.Is(err, fs.ErrNotExist) && dir != path {
		if _, missing := os.Lstat(dir); missing != nil {
			return tryBeside(dir)
		}
	}
	if err != nil {
		return err
	}
	return errors.Join(f.Close(), os.Remove(f.Name()))
}

// A Report has a head, which takes the first page, and tables.
type Report struct {
	Title report.Message
	// Examined is when the work was done, which may be well before the report is written.
	Examined time.Time
	Verdict  report.Verdict
	Grounds  report.Message
	// Facts say what was examined, and with which keys.
	Facts      paper.Facts
	NotChecked []report.Message
	Sections   []Section
	// Sheets, if set, writes a workbook's first sheets, which take the place of the sections.
	Sheets func(*sheet.Writer, sheet.Page)
}

// A Section is a table with its title. One without rows is left out.
type Section struct {
	Title report.Message
	paper.Table
	// Note says what the table leaves out.
	Note report.Message
}

// Word returns a verdict as a report shows it.
func Word(v report.Verdict) report.Message { return v.Tell() }

// Row returns a table's row that catches the eye if its verdict is unfit.
func Row(v report.Verdict, cells ...report.Message) paper.Row {
	if !v.Unfit() {
		return paper.Row{Cells: cells}
	}
	return paper.Row{Cells: cells, Tone: tones[v]}
}

var tones = map[report.Verdict]paper.Tone{report.Pass: paper.Good, report.Incomplete: paper.Doubtful, report.Fail: paper.Bad}

// Write makes the file.
func (o Options) Write(r Report) error {
	r.Facts = append(slices.Clip(r.Facts),
		paper.Fact{Label: report.Msg("Examined on"), Value: paper.Moment(r.Examined)},
		paper.Fact{Label: report.Msg("Examined by"), Value: paper.Plain(o.Tester)},
		paper.Fact{Label: report.Msg("Examined with"), Value: paper.Plain("tkpers " + o.Version)},
	)
	if len(r.NotChecked) == 0 {
		r.NotChecked = []report.Message{report.Msg("No rule was left out.")}
	}
	return durable.Create(o.Path, func(w io.Writer) error {
		if o.endsIn(".xlsx") {
			return o.writeWorkbook(w, r, r.Examined)
		}
		return o.document(r, r.Examined).Write(w, o.Wording)
	})
}

var notChecked = report.Msg("What was not checked")

func (r Report) verdict() report.Message { return report.Msg("Overall result: %s", Word(r.Verdict)) }

func (o Options) document(r Report, now time.Time) paper.Document {
	body := []paper.Block{
		paper.Verdict{Text: r.verdict(), Detail: r.Grounds, Tone: tones[r.Verdict]},
		r.Facts,
		paper.Heading{Text: notChecked}, paper.Items(r.NotChecked),
		paper.Signature{Name: o.Tester},
		paper.PageBreak{},
	}
	for _, s := range r.Sections {
		if len(s.Rows) > 0 {
			body = append(body, paper.Heading{Text: s.Title}, paper.Paragraph{Text: s.Note, Small: true}, s.Table)
		}
	}
	return paper.Document{Title: r.Title, Reference: paper.Moment(now), Date: now, Body: body}
}
