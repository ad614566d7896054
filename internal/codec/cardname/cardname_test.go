package cardname

import (
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

func TestLines(t *testing.T) {
	tests := []struct {
		about     string
		name      Name
		want      Lines
		shortened bool
	}{
		{"gematik's card 80276883110000017222",
			Name{"Prof. Dr.", "Tina", "", "", "Heckhausn"},
			Lines{"", "Prof. Dr. Tina Heckhausn"}, false},
		{"gematik's card 80276883110000168583",
			Name{"", "Kriemhild Amelie Abigail Hannelore", "Freifrau", "", "Bruser"},
			Lines{"Kriemhild Amelie Abigail H.", "Freifrau Bruser"}, true},
		{"the Techniker Krankenkasse's test card T026540286",
			Name{"", "Daniel", "", "", "Mustermann"},
			Lines{"", "Daniel Mustermann"}, false},
		{"gemSpec_TK_FD Abb_TK_017",
			Name{"Prof. Dr.", "Friedrich", "", "", "Mustermann"},
			Lines{"Prof. Dr.", "Friedrich Mustermann"}, false},
		{"28 characters, not bytes",
			Name{"", "Jördis Änne", "", "von", "Müßig-Prüfer"},
			Lines{"", "Jördis Änne von Müßig-Prüfer"}, false},
		{"29 characters",
			Name{"", "Jördis Änne", "", "von", "Müßig-Prüfers"},
			Lines{"Jördis Änne", "von Müßig-Prüfers"}, false},
		{"white space",
			Name{" ", "Anna \t Lena", "", "", "Probe\n"},
			Lines{"", "Anna Lena Probe"}, false},
		{"the Namenszusatz moves up",
			Name{"Dr.", "Eva", "Freifrau", "von und zu", "Musterhausen"},
			Lines{"Dr. Eva Freifrau", "von und zu Musterhausen"}, false},
		{"a family name breaks at a blank",
			Name{"", "Ana", "", "", "Fernandez Rodriguez de la Fuente"},
			Lines{"Ana Fernandez", "Rodriguez de la Fuente"}, false},
		{"first names shrink from the last",
			Name{"Prof. Dr.", "Karl-Theodor Maria Nikolaus", "", "", "Muster"},
			Lines{"Prof. Dr. Karl-Theodor M. N.", "Muster"}, true},
		{"the third family name shrinks",
			Name{"", "Eva", "", "", "Musterhausen-Probestein-Testfeld"},
			Lines{"Eva", "Musterhausen-Probestein-T."}, true},
		{"then the second",
			Name{"", "Eva", "", "", "Musterhausen-Probesteinbacher-Testfeld"},
			Lines{"Eva", "Musterhausen-P.-T."}, true},
		{"initials go, then the end of the title",
			Name{"Prof. Dr. Dr. med.", "Maximiliane Eva", "", "", "Musterhausen-Probe"},
			Lines{"Prof. Dr. Dr. Maximiliane", "Musterhausen-Probe"}, true},
		{"single words are cut",
			Name{"", strings.Repeat("ä", 45), "", "", strings.Repeat("ß", 45)},
			Lines{strings.Repeat("ä", 27) + ".", strings.Repeat("ß", 27) + "."}, true},
	}
	for _, tt := range tests {
		if got, shortened := tt.name.Lines(); got != tt.want || shortened != tt.shortened {
			t.Errorf("%s: got %q, %t; want %q, %t", tt.about, got, shortened, tt.want, tt.shortened)
		}
	}
}

func TestAnyNameFitsAndNoLossIsSilent(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		extension := rapid.StringMatching(`[a-dÄ. -]{0,20}`)
		name := Name{
			Titel:        extension.Draw(t, "Titel"),
			Vorname:      rapid.StringMatching(`V[a-zß -]{0,44}`).Draw(t, "Vorname"),
			Namenszusatz: extension.Draw(t, "Namenszusatz"),
			Vorsatzwort:  extension.Draw(t, "Vorsatzwort"),
			Nachname:     rapid.StringMatching(`N[a-zß -]{0,44}`).Draw(t, "Nachname"),
		}
		lines, shortened := name.Lines()
		for _, line := range lines {
			if utf8.RuneCountInString(line) > Width || !utf8.ValidString(line) {
				t.Fatalf("line %q does not fit", line)
			}
		}
		if shortened != (lines.String() != name.String()) {
			t.Fatalf("%q became %q, but shortened is %t", name, lines, shortened)
		}
		if s := lines.String(); !strings.Contains(s, "V") || !strings.Contains(s, "N") {
			t.Fatalf("%q lacks the first or the family name", lines)
		}
	})
}
