package build

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// sheetsOf has the rows of each sheet. A cell has the type that a spreadsheet would give it.
type sheetsOf map[string][][]any

func (sheets sheetsOf) save(t *testing.T) string {
	t.Helper()
	f := excelize.NewFile()
	for name, rows := range sheets {
		must(f.NewSheet(name))
		for i, row := range rows {
			must(0, f.SetSheetRow(name, fmt.Sprint("A", i+1), &row))
		}
	}
	path := filepath.Join(t.TempDir(), "order.xlsx")
	must(0, f.SaveAs(path))
	return path
}

// withCard adds a sheet with one card. It is not called Karten, so it must be told from the others.
func (sheets sheetsOf) withCard(nfd, dpe string) sheetsOf {
	for _, line := range []string{header + ";NFD;DPE", person + ";" + nfd + ";" + dpe} {
		var row []any
		for cell := range strings.SplitSeq(line, ";") {
			row = append(row, cell)
		}
		sheets["Liste"] = append(sheets["Liste"], row)
	}
	return sheets
}

func wantInDocument(t *testing.T, b *batch.Batch, k nfdm.Kind, parts ...string) {
	t.Helper()
	xml := latin9.Decode(must(nfdm.Parse(k, cardsOf(b)[0])))
	for _, part := range parts {
		if !strings.Contains(xml, part) {
			t.Errorf("%s is not in %s", part, xml)
		}
	}
}

func TestProfilesBuildAndBuildAgain(t *testing.T) {
	path := sheetsOf{
		"NFD-Diagnosen":  {{"Unsere Diagnosen"}, {}, {"profil", "ICD-10", "Diagnose", "Seite"}, {"Herz", "I48.9", "Łagodne Flimmern", "links"}},
		"NFD-Medikation": {{"Profil", "Arzneimittel", "PZN", "Morgens", "Mittags", "Einheit"}, {"HERZ ", "Testol", 1234562, 0.5, 0, "t g"}},
		"NFD-Wirkstoffe": {{"Profil", "Arzneimittel", "Wirkstoff"}, {"Herz", "testol", "Eins"}, {"Herz", 1, "Zwei"}},
		"NFD-Ärzte":      {{"Profil", "Nachname", "Vorname", "PLZ", "Ort", "Strasse", "Land"}, {"Herz", "Heil", "Eva", 1067, "Dresden", "Weg", "Deutschland"}},
		"DPE":            {{"Profil", "Erklärung", "Beschreibung", "Datum"}, {"Herz", "Patientenverfügung", "Im Schrank", time.Date(2020, 3, 4, 0, 0, 0, 0, time.UTC)}},
	}.withCard(" herz", "Herz").save(t)
	settings := flags
	settings.Transliterate = true
	first, result := built(t, path, settings)
	if got, want := findingsAt(result.Warnings), []string{"spelling NFD-Diagnosen C4"}; !slices.Equal(got, want) {
		t.Errorf("warnings %v, want %v", result.Warnings, want)
	}
	wantInDocument(t, first, nfdm.NFD, ">Anna<", ">Lagodne Flimmern<", ">L<", `p="1234562"`, `m="0,5" du="t"`, `w="Zwei"`, ">01067<", ">Testarzt<")
	wantInDocument(t, first, nfdm.DPE, `DPE_PV_letzte_Aktualisierung="2020-03-04"`, ">Im Schrank<")
	again, result := built(t, filepath.Join(first.Dir, batch.OrderFile), flags)
	if len(result.Warnings) > 0 {
		t.Error(result.Warnings)
	}
	wantSameCards(t, first, again)
}

// findingsAt leaves out what is on no sheet, such as the warning that there is no register.
func findingsAt(found []report.Fault) (places []string) {
	for _, f := range found {
		if f.Sheet != "" {
			places = append(places, fmt.Sprintf("%s %s %s%d", f.Kind, f.Sheet, f.Letter, f.Row))
		}
	}
	return places
}

func TestFindingsOfProfiles(t *testing.T) {
	diagnoses := [][]any{{"Profil", "Diagnose"}}
	medicines := [][]any{{"Profil", "Rezeptur"}}
	r := rand.New(rand.NewPCG(1, 2))
	noise := func(n int) string {
		text := make([]rune, n)
		for i := range text {
			text[i] = '?' + r.Int32N('~'-'?')
		}
		return string(text)
	}
	ingredients := [][]any{{"Profil", "Arzneimittel", "Wirkstoff"}}
	for range 21 {
		diagnoses, medicines = append(diagnoses, []any{"P", noise(255)}), append(medicines, []any{"P", noise(200)})
	}
	for range 200 {
		ingredients = append(ingredients, []any{"P", "M", noise(80)})
	}
	one := func(sheet, column string, cell any) sheetsOf {
		return sheetsOf{sheet: {{"Profil", column}, {"P", cell}}}
	}
	for name, c := range map[string]struct {
		sheets   sheetsOf
		nfd      string
		want     []string
		contains string
	}{
		"unknown":         {sheetsOf{"NFD-Allergien": {{"Profil"}, {"Asthma"}}}, "Astma", []string{"file Liste H2", "unused NFD-Allergien A2"}, "nearest known name is Asthma"},
		"unknown ready":   {sheetsOf{}, "auto:maximl", []string{"file Liste H2"}, "auto:maximal"},
		"no NFD rows":     {one("DPE", "Erklaerung", "Organspende"), "P", []string{"value Liste H2"}, "no row for the NFD"},
		"21st diagnosis":  {sheetsOf{"NFD-Diagnosen": diagnoses}, "P", []string{"too-large NFD-Diagnosen A22"}, "allows 20"},
		"too large":       {sheetsOf{"NFD-Medikation": one("NFD-Medikation", "Arzneimittel", "M")["NFD-Medikation"], "NFD-Wirkstoffe": ingredients}, "P", []string{"too-large Liste H2"}, " bytes"},
		"21st medicine":   {sheetsOf{"NFD-Medikation": medicines}, "P", []string{"too-large NFD-Medikation A22"}, "allows 20"},
		"check digit":     {one("NFD-Medikation", "PZN", "01234563"), "P", []string{"implausible NFD-Medikation B2"}, "check digit"},
		"dose as a date":  {one("NFD-Medikation", "Abends", time.Date(2026, 2, 1, 0, 0, 0, 0, time.UTC)), "P", []string{"cell NFD-Medikation B2"}, "for a date"},
		"gram or code":    {one("NFD-Medikation", "Einheit", "g"), "P", []string{"cell NFD-Medikation B2"}, "Einzeldosis"},
		"phone as number": {one("NFD-Telefon", "Telefon", int64(3023125000)), "P", []string{"cell NFD-Telefon B2"}, "leading 0"},
		"foreign letter":  {one("NFD-Allergien", "Substanz", "Łubin"), "P", []string{"value NFD-Allergien B2"}, "ISO 8859-15"},
		"too long":        {one("NFD-Diagnosen", "Code", "12345678901"), "P", []string{"value NFD-Diagnosen B2"}, "10"},
		"no name":         {sheetsOf{"NFD-Allergien": {{"Profil", "Substanz"}, {"", "Heu"}}}, "", []string{"missing-value NFD-Allergien A2"}, "names no profile"},
		"both of a choice": {
			sheetsOf{"NFD-Hinweise": {{"Profil", "Arzt", "Institution"}, {"P", "A", "B"}}}, "P", []string{"value NFD-Hinweise C2"}, "either",
		},
		"slip in a sheet's name": {one("NFD-Diagnose", "Code", "I10"), "", []string{"sheet NFD-Diagnose 0"}, "NFD-Diagnosen"},
	} {
		t.Run(name, func(t *testing.T) {
			result := must(Check(t.Context(), Options{Order: c.sheets.withCard(c.nfd, "").save(t), Settings: flags}, report.UI{}))
			found := slices.Concat(result.Faults, result.Warnings)
			if !slices.Equal(findingsAt(found), c.want) || !strings.Contains(found[0].Cause.String(), c.contains) {
				t.Errorf("got %v: %v\nwant %v with %q", findingsAt(found), found, c.want, c.contains)
			}
		})
	}
}

func TestProfilesFromAnotherWorkbook(t *testing.T) {
	settings := flags
	settings.Profiles = sheetsOf{"NFD-Allergien": {{"Profil", "Substanz"}, {"P", "Heu"}}}.save(t)
	b, _ := built(t, orderFile(t, header+";NFD", person+";P"), settings)
	wantInDocument(t, b, nfdm.NFD, ">Heu<")

	b, result := built(t, sheetsOf{"NFD-Allergien": {{"Profil", "Substanz"}, {"p", "Stroh"}}}.withCard("P", "").save(t), settings)
	wantInDocument(t, b, nfdm.NFD, ">Heu<")
	if got, want := findingsAt(result.Warnings), []string{"overruled NFD-Allergien A2"}; !slices.Equal(got, want) {
		t.Errorf("warnings %v, want %v", got, want)
	}
}

func TestAFileWinsOverAProfileAndMayBreakItsSchema(t *testing.T) {
	path := sheetsOf{"NFD-Allergien": {{"Profil", "Substanz"}, {"P", "Heu"}}}.withCard("P", "").save(t)
	first, _ := built(t, path, flags)
	xml := strings.Replace(string(must(nfdm.Parse(nfdm.NFD, cardsOf(first)[0]))), "Heu", strings.Repeat("x", 51), 1)
	write(t, filepath.Join(filepath.Dir(path), "P"), xml)
	b, result := built(t, path, flags)
	wantInDocument(t, b, nfdm.NFD, xml)
	if got, want := findingsAt(result.Warnings), []string{"unused NFD-Allergien A2", "file Liste H2"}; !slices.Equal(got, want) {
		t.Fatalf("warnings %v, want %v", result.Warnings, want)
	}
	if cause := result.Warnings[len(result.Warnings)-1].Cause.String(); !strings.Contains(cause, "Substanz") {
		t.Errorf("%q does not name the element", cause)
	}
}
