package sheet

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestEncodings(t *testing.T) {
	for _, c := range []struct{ name, file, want, assumed string }{
		{"auto", "M\xFCller", "Müller", ""},
		{"auto", "\x8Aimon", "Šimon", `Windows-1252 was assumed, which gives "Šimon"`},
		{"auto", strings.Repeat("a\n", headSize) + "\xBCuvre", "¼uvre", "ISO 8859-15 would differ"},
		{"auto", strings.Repeat("ä\n", headSize), "ä", ""},
		{"CP1252", "\x8Aimon", "Šimon", ""},
		{"ISO_8859-15", "\xBCuvre", "Œuvre", ""},
		{"latin1", "\xBC", "¼", ""},
		{"cp850", "M\x81ller", "Müller", ""},
		{"macintosh", "M\x9Fller", "Müller", ""},
		{"utf-16", "\xFE\xFF\x00\xFC", "ü", ""},
		{"windows-1252", "\uFEFFü", "ü", ""},
	} {
		o := Options{Stdin: strings.NewReader(c.file)}
		must(t, o.Encoding.UnmarshalText([]byte(c.name)))
		b, err := Open("-", o)
		must(t, err)
		rows, err := collect(b, "")
		must(t, err, b.Close())
		got := rows[len(rows)-1].Cell(0).Text
		if got != c.want || !strings.Contains(b.Warning().String(), c.assumed) || (c.assumed == "") != (b.Warning().String() == "") {
			t.Errorf("%s: got %q and %q, want %q and %q", c.name, got, b.Warning().String(), c.want, c.assumed)
		}
	}
	wantError(t, new(Encoding).UnmarshalText([]byte("ebcdic")), "use one of auto, utf-8")
}

func TestReadsWhatEncodingCSVWrites(t *testing.T) {
	field := rapid.StringOfN(rapid.RuneFrom([]rune("aä;,\" \n")), 1, 6, -1)
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOf(rapid.SliceOfN(field, 1, 4)).Draw(t, "rows")
		var file bytes.Buffer
		w := csv.NewWriter(&file)
		w.UseCRLF = rapid.Bool().Draw(t, "CRLF")
		if err := w.WriteAll(want); err != nil {
			t.Fatal(err)
		}
		var got [][]string
		err := scanRows(&file, ',', func(row Row) bool {
			var fields []string
			for _, c := range row.Cells {
				fields = append(fields, c.Text)
			}
			got = append(got, fields)
			return true
		})
		if err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("got %q, %v", got, err)
		}
	})
}
