package keys

import (
	"context"
	"errors"
	"regexp"
	"strings"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/kdf"
)

// A statementReader reads the notation of gemSpec_TK_FD 4.3.2.1:
//
//	iccsn = 80276883110761400005
//	SK.CMS.AES128.ENC = 1596958D6848403879F49D4CC089EDD7
//
// Text copied from a page has more: headings, values that follow on the next
// lines, and several names above their values.
type statementReader struct {
	reading
	sheet string

	card    iccsn.ICCSN // zero after a faulty one
	anyCard bool
	waiting []Entry // names whose values are still to come
	last    Entry   // not yet passed on, since the next line may continue it; or zero
}

var (
	// statement splits a line at its sign, or else after its first word.
	statement = regexp.MustCompile(`^([^=:]*?)\s*(?::?=|:)\s*(.*)$|^(\S+)\s+(.*)$`)
	// printedRow is a row of the table that "keys derive" prints.
	printedRow = regexp.MustCompile(`(?i)^(\d{10,})\s+(SK.*)$`)
	// longValue is a key, even if some of its digits were misread.
	longValue = regexp.MustCompile(`^(?:[G-Z]{0,3}[0-9A-F]){24,}[G-Z]{0,3}$`)
	hexRun    = regexp.MustCompile(`[0-9A-F]{32}`)
)

func (c reading) readNotation(ctx context.Context, name string) error {
	r := statementReader{reading: c, sheet: name}
	for row, err := range c.book.Rows(name) {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		var words []string
		for _, c := range row.Cells {
			words = append(words, c.Text)
		}
		for line := range strings.Lines(strings.Join(words, " ")) {
			uncommented, _, _ := strings.Cut(line, "#")
			if text := table.Clean(uncommented); text != "" {
				r.readLine(row, text)
			}
		}
	}
	r.endValue()
	r.endCard()
	return nil
}

func (r *statementReader) readLine(row sheet.Row, line string) {
	if m := printedRow.FindStringSubmatch(line); m != nil {
		r.readCard(row.Number, sheet.Cell{Kind: sheet.Text, Text: m[1]})
		line = m[2]
	}
	label, value := line, ""
	if _, alone := parseName(line); !alone {
		if m := statement.FindStringSubmatch(line); m != nil {
			label, value = m[1]+m[3], m[2]+m[4]
		}
	}
	name, isName := parseName(label)
	digits := digitsOf(strings.TrimPrefix(line, "="))
	isCard := (letters(label) == table.ICCSNHeaders[0] || !isName && schema.Column(label) == table.ICCSNHeaders[0]) &&
		(strings.Contains(line, "=") || strings.ContainsAny(value, "0123456789"))
	if !isName && !isCard && r.last.Digits != "" && continues(r.last, digits) {
		r.last.Digits += digits
		return
	}
	r.endValue()
	switch {
	case isName:
		r.readKey(row.Number, name, digitsOf(value))
	case isCard:
		number := row.Cells[len(row.Cells)-1] // as a number, it has lost digits
		if number.Kind == sheet.Text {
			number.Text = strings.Trim(value, `'"´‘’;,`)
		}
		r.readCard(row.Number, number)
	case len(r.waiting) > 0 && longValue.MatchString(digits):
		e := r.waiting[0]
		r.waiting = r.waiting[1:]
		r.add(e, digits)
	case resemblesName(label) && longValue.MatchString(digitsOf(value)), resemblesName(line):
		r.faultAt(row.Number, errName)
	case r.anyCard && longValue.MatchString(digits):
		r.faultAt(row.Number, report.Msg("the value belongs to no key").Advise("put the key's name and = before it"))
	case r.anyCard && hexRun.MatchString(digits) && !strings.HasPrefix(letters(label), "MK"):
		r.faultAt(row.Number, errName)
	}
}

// continues reports whether digits are the rest of a value that was too long for its line.
func continues(e Entry, digits string) bool {
	missing := 2*e.Name.Pair().Size() - len(e.Digits)
	return missing > 0 && (len(digits) <= missing && strings.Trim(digits, hexDigits) == "" ||
		len(digits) <= missing+2 && longValue.MatchString(digits))
}

func (r *statementReader) readCard(row int, number sheet.Cell) {
	r.endCard()
	var err error
	if r.card, err = parseCard(number); err != nil {
		r.faultAt(row, report.Of(err))
	}
	r.anyCard = true
}

func (r *statementReader) readKey(row int, name kdf.Name, digits string) {
	e := Entry{Card: r.card, Name: name, Sheet: r.sheet, Row: row}
	switch {
	case !r.anyCard && digits == "": // a heading, or prose
	case !r.anyCard:
		r.faultAt(row, report.Msg("the key belongs to no card").Advise("put a line iccsn = … above it"))
	case digits == "":
		r.waiting = append(r.waiting, e)
	default:
		r.add(e, digits)
	}
}

func (r *statementReader) add(e Entry, digits string) {
	e.Digits = digits
	if e.Card != (iccsn.ICCSN{}) {
		r.last = e
	}
}

func (r *statementReader) endValue() {
	if r.last.Digits != "" {
		r.take(r.last)
	}
	r.last = Entry{}
}

func (r *statementReader) endCard() {
	for _, e := range r.waiting {
		r.faultAt(e.Row, report.Msg("%v has no value", e.Name))
	}
	r.waiting = nil
}

func (r *statementReader) faultAt(row int, cause report.Message) {
	r.fault(report.Fault{Sheet: r.sheet, Row: row, Cause: cause})
}
