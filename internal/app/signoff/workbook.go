package signoff

import (
	"io"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/paper"
	"github.com/tkpers/tkpers/internal/sheet"
)

// A workbook words a report's texts. Its writer keeps the first error for Close.
type workbook struct {
	*sheet.Writer
	wording *report.Wording
	page    sheet.Page
}

func (o Options) writeWorkbook(w io.Writer, r Report, now time.Time) error {
	b := workbook{Writer: sheet.NewWriter(w), wording: o.Wording}
	b.page.Head = b.texts(r.Title, r.verdict(), paper.Moment(now), paper.Plain(o.Tester), paper.Plain("tkpers "+o.Version))
	if r.Sheets != nil {
		r.Sheets(b.Writer, b.page)
		r.Sections = nil
	}
	b.addHead(r)
	for _, s := range r.Sections {
		if len(s.Rows) > 0 {
			b.addSection(s)
		}
	}
	return b.Close()
}

func (b workbook) texts(messages ...report.Message) (texts []string) {
	for _, m := range messages {
		texts = append(texts, report.Printable(strings.ReplaceAll(m.In(b.wording).Cause(), "\n", " ")))
	}
	return texts
}

func (b workbook) addHead(r Report) {
	top := b.texts(report.Msg("Cover sheet"), r.Title, r.verdict())
	_ = b.PrintedSheet(top[0], []sheet.Column{{Header: top[1], Width: 40}, {Header: top[2], Width: 90}}, b.page)
	add := func(label, value report.Message) { _ = b.Row(b.texts(label, value)) }
	add(report.Message{}, r.Grounds)
	for _, fact := range r.Facts {
		if !fact.Value.IsZero() {
			add(fact.Label, fact.Value)
		}
	}
	label := notChecked
	for _, item := range r.NotChecked {
		add(label, item)
		label = report.Message{}
	}
	for _, label := range b.texts(report.Msg("Place, date"), report.Msg("Signature")) {
		_ = b.Row([]string{"\n\n" + label, "\n\n" + strings.Repeat("_", 50)})
	}
}

// widestColumn is the width in characters at which a text wraps.
const widestColumn = 65

func (b workbook) addSection(s Section) {
	rows := [][]string{b.texts(s.Header...)}
	for _, row := range s.Rows {
		rows = append(rows, b.texts(row.Cells...))
	}
	columns := make([]sheet.Column, len(s.Header))
	for _, row := range rows {
		for i, text := range row {
			width := min(utf8.RuneCountInString(text)+4, widestColumn)
			columns[i] = sheet.Column{Header: rows[0][i], Width: max(columns[i].Width, float64(width))}
		}
	}
	_ = b.PrintedSheet(b.texts(s.Title)[0], columns, b.page)
	for _, row := range rows[1:] {
		_ = b.Row(row)
	}
	if !s.Note.IsZero() {
		_ = b.Row(b.texts(s.Note))
	}
}
