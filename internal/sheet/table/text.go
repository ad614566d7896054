package table

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

const retype = "format the column as text and type it again"

var (
	errFraction error = report.Msg("the cell holds a number that is negative or not whole").Advise(retype)
	errDateCell error = report.Msg("the spreadsheet took this for a date").Advise(retype)
	errBoolCell error = report.Msg("the cell holds a truth value").Advise(retype)
	errFormula  error = report.Msg("the spreadsheet saved an error in place of the value").Advise("correct the cell's formula, or widen its column")
)

// formulaError matches what German and English spreadsheets show for an error or in too narrow a column.
var formulaError = regexp.MustCompile(`^#(?:#+|N/A|NV|NAME\?|[A-ZÄÖÜ/0]+!)$`)

// Text reads a cell that should hold text or a whole number, as [Clean] does.
func Text(c sheet.Cell) (string, error) {
	switch c.Kind {
	case sheet.Broken:
		return "", c.Flaw()
	case sheet.Date:
		return "", errDateCell
	case sheet.Bool:
		return "", errBoolCell
	case sheet.Number:
		if !AllDigits(c.Text) {
			return "", errFraction
		}
		if len(c.Text) > exactDigits {
			return "", errRounded
		}
	case sheet.Empty, sheet.Text:
	}
	if strings.HasPrefix(c.Text, "#") && formulaError.MatchString(c.Text) {
		return "", errFormula
	}
	if isClean(c.Text) {
		return strings.TrimSpace(c.Text), nil
	}
	if err := checkDecoding(c.Text); err != nil {
		return "", err
	}
	return Clean(c.Text), nil
}

// Clean composes letters with their accents, drops invisible characters and
// outer spaces, and makes other spaces and full-width characters ordinary ones.
func Clean(s string) string {
	if !isClean(s) {
		s = norm.NFC.String(strings.Map(visible, s))
	}
	return strings.TrimSpace(s)
}

// Blank reports whether a cell shows nothing.
func Blank(c sheet.Cell) bool {
	for _, r := range c.Text {
		if r > ' ' && r < utf8.RuneSelf || !unicode.IsSpace(r) && visible(r) >= 0 {
			return false
		}
	}
	return true
}

// Shown returns what a message gives as a cell's value.
func Shown(c sheet.Cell) string {
	if c.Kind == sheet.Broken {
		return ""
	}
	return c.Text
}

// isClean reports whether s has only ASCII and the letters from À to ÿ, which
// need no cleaning.
func isClean(s string) bool {
	for _, r := range s {
		if r >= utf8.RuneSelf && (r < 'À' || r > 'ÿ') {
			return false
		}
	}
	return true
}

func visible(r rune) rune {
	switch {
	case unicode.Is(unicode.Cf, r):
		return -1
	case unicode.Is(unicode.Zs, r):
		return ' '
	case '！' <= r && r <= '～':
		return r - '！' + '!'
	}
	return r
}

var folding = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue", "ß", "ss", " ", "", "_", "", "-", "", "\t", "", "\r", "", "\n", "")

// Fold gives the spellings of a header or a word one form: letter case, spaces,
// line breaks, - and _ do not count, and ä or ß equals ae or ss.
func Fold(name string) string { return folding.Replace(strings.ToLower(Clean(name))) }
