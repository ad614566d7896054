// Package sheet reads tables from xlsx workbooks and CSV files, and writes
// workbooks of text. It knows cells, not what they mean.
//
// The reader never guesses. A cell with no reliable value is [Broken], and a
// file that is damaged or of another kind is an error.
//
// Neither direction uses excelize. Its streaming reader gives no cell types and
// takes a truncated sheet for a short one. Its StreamWriter needs several times
// as long as [Writer], and a whole sheet's worth of memory or temporary file
// (BenchmarkWriter compares the two). The tests compare both directions with it.
package sheet

import (
	"cmp"
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
)

// Options are the settings of [Open].
type Options struct {
	// Stdin is what the path "-" reads. Without it, that path is refused.
	Stdin io.Reader
	// Encoding is that of a CSV file with no byte order mark.
	Encoding Encoding
	// IsName, if set, tells the names of columns. They show a CSV file's separator.
	IsName func(string) bool
	// HoldsKeys says that keys are expected, even spread over the cells of a row.
	HoldsKeys bool
}

// HeaderRows is how many rows are searched for a header. Empty ones do not count.
const HeaderRows = 100

// Book is an open workbook or CSV file.
type Book struct {
	input   *input
	format  format
	options Options
}

// format is a kind of file that holds tables.
type format interface {
	sheets() []string
	warning() report.Message
	// read passes the rows of a sheet to yield until that returns false.
	read(sheet string, yield func(Row) bool) error
}

// Open opens an xlsx workbook or a CSV file; the content decides, not the name.
// The path "-" is standard input. Errors of Open and [Book.Rows] name the file.
func Open(path string, o Options) (*Book, error) {
	in, err := openInput(path, o.Stdin)
	if err != nil {
		return nil, err
	}
	f, err := openFormat(in.content, o)
	if err != nil {
		return nil, errors.Join(report.Errorf("%s: %w", in.name, err), in.close())
	}
	return &Book{in, f, o}, nil
}

// Close releases the file.
func (b *Book) Close() error { return b.input.close() }

// Name returns what messages call the file.
func (b *Book) Name() report.Message { return b.input.name }

// Warning says that the file's encoding was assumed and another likely one would
// give other text, or that a workbook lacks a sheet that it lists or repeats a
// sheet's name. Otherwise it returns the zero message.
func (b *Book) Warning() report.Message { return b.format.warning() }

// Sheets returns the names of the worksheets in the order of their tabs. There
// is at least one; that of a CSV file is named "".
func (b *Book) Sheets() []string { return b.format.sheets() }

// Rows streams the rows of a sheet that are not empty, from the top each time.
// An error ends the sequence. Damage may show only after the last row, so the
// rows count only once the sequence has ended without one. Above a header, a
// row whose cells spell a key is an error, since messages would quote each cell.
func (b *Book) Rows(sheet string) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		if !slices.Contains(b.Sheets(), sheet) {
			yield(Row{}, report.Errorf("%s: there is no sheet %q, only %q", b.input.name, sheet, b.Sheets()))
			return
		}
		var refusal error
		aboveHeader := !b.options.HoldsKeys && b.options.IsName != nil
		err := b.format.read(sheet, func(r Row) bool {
			aboveHeader = aboveHeader && r.Number <= HeaderRows && countNames(r, b.options.IsName) == 0
			if aboveHeader && report.SpreadKey(r.texts()) {
				refusal = report.Errorf("row %d: %w", r.Number, report.ErrSpreadKey)
				return false
			}
			return len(r.Cells) == 0 || yield(r, nil)
		})
		if err := cmp.Or(err, refusal); err != nil {
			yield(Row{}, report.Errorf("%s: %w", b.input.name, err))
		}
	}
}
