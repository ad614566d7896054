package textfile

import (
	"bytes"
	"regexp"
	"unicode"

	"github.com/tkpers/tkpers/internal/report"
)

// SaveAgain is the advice for a file that PowerShell has damaged.
const SaveAgain = `save it again without PowerShell's > and |, as in cmd /c "COMMAND > FILE"`

// ErrMangled is the error for binary data that cannot be restored.
var ErrMangled error = report.Msg("these bytes were turned into text, as PowerShell does with > and |, and cannot be restored").Advise(SaveAgain)

// CheckBinary refuses what are certainly binary data that PowerShell has saved:
// whole lines of UTF-16, with control characters in them.
func CheckBinary(file []byte) error {
	if bytes.HasSuffix(file, []byte("\r\x00\n\x00")) && redirected(file) {
		return ErrMangled
	}
	return nil
}

// Explain returns the error of a parser that has refused binary data, or
// [ErrMangled] if they look like PowerShell's work. It returns nil for nil.
func Explain(file []byte, err error) error {
	if err != nil && (redirected(file) || piped(file)) {
		return ErrMangled
	}
	return err
}

func redirected(file []byte) bool {
	return bytes.HasPrefix(file, []byte(marks[UTF16LE])) && bytes.ContainsFunc(Decode(file), isControl)
}

func piped(file []byte) bool {
	beyondASCII := func(r rune) bool { return r > unicode.MaxASCII }
	return bytes.HasSuffix(file, []byte("\r\n")) && !bytes.ContainsFunc(file, beyondASCII) && bytes.ContainsFunc(file, isControl)
}

func isControl(r rune) bool { return r < ' ' && !unicode.IsSpace(r) }

// garbled matches a Latin letter in UTF-8 that was read in code page 850 or 437,
// where its first byte draws a box.
var garbled = regexp.MustCompile(`\pL*[┬├┼][^\x00-\x7F─-╋]\pL*`)

// CheckLetters refuses a decoded text whose umlauts PowerShell has garbled.
// They are not restored, since the text does not tell the code page.
func CheckLetters(text []byte) error {
	if word := garbled.Find(text); word != nil {
		return report.Msg("the text has %q: PowerShell has garbled its letters", word).Advise(SaveAgain)
	}
	return nil
}
