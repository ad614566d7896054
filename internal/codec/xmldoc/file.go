package xmldoc

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/codec/textfile"
	"github.com/tkpers/tkpers/internal/report"
)

// FromFile returns the document in a user's file. PowerShell saves a document in UTF-16
// and leaves its declaration, so such a file is brought back to the encoding that it
// declares, unless its letters are in doubt. Any other file is returned unchanged.
func FromFile(file []byte) ([]byte, error) {
	if form, mark := textfile.Detect(file); form != textfile.UTF16LE || mark == 0 {
		return file, nil
	}
	text := textfile.Decode(file)
	if err := textfile.CheckLetters(text); err != nil {
		return nil, err
	}
	switch _, _, name := cutDeclaration(text); {
	case name == "", strings.HasPrefix(name, "UTF-16"), bytes.ContainsRune(text, utf8.RuneError):
		return file, nil
	case name != "UTF-8" && utf8.RuneCount(text) != len(text):
		// In the wrong code page, one letter turns into another, and nothing shows it.
		return nil, report.Msg("the document is in UTF-16 but declares %s, so PowerShell may have changed its letters", name).Advise(textfile.SaveAgain)
	}
	return text, nil
}
