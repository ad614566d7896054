package order

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/tkpers/tkpers/internal/testenv"
)

const cleanOrder = "Vorname;Nachname;Geburtsdatum;Geschlecht;Beginn;Versichertenart;WOP;Strasse;PLZ;Ort\n" +
	"Jörg;Groß;19250403;M;20200101;5;01;Am Weg;01067;Dresden\n" +
	"Anna;Müller;19800000;W;20200101;1;72\n"

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func saved(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "order.csv")
	check(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func encoded(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	text, err := e.NewEncoder().String(text)
	check(t, err)
	return text
}

// readOrder returns an order's rows without their numbers, and its faults and warnings as text.
func readOrder(t *testing.T, path string) (rows []Row, findings string) {
	t.Helper()
	var found Findings
	o, err := Open(path, Options{IssuerID: "123", IK: "109500969", IssuerName: "Testkasse", KVNRPrefix: "X11"}, &found)
	if err != nil {
		return nil, err.Error()
	}
	defer o.Close()
	for line, err := range o.Lines() {
		check(t, err)
		var row Row
		faults, warnings := o.Checker(nil).Check(line, &row)
		found.Add(faults...)
		found.Warn(warnings...)
		row.Number = 0
		rows = append(rows, row)
	}
	check(t, o.Review(&found))
	for _, f := range found.Faults {
		findings += fmt.Sprintln("fault:", f)
	}
	for _, w := range found.Warnings {
		findings += fmt.Sprintln("warning:", w)
	}
	return rows, findings
}

func wantClean(t *testing.T, path string) {
	t.Helper()
	want, _ := readOrder(t, saved(t, cleanOrder))
	if got, findings := readOrder(t, path); len(got) != 2 || !slices.Equal(got, want) || findings != "" {
		t.Errorf("got %v\n%swant %v", got, findings, want)
	}
}

func wantFindings(t *testing.T, path string, want ...string) {
	t.Helper()
	_, findings := readOrder(t, path)
	for _, part := range want {
		if !strings.Contains(findings, part) {
			t.Errorf("%q is not in:\n%s", part, findings)
		}
	}
}

func TestEveryFormOfCSVGivesTheSameRows(t *testing.T) {
	for name, e := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8, "UTF-8 BOM": unicode.UTF8BOM, "Windows-1252": charmap.Windows1252,
		"UTF-16LE BOM": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE BOM": unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		for _, separator := range []string{";", ",", "\t"} {
			for _, end := range []string{"\n", "\r\n", "\r"} {
				for _, top := range []string{"", "sep=;\n", strings.Repeat("Karten, Teil 1, Entwurf\n", 5) + "IK:;109500969\n\n;;\n"} {
					t.Run(fmt.Sprintf("%s %q %q %d", name, separator, end, len(top)), func(t *testing.T) {
						text := strings.NewReplacer(";", separator, "\n", end).Replace(top + cleanOrder)
						wantClean(t, saved(t, encoded(t, e, text)))
					})
				}
			}
		}
	}
}

func TestHeadersAsPeopleTypeThem(t *testing.T) {
	wantClean(t, saved(t, ";last name; VORNAME* ;;Date of birth;sex;beginn:;Versicherten-Art;wop;Straße;ZIP;City;\n"+
		";Groß;Jörg;;19250403;M;20200101;5;01;Am Weg;01067;Dresden;\n;;;;\n \n;Müller;Anna;;19800000;W;20200101;1;72\n"))
}

func TestDoubtfulTables(t *testing.T) {
	header, cards, _ := strings.Cut(cleanOrder, "\n")
	wantFindings(t, saved(t, header+";Hausnumer;Titel (akad.);Contry;Surname\n"+cards),
		`warning: row 1, column K, "Hausnumer": no column has this name, so its cells are left out; the nearest known name is Hausnummer`,
		"nearest known name is Titel\n", "nearest known name is Country (Land)",
		`fault: row 1, column N, Nachname, "Surname": column B is Nachname too`)
	wantFindings(t, saved(t, cards+cleanOrder), "warning: row 2: the row stands above the header in row 3")
	wantFindings(t, saved(t, cards), "fault: row 1", "must name the columns")
	wantFindings(t, saved(t, "Titelzeile\n"+header), "the order has no cards")
	wantFindings(t, saved(t, encoded(t, charmap.ISO8859_15, strings.Replace(cleanOrder, "Anna", "Šimon", 1))),
		`warning: the text is not UTF-8, so Windows-1252 was assumed, which gives "¦imon"`)
}

// typedOrder saves cleanOrder as it is typed: from B3 of a second sheet, below a merged title.
func typedOrder(t *testing.T, edit func(*excelize.File) error) string {
	t.Helper()
	const name = "Tabelle2"
	f := excelize.NewFile()
	defer f.Close()
	_, errSheet := f.NewSheet(name)
	bold, errStyle := f.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	header := strings.Split(strings.Split(cleanOrder, "\n")[0], ";")
	start := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	path := filepath.Join(t.TempDir(), "order.xlsx")
	check(t, errSheet, errStyle,
		f.SetSheetCol("Sheet1", "A1", &[]string{"Hinweise", "Vorname", "ohne Titel"}),
		f.SetCellStr(name, "B1", "Bestellung"), f.MergeCell(name, "B1", "K1"),
		f.SetSheetRow(name, "B3", &header),
		f.SetSheetRow(name, "B4", &[]any{"", "Groß", "3.4.1925", "m", start, "Rentner", 1, "Am Weg", 1067, "Dresden"}),
		f.SetCellRichText(name, "B4", []excelize.RichTextRun{{Text: "J", Font: &excelize.Font{Bold: true}}, {Text: "örg"}}),
		f.SetSheetRow(name, "B6", &[]any{"Anna", "Müller", 19800000, "weiblich", start, 1, 72}),
		f.SetCellStyle(name, "B9", "K9", bold), edit(f), f.SaveAs(path))
	return path
}

func unchanged(*excelize.File) error { return nil }

func TestWorkbooksAsPeopleTypeThem(t *testing.T) {
	wantClean(t, typedOrder(t, unchanged))
	wantFindings(t, typedOrder(t, func(f *excelize.File) error {
		_, err := f.NewSheet(settingsSheet)
		return errors.Join(err, f.SetSheetRow(settingsSheet, "C3", &[]string{"variant", "des"}))
	}), `fault: sheet Einstellungen, row 3, column D, “variant”, "des"`)
	wantFindings(t, typedOrder(t, func(f *excelize.File) error { return f.MergeCell("Tabelle2", "H4", "H6") }),
		"fault: sheet Tabelle2, row 4, column H: the cells H4:H6 are merged")
	wantFindings(t, typedOrder(t, func(f *excelize.File) error { return f.CopySheet(1, 0) }), "no sheet is called Karten")

	hidden := typedOrder(t, func(f *excelize.File) error {
		return errors.Join(f.SetRowVisible("Tabelle2", 4, false), f.SetRowVisible("Tabelle2", 6, false))
	})
	const warning = "warning: sheet Tabelle2, row 4: rows 4 to 6 are hidden or filtered out"
	if rows, findings := readOrder(t, hidden); len(rows) != 2 || !strings.HasPrefix(findings, warning) {
		t.Errorf("got %d rows and %s", len(rows), findings)
	}
}

func TestFilesThatLibreOfficeSaves(t *testing.T) {
	testenv.Program(t, "soffice")
	source, dir := typedOrder(t, func(f *excelize.File) error { return f.SetCellFormula("Tabelle2", "J4", "1000+67") }), t.TempDir()
	convert := func(kind string) string {
		testenv.Run(t, nil, "soffice", "-env:UserInstallation=file://"+filepath.ToSlash(dir), "--headless", "--convert-to", kind, "--outdir", dir, source)
		return filepath.Join(dir, "order."+kind)
	}
	wantClean(t, convert("xlsx"))
	wantFindings(t, convert("xls"), "this is an old Excel workbook (.xls)", "save it as")
	wantFindings(t, convert("ods"), "this is an OpenDocument file (.ods)", "save it as")
}
