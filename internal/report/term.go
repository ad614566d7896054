package report

import (
	"io"
	"iter"
)

// A Term is a word that programs rely on: the name of a column, or one of its
// fixed values, such as a rule or a result. JSON and CSV have it as it is. For
// people a wording may replace it, by the phrase "[column]" or "[column] value".
type Term struct{ Column, Value string }

// Phrase returns the key by which a wording replaces the term.
func (t Term) Phrase() Phrase {
	if t.Value == "" {
		return Phrase("[" + t.Column + "]")
	}
	return Phrase("[" + t.Column + "] " + t.Value)
}

// Heading returns the name of a column for people.
func (w *Wording) Heading(column string) string {
	return w.replaceOr(Term{Column: column}.Phrase(), column)
}

// Cell returns a value of a column for people.
func (w *Wording) Cell(column, value string) string {
	if value == "" {
		return ""
	}
	return w.replaceOr(Term{column, value}.Phrase(), value)
}

// WriteIn is [WriteEach] with the rows' messages in a wording. A table, which is for people, has its terms in it too.
func WriteIn[R Row](out io.Writer, w *Wording, format Format, header []string, rows iter.Seq2[R, error]) error {
	rows = EachIn(w, rows)
	if format == JSON || format == CSV {
		return WriteEach(out, format, header, rows)
	}
	headings := make([]string, len(header))
	for i, column := range header {
		headings[i] = w.Heading(column)
	}
	return WriteEach(out, format, headings, func(yield func(cells, error) bool) {
		for row, err := range rows {
			var line cells
			if err == nil {
				for i, value := range row.Cells() {
					line = append(line, w.Cell(header[i], value))
				}
			}
			if !yield(line, err) {
				return
			}
		}
	})
}

type cells []string

func (c cells) Cells() []string { return c }
