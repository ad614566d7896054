package xmldoc_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/testenv"
)

func TestFromFileTakesWhatPowerShellHasNotDamaged(t *testing.T) {
	doc := func(encoding, name string) string {
		return `<?xml version="1.0" encoding="` + encoding + `"?><name>` + name + "</name>\n"
	}
	inUTF16 := func(text string) []byte {
		file, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		return file
	}
	for _, c := range []struct {
		name          string
		file          []byte
		text, refusal string
	}{
		{"untouched", []byte(doc("ISO-8859-15", "M\xFCller")), "Müller", ""},
		{"true UTF-16", inUTF16(doc("UTF-16", "Müller")), "Müller", ""},
		{"saved from a string", inUTF16(doc("UTF-8", "Müller")), "Müller", ""},
		{"redirected ASCII", testenv.Redirected(doc("ISO-8859-15", "Meier")), "Meier", ""},
		{"redirected UTF-8", testenv.Redirected(doc("UTF-8", "Müller")), "", "garbled"},
		{"redirected ISO 8859-15", testenv.Redirected(doc("ISO-8859-15", "J\xE4ger")), "", "may have changed"},
	} {
		got, err := xmldoc.FromFile(c.file)
		if c.refusal != "" {
			if err == nil || !strings.Contains(err.Error(), c.refusal) {
				t.Errorf("%s: got %v, want a refusal with %q", c.name, err, c.refusal)
			}
			continue
		}
		if root, malformed := xmldoc.Parse(got); err != nil || malformed != nil {
			t.Errorf("%s: got %v and %v, want a document", c.name, err, malformed)
		} else if root.Text != c.text {
			t.Errorf("%s: got %q, want %q", c.name, root.Text, c.text)
		}
	}
}
