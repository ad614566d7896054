package sheet

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
)

type files map[string]string

// zipOf stores files uncompressed, so that a test can find and damage their text.
func zipOf(t testing.TB, f files) []byte {
	t.Helper()
	var buf bytes.Buffer
	z := zip.NewWriter(&buf)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		w, err := z.CreateHeader(&zip.FileHeader{Name: name})
		must(t, err)
		_, err = io.WriteString(w, f[name])
		must(t, err)
	}
	must(t, z.Close())
	return buf.Bytes()
}

// rels takes pairs of type and target, and makes each type its own ID.
func rels(pairs ...string) string {
	var list strings.Builder
	for p := range slices.Chunk(pairs, 2) {
		fmt.Fprintf(&list, `<Relationship Id="%s" Type="http://purl.oclc.org/ooxml/officeDocument/relationships/%[1]s" Target="%s"/>`, p[0], p[1])
	}
	return "<Relationships>" + list.String() + "</Relationships>"
}

// oddBook is a workbook in which no part has its usual name and a chart comes first.
// Style 1 is a date, style 2 a time.
func oddBook(settings, rows string) files {
	return files{
		"_rels/.rels": rels("officeDocument", "/b/main.xml"),
		"b/main.xml": `<x:workbook xmlns:x="x" xmlns:r="r">` + settings +
			`<x:sheets><x:sheet name="Bild" r:id="chartsheet"/><x:sheet name="Karten" r:id="worksheet"/></x:sheets></x:workbook>`,
		"b/_rels/main.xml.rels": rels("chartsheet", "c.xml", "worksheet", "../cells.xml", "styles", "/b/Look.xml", "sharedStrings", "s.xml"),
		"b/look.xml": `<styleSheet><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>` +
			`<cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="20"/></cellXfs></styleSheet>`,
		`b\s.xml`: `<sst><si><t>eins</t></si><si/>
			<si> <r><rPr><b/></rPr><t>Mü</t></r> <r><t>ller</t></r> <rPh><t>ミュラー</t></rPh></si></sst>`,
		"cells.xml": `<worksheet><sheetData>` + rows + `</sheetData></worksheet>`,
	}
}

func TestCells(t *testing.T) {
	const mac, uncalculated = `<workbookPr date1904="true"/>`, `<calcPr fullCalcOnLoad="1"/>`
	for _, c := range []struct {
		settings, cell string
		want           Cell // of a Broken one, a part of its flaw
	}{
		{"", `<c t="s"><v>0</v></c>`, Cell{Text, "eins"}},
		{"", `<c t="s"><v>1</v></c>`, Cell{}},
		{"", `<c t="s"><v>2</v></c>`, Cell{Text, "Müller"}},
		{"", `<c s="1"/>`, Cell{}},
		{"", `<c t="inlineStr"><is><r><t> a&amp;</t></r><r><t><![CDATA[<b>]]> </t></r></is></c>`, Cell{Text, " a&<b> "}},
		{"", `<c t="inlineStr"><is><t>_x000d__x005F_x0041__xD83D__xDE00__x41_</t></is></c>`, Cell{Text, "\r_x0041_😀_x41_"}},
		{"", `<c t="inlineStr"><is><t>a</t></is><v/></c>`, Cell{Text, "a"}},
		{"", `<c><v>1067.0</v></c>`, Cell{Number, "1067"}},
		{"", `<c t="n"><v>-1.1000000000000001</v></c>`, Cell{Number, "-1.1"}},
		{"", `<c><v>8.0276881230000005E+19</v></c>`, Cell{Number, "80276881230000000000"}},
		{"", `<c><v>80276881230000000001</v></c>`, Cell{Number, "80276881230000000001"}},
		{"", `<c s="1"><v>109500969</v></c>`, Cell{Number, "109500969"}},
		{"", `<c s="1"><v>9225</v></c>`, Cell{Date, "1925-04-03"}},
		{"", `<c s="1"><v>9224.99999999</v></c>`, Cell{Date, "1925-04-03"}},
		{"", `<c s="1"><v>9225.75</v></c>`, Cell{Date, "1925-04-03T18:00:00"}},
		{"", `<c s="1"><v>61</v></c>`, Cell{Date, "1900-03-01"}},
		{"", `<c s="1"><v>2958465</v></c>`, Cell{Date, "9999-12-31"}},
		{"", `<c s="1"><v>60</v></c>`, Cell{Broken, "before March 1900"}},
		{"", `<c s="2"><v>0.5</v></c>`, Cell{Broken, "a time"}},
		{mac, `<c s="1"><v>0</v></c>`, Cell{Date, "1904-01-01"}},
		{mac, `<c s="1"><v>7763</v></c>`, Cell{Date, "1925-04-03"}},
		{mac, `<c s="1"><v>-1</v></c>`, Cell{Broken, "before 1904"}},
		{mac, `<c s="1"><v>2958465</v></c>`, Cell{Broken, "after the year 9999"}},
		{mac, `<c t="d"><v>1899-01-02</v></c>`, Cell{Date, "1899-01-02"}},
		{"", `<c t="d"><v>1925-04-03T00:00:00.000Z</v></c>`, Cell{Date, "1925-04-03"}},
		{"", `<c t="d"><v>1925-04-03T08:30</v></c>`, Cell{Date, "1925-04-03T08:30:00"}},
		{"", `<c t="d"><v>1925-04-03T00:00:00+01:00</v></c>`, Cell{Broken, "not a plain date"}},
		{"", `<c t="b"><v>1</v></c>`, Cell{Bool, "TRUE"}},
		{"", `<c t="b"><v>0</v></c>`, Cell{Bool, "FALSE"}},
		{"", `<c><f>1-1</f><v>0</v></c>`, Cell{Number, "0"}},
		{"", `<c s="1"><f t="shared" si="0"/><v>9225</v></c>`, Cell{Date, "1925-04-03"}},
		{"", `<c t="str"><f>"a "</f><v>a </v></c>`, Cell{Text, "a "}},
		{"", `<c t="str"><f>""</f><v></v></c>`, Cell{}},
		{"", `<c t="str"><f>B1</f></c>`, Cell{Broken, "no stored value"}},
		{"", `<c><f>B1</f><v/></c>`, Cell{Broken, "no stored value"}},
		{uncalculated, `<c><f>B1</f><v>0</v></c>`, Cell{Broken, "no stored value"}},
		{uncalculated, `<c><v>0</v></c>`, Cell{Number, "0"}},
		{"", `<c t="e"><f>1/0</f><v>#DIV/0!</v></c>`, Cell{Broken, "#DIV/0!"}},
	} {
		rows, err := readAll(zipOf(t, oddBook(c.settings, "<row>"+c.cell+"<c><v>1</v></c></row>")))
		must(t, err)
		got := rows[0].Cells[0]
		if got.Kind == Broken && strings.Contains(got.Flaw().String(), c.want.Text) {
			got.Text = c.want.Text
		}
		if got != c.want {
			t.Errorf("%s%s: got %v, want %v", c.settings, c.cell, got, c.want)
		}
	}
}

func TestStrictWorkbook(t *testing.T) {
	const strict = ` xmlns="http://purl.oclc.org/ooxml/spreadsheetml/main"`
	book := oddBook("", "")
	book["b/main.xml"] = `<workbook` + strict + ` xmlns:r="http://purl.oclc.org/ooxml/officeDocument/relationships" conformance="strict">` +
		`<workbookPr dateCompatibility="0"/><sheets><sheet name="Karten" sheetId="1" r:id="worksheet"/></sheets></workbook>`
	book["cells.xml"] = "\uFEFF" + declaration + `<worksheet` + strict + `><sheetData><row><c s="1" t="d"><v>1925-04-03</v></c></row></sheetData></worksheet>`
	wantRows(t, zipOf(t, book), Row{Number: 1, Cells: []Cell{{Date, "1925-04-03"}}})
}

func TestDateInACustomFormat(t *testing.T) {
	book := oddBook("", `<row><c s="1"><v>9225</v></c><c s="2"><v>9225</v></c></row>`)
	book["b/look.xml"] = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="d&quot;. &quot;mmmm\ yy"/>` +
		`<numFmt numFmtId="165" formatCode="&quot;D-&quot;00000"/></numFmts>` +
		`<cellXfs><xf/><xf numFmtId="164"><alignment/></xf><xf numFmtId="165"/></cellXfs></styleSheet>`
	wantRows(t, zipOf(t, book), Row{Number: 1, Cells: []Cell{{Date, "1925-04-03"}, {Number, "9225"}}})
}

func TestPlaces(t *testing.T) {
	const v = ` t="s"><v>0</v></c>`
	wantRows(t, zipOf(t, oddBook("", `<row><c`+v+`</row><row/><row><c/><c`+v+`</row>`+
		`<row r="7"><c r="C7"`+v+`<c`+v+`<c r="XFD7" s="1"/></row><row><c r="A8"`+v+`</row><row r="1048576"><c s="1"/></row>`)),
		texts(1, "eins"), texts(3, "", "eins"), texts(7, "", "", "eins", "eins"), texts(8, "eins"))
}

func TestHiddenRowsAndMergedRanges(t *testing.T) {
	const v = `<c><v>1</v></c></row>`
	book := oddBook("", `<row hidden="1">`+v+`<row>`+v+`<row hidden="true">`+v+`<row hidden="false">`+v)
	book["cells.xml"] = strings.Replace(book["cells.xml"], "</sheetData>",
		`</sheetData><mergeCells><mergeCell ref="$B$2:$AA$3"/><mergeCell ref="C9"/></mergeCells>`, 1)
	b, err := Open("-", Options{Stdin: bytes.NewReader(zipOf(t, book))})
	must(t, err)
	rows, err := collect(b, "Karten")
	must(t, err, b.Close())
	var hidden []bool
	for _, row := range rows {
		hidden = append(hidden, row.Hidden)
	}
	if got := fmt.Sprint(hidden, b.Merged("Karten")); got != "[true false true false] [B2:AA3 C9:C9]" {
		t.Errorf("got %s", got)
	}
}

func TestDamagedSheets(t *testing.T) {
	for rows, want := range map[string]string{
		`<row r="0"/>`:                          `row "0" is out of place`,
		`<row hidden="yes"/>`:                   "neither true nor false",
		`<row><c><v>1</v></c><c r="A1"/></row>`: "cell A1 has two values",
		`<row><c r="XFE1"/></row>`:              "out of place",
		`<row><c r="1"/></row>`:                 "out of place",
		`<row><c t="s"><v>3</v></c></row>`:      `cell A1: there is no shared string "3"`,
		`<row><c><v>NaN</v></c></row>`:          "not a number",
		`<row><c><v>1,5</v></c></row>`:          "not a number",
		`<row><c><v>1<b/>2</v></c></row>`:       "unexpected element",
		`<row><c t="b"><v>2</v></c></row>`:      "cell A1",
		`<row><c t="other"><v>2</v></c></row>`:  "unknown type",
		`<row><c></row>`:                        "XML syntax error",
	} {
		_, err := readAll(zipOf(t, oddBook("", rows)))
		wantError(t, err, `standard input: sheet "Karten": the workbook is damaged`)
		wantError(t, err, want)
	}
}

const sampleRows = `<row><c t="s"><v>0</v></c></row><row><c s="1"><v>9225</v></c></row>`

func TestEveryTruncatedOrMissingPartIsAnError(t *testing.T) {
	for name, content := range oddBook("", sampleRows) {
		book := oddBook("", sampleRows)
		for n := range len(content) {
			book[name] = content[:n]
			if _, err := readAll(zipOf(t, book)); err == nil {
				t.Fatalf("%s, cut to %q, was read", name, book[name])
			}
		}
		delete(book, name)
		if _, err := readAll(zipOf(t, book)); err == nil && name != "b/look.xml" { // styles are optional
			t.Errorf("read without %s", name)
		}
	}
}

func TestDamagedArchive(t *testing.T) {
	file := zipOf(t, oddBook("", sampleRows))
	_, err := readAll(file[:len(file)-1])
	wantError(t, err, "damaged or incomplete (it is truncated")
	for old, changed := range map[string]string{"9225": "9226", "eins": "zwei"} {
		_, err = readAll(bytes.Replace(file, []byte(old), []byte(changed), 1))
		wantError(t, err, zip.ErrChecksum.Error())
	}
}

func TestFormatCodes(t *testing.T) {
	got := map[display][]string{}
	want := map[display][]string{
		asDate: {`dd\.mm\.yyyy;@`, `DD.MM.YY`, `mmm`, `[$-F800]dddd\,\ mmmm\ dd\,\ yyyy`, `yyyy-mm-dd"T"hh:mm`},
		asTime: {`h:mm AM/PM`, `mm:ss.0`, `[h]`, `[mm]`, `[$-F400]hh:mm:ss`},
		asNumber: {`General`, `Standard`, `@`, `00000`, `0.00E+00`, `[Red]0`, `"D-"00000`, `\D\-00000`, `0 "days; m"`,
			`#,##0.00\ [$DM-407]`, `_-* #,##0\ _D_M_-`},
	}
	for _, codes := range want {
		for _, code := range codes {
			got[codeDisplay(code)] = append(got[codeDisplay(code)], code)
		}
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v\nwant %v", got, want)
	}
}
