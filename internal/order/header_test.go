package order

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/sheet"
)

// beside returns an order of one card with further columns.
func beside(t *testing.T, headers, cells string) string {
	t.Helper()
	return saved(t, "Vorname;Nachname;Geburtsdatum;Geschlecht;Beginn;Versichertenart;WOP;"+headers+"\nIda;Probe;03.04.1980;W;01.01.2020;1;72;"+cells+"\n")
}

func TestEveryHeaderNamesItsOwnColumn(t *testing.T) {
	for _, c := range columns {
		for _, header := range slices.Concat(c.OtherHeaders(), headerGuesses[c.Name]) {
			if got := schema().Column(header); got != c.Name {
				t.Errorf("%s names %q, want %s", header, got, c.Name)
			}
		}
	}
	for name := range headerSynonyms {
		if columnNamed(name) == nil {
			t.Errorf("%s has synonyms, but is not a column", name)
		}
	}
}

func TestAbbreviatedAndAmbiguousHeaders(t *testing.T) {
	for header, want := range map[string]string{
		"Vers.-Nr.": "KVNR", "VersNr": "KVNR", "KV-Nr.": "KVNR", "Versichertennummer (KVNR)": "KVNR", "Karten-Nr.": "ICCSN",
		"Geb.Dat.": "Geburtsdatum", "Vorname des Patienten": "Vorname", "Krankenkassen-IK": "IK", "Kostenträger-IK": "IK", "IK-Nr.": "IK",
		"Krankenkassenname": "Kostentraeger", "Postfach PLZ": "PostfachPLZ", "Adr.-Zusatz": "Anschriftenzusatz",
		"Nr.": "", "Zusatz": "", "Geburtsname": "", "Geburtsort": "", "Kassennummer": "", "Versicherungsnummer": "", "Nachname (alt)": "",
	} {
		if got := schema().Column(header); got != want {
			t.Errorf("%s names %q, want %q", header, got, want)
		}
	}
}

func TestGermanHeaders(t *testing.T) {
	rows, findings := readOrder(t, "testdata/german-headers.csv")
	if len(rows) != 1 || rows[0].VSD.KVNR != "A123456780" || rows[0].VSD.KostentraegerName != "Probekasse" || findings != "" {
		t.Errorf("got %v\n%s", rows, findings)
	}
	_, cards, _ := strings.Cut(cleanOrder, "\n")
	wantClean(t, saved(t, "Vornamen;Familienname;Geb.-Datum;Geschl.;Vers.-Beginn;Vers.-Art;KV-Bereich;Str.;Postleitzahl;Wohnort\n"+cards))
	wantFindings(t, saved(t, strings.Replace(cleanOrder, "Nachname", "Name", 1)), `warning: row 1, column B, Nachname, "Name": the column is read as Nachname`)
}

func TestASynonymGivesWayToAnOwnName(t *testing.T) {
	rows, findings := readOrder(t, beside(t, "Versichertennummer;KVNR;Krankenkasse;Insurer;Name", "4711;A123456780;Alte Kasse;Probekasse;Ida Probe"))
	if d := rows[0].VSD; d.KVNR != "A123456780" || d.KostentraegerName != "Probekasse" || d.Nachname != "Probe" {
		t.Errorf("got %v", d)
	}
	if strings.Count(findings, "its cells are left out, as") != 3 || strings.Contains(findings, "fault") {
		t.Errorf("got %s, want three warnings", findings)
	}
	wantFindings(t, beside(t, "Kasse;Kassenname", "A;B"), `fault: row 1, column I, Kostentraeger, "Kassenname": column H is Kostentraeger too`)
	wantClean(t, saved(t, "Vornamen;Familienname;Geb.-Datum;Geschl.;Vers.-Beginn;Vers.-Art;KV-Bereich;Str.;Postleitzahl;Wohnort\n"+cleanOrder))
}

func TestSchemaNamesWithAnotherUsualMeaning(t *testing.T) {
	path := beside(t, "Status;Gültig bis", "1;31.12.2030")
	rows, findings := readOrder(t, path)
	if d := rows[0].VSD; d.Zuzahlungsstatus != "1" || d.ZuzahlungGueltigBis != "20301231" || d.Ende != "" || strings.Contains(findings, "fault") {
		t.Errorf("got %v\n%s", d, findings)
	}
	wantFindings(t, path, "call it Zuzahlungsstatus or Versichertenart", "call it ZuzahlungGueltigBis or Ende")
	if _, findings := readOrder(t, beside(t, "Zuzahlungsstatus;ZuzahlungGueltigBis", "1;31.12.2030")); findings != "" {
		t.Errorf("got %s", findings)
	}
}

func TestOnlyPlausibleHintsAreGiven(t *testing.T) {
	_, findings := readOrder(t, beside(t, "PIN;Diagnose;Religion;Geburtsort;Patientennummer;Telefon;Bemerkung;LANR", ""))
	if strings.Count(findings, "no column has this name") != 8 || strings.Contains(findings, "nearest") {
		t.Errorf("got %s, want eight warnings without a hint", findings)
	}
	wantFindings(t, beside(t, "PZL;Versichertenummer", ""), "name is PLZ", "name is Versichertennummer (KVNR)")
}

func TestNoNumberIsAllocatedBesideAColumnOfThem(t *testing.T) {
	for _, tt := range []struct {
		headers, cells string
		faults         int
	}{
		{"Mitgliedsnr", "A123456780", 1},
		{"Mitgliedsnr", "a 123 456 789", 1},
		{"Chip", "80276881230000000007", 1},
		{"Chip", "8,02769E+19", 1},
		{"KVNR;Versichertennummer", ";A123456780", 1},
		{"KVNR;Mitgliedsnr", "A123456780;X110411675", 0},
		{"Mitgliedsnr", "4711", 0},
	} {
		var found Findings
		o, err := Open(beside(t, tt.headers, tt.cells), Options{}, &found)
		check(t, err)
		stated := NewStated(o)
		for line, err := range o.Lines() {
			check(t, err)
			var row Row
			o.Checker(nil).Check(line, &row)
			stated.Note(&row, &found)
		}
		check(t, o.Close())
		if len(found.Faults) != tt.faults || len(found.Warnings) != 1 {
			t.Errorf("%s with %s: got %v, want %d faults and a warning", tt.headers, tt.cells, found, tt.faults)
		}
	}
	wantFindings(t, beside(t, "Kassennummer", "109500969"), "full of numbers like the IK")
	wantFindings(t, beside(t, "Krankenkasse", "109500969"), "goes on the card as the insurer's name")
}

func TestAWideRowHasFewFaults(t *testing.T) {
	_, findings := readOrder(t, beside(t, "", strings.Repeat("x;", 16000)))
	if got := strings.Count(findings, "fault:"); got != shownHeaderless+1 || !strings.Contains(findings, "15997 more cells") {
		t.Errorf("got %d faults: %.1000s", got, findings)
	}
}

func TestTheKBVsCodeForNone(t *testing.T) {
	rows, findings := readOrder(t, "testdata/code-00.csv")
	got := fmt.Sprintf("%q", []string{rows[0].VSD.BesonderePersonengruppe, rows[0].VSD.DMP, rows[1].VSD.BesonderePersonengruppe, rows[1].VSD.DMP})
	if want := `["" "" "4" "1"]`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if strings.Count(findings, "\n") != 1 || !strings.Contains(findings, `row 3, column G, WOP, "00": 00 is the KBV's substitute`) {
		t.Errorf("got %s", findings)
	}
}

func TestIncompleteBirthDates(t *testing.T) {
	rows, findings := readOrder(t, "testdata/partial-dates.csv")
	if rows[0].VSD.Geburtsdatum != "19610700" || rows[1].VSD.Geburtsdatum != "19440000" || findings != "" {
		t.Errorf("got %v\n%s", rows, findings)
	}
	birth := columnNamed("Geburtsdatum")
	for want, forms := range map[string]string{
		"19610700": "00.07.1961|07.1961|7.1961|7/1961|07-1961|1961-07|1961/7|1961.07|Juli 1961|Jul. 1961|Jul-1961|July, 1961|1961 Juli|xx.07.1961|" +
			"??.07.1961|--.07.1961|00/07/1961|00-07-1961|1961-07-XX|196107|196107xx|00071961|xx. Juli 1961|.07.1961",
		"19440000": "1944|'1944|xx.xx.1944|XX.XX.1944|??.??.1944|__.__.1944|..1944|00.1944|0.0.1944|1944-00|1944-xx-xx|1944xxxx|00001944|1944.0",
		"":         "13.1961|07.61|Jul 61|1961.1|190712|071961|22463|3456|ca. 1944|um 1944|Sommer 1961|07/xx/1961|1944/45",
	} {
		for text := range strings.SplitSeq(forms, "|") {
			if got, err := birth.value(sheet.Cell{Kind: sheet.Text, Text: text}); got != want || (err != nil) != (want == "") {
				t.Errorf("%s: got %q, %v, want %q", text, got, err, want)
			}
		}
	}
	if _, err := birth.value(sheet.Cell{Kind: sheet.Number, Text: "1944"}); err == nil || !strings.Contains(err.Error(), "00.00.1944") {
		t.Errorf("a number cell: got %v, want advice", err)
	}
	if got, err := columnNamed("Beginn").value(sheet.Cell{Kind: sheet.Text, Text: "2020-07"}); err == nil {
		t.Errorf("a start without its day: got %s, want an error", got)
	}
}

func TestTheTimeMayBeADate(t *testing.T) {
	for want, forms := range map[string]string{
		"2027-01-10T00:00:00Z":      "10.01.2027|10.1.2027|2027-01-10|20270110|10. Januar 2027|10.01.2027 00:00",
		"2027-01-10T00:30:00+01:00": "2027-01-10T00:30:00+01:00",
		"":                          "10/01/2027|10.01.27|00.01.2027|31.02.2027|2027|2027-01-10T12:00:00|10.01.2027 10:00",
	} {
		for text := range strings.SplitSeq(forms, "|") {
			got, err := ParseTime(text)
			if (err != nil) != (want == "") || err == nil && got.Format(time.RFC3339) != want {
				t.Errorf("%s: got %v, %v, want %q", text, got, err, want)
			}
		}
	}
}

func TestACodeInScientificNotation(t *testing.T) {
	wantClean(t, saved(t, strings.Replace(cleanOrder, ";1;72", ";1E+00;7,2E+01", 1)))
}
