package textfile_test

import (
	"errors"
	"io"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/textfile"
	"github.com/tkpers/tkpers/internal/testenv"
)

func TestDecodeReadsWhatIconvWrites(t *testing.T) {
	const want = "{\"name\": \"Müller 𝄞\"}\r\n"
	for _, form := range []string{"UTF-8", "UTF-16LE", "UTF-16BE"} {
		for _, mark := range []string{"", "\uFEFF"} {
			file := testenv.Run(t, []byte(mark+want), "iconv", "-f", "UTF-8", "-t", form)
			if got := textfile.Decode(file); string(got) != want {
				t.Errorf("%s with the mark %+q: got %q, want %q", form, mark, got, want)
			}
		}
	}
}

func TestMangledBytesAreTold(t *testing.T) {
	const der = "\x30\x82\x01\x00\x02\x01\xFF"
	for _, c := range []struct {
		name             string
		file             []byte
		certain, suspect bool
	}{
		{"redirected", testenv.Redirected(der), true, true},
		{"redirected and cut", testenv.Redirected(der)[:10], false, true},
		{"piped", []byte("0?\x01\x00\x02\x01?\r\n"), false, true},
		{"whole", []byte(der), false, false},
		{"whole, with a line end", []byte(der + "\r\n"), false, false},
		{"redirected text", testenv.Redirected("3082"), false, false},
		{"piped text", []byte("3082?\r\n"), false, false},
		{"empty", nil, false, false},
	} {
		if got := textfile.CheckBinary(c.file) != nil; got != c.certain {
			t.Errorf("%s: refused: got %v, want %v", c.name, got, c.certain)
		}
		if got := errors.Is(textfile.Explain(c.file, io.EOF), textfile.ErrMangled); got != c.suspect {
			t.Errorf("%s: explained: got %v, want %v", c.name, got, c.suspect)
		}
		if err := textfile.Explain(c.file, nil); err != nil {
			t.Errorf("%s: got %v for data that parse, want nil", c.name, err)
		}
	}
}

func TestGarbledLettersAreRefused(t *testing.T) {
	for _, word := range []string{"Müller", "Straße", "Ärztin", "Šimon", "§ 264"} {
		if err := textfile.CheckLetters([]byte(word + " ├── ┼")); err != nil {
			t.Errorf("%s: got %v, want nil", word, err)
		}
		if got := textfile.Decode(testenv.Redirected(word)); textfile.CheckLetters(got) == nil {
			t.Errorf("%s as %q: got nil, want a refusal", word, got)
		}
	}
}
