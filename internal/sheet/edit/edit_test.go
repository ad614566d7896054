package edit

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"maps"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/tkpers/tkpers/internal/testenv"
)

const (
	spreadsheetML = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	relations     = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	cardsPart     = "xl/worksheets/cards.xml"
	cardsLinks    = "xl/worksheets/_rels/cards.xml.rels"
	protection    = `<sheetProtection algorithmName='SHA-512' hashValue="AA==" sheet="1" />`
	objects       = `<mc:AlternateContent xmlns:mc="mc"><mc:Choice Requires="x14"><controls><control name="a>b"/></controls></mc:Choice></mc:AlternateContent>`
)

type parts map[string]string

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// linksXML takes pairs of kind and target.
func linksXML(pairs ...string) string {
	xml := "<Relationships>"
	for i := 0; i < len(pairs); i += 2 {
		xml += fmt.Sprintf(`<Relationship Id="rId%d" Type="%s/%s" Target="%s"/>`, i/2+1, relations, pairs[i], pairs[i+1])
	}
	return xml + "</Relationships>"
}

// workbook has the sheet Cards and a chart sheet.
func workbook(rows string) parts {
	return parts{
		contentTypes:  "<Types/>",
		"_rels/.rels": linksXML("officeDocument", "xl/workbook.xml"),
		"xl/workbook.xml": `<workbook ` + spreadsheetML + ` xmlns:r="` + relations + `"><fileSharing userName="Eva"/><sheets>` +
			`<sheet name="Cards" sheetId="1" r:id="rId1"/><sheet name="Chart" sheetId="2" r:id="rId2"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": linksXML("worksheet", "worksheets/cards.xml", "chartsheet", "chart.xml", "calcChain", "chain.xml"),
		"xl/chart.xml":               "<chartsheet/>",
		"xl/chain.xml":               `<calcChain><c r="A2" i="1"/><c r="A3"/></calcChain>`,
		"xl/embeddings/object.bin":   "\x00\xFF",
		cardsPart: "<?xml version='1.0'?>\r\n<worksheet " + spreadsheetML + "><!-- <row> -->\n" +
			`<dimension ref="A1:B2"/><sheetData>` + rows + `</sheetData>` + protection + objects + `<extLst/></worksheet>`,
	}
}

func (p parts) with(name, xml string) parts {
	p[name] = xml
	return p
}

func (p parts) edited(change func(*Sheet)) (parts, error) {
	var in, out bytes.Buffer
	z := zip.NewWriter(&in)
	for _, name := range slices.Sorted(maps.Keys(p)) {
		must(io.WriteString(must(z.Create(name)), p[name]))
	}
	must(0, z.Close())
	book, err := Parse(in.Bytes())
	if err != nil {
		return nil, err
	}
	change(must(book.Sheet("Cards")))
	if err := book.Write(&out); err != nil {
		return nil, err
	}
	after := parts{}
	for _, f := range must(zip.NewReader(bytes.NewReader(out.Bytes()), int64(out.Len()))).File {
		after[f.Name] = string(must(io.ReadAll(must(f.Open()))))
	}
	return after, nil
}

func at(name string) Cell {
	cell, _ := ParseCell(name)
	return cell
}

func setting(cells ...string) func(*Sheet) {
	return func(s *Sheet) {
		for _, name := range cells {
			s.Set(at(name), "new")
		}
	}
}

func newCell(name string) string {
	return `<c r="` + name + `" t="inlineStr"><is><t xml:space="preserve">new</t></is></c>`
}

func withTable(attributes string) parts {
	return workbook("").with(cardsLinks, linksXML("table", "../table.xml")).with("xl/table.xml",
		`<table displayName="T" ref="A1:B2"`+attributes+`><autoFilter ref="A1:B2"/><tableColumns count="2"><tableColumn id="1" name="a"/><tableColumn id="5" name="b"/></tableColumns></table>`)
}

func TestOnlyWhatIsMeantChanges(t *testing.T) {
	const first, next = `<c r="A2"><f t="shared" ref="A2:A4" si="0">B2&amp;$C$1</f><v>1</v></c>`, `<c r="A3"><f t="shared" si="0"/>`
	for name, test := range map[string]struct {
		before parts
		change func(*Sheet)
		// replaced are pairs of old and new text.
		replaced []string
	}{
		"nothing": {workbook("<row/>"), func(s *Sheet) { s.Notes(); s.book.Wipe("FF0000") }, nil},
		"a row between others": {workbook(`<row/> <row r="3"/>`), setting("B2"),
			[]string{`<row/>`, `<row/><row r="2">` + newCell("B2") + `</row>`}},
		"cells without names": {workbook(`<row><c/><c s="4" t="s"><v>0</v></c><c/></row>`), setting("B1"),
			[]string{`t="s"><v>0</v>`, `t="inlineStr"><is><t xml:space="preserve">new</t></is>`}},
		"a table grows": {withTable(""), setting("A3", "C1"), []string{
			"A1:B2", "A1:C3", `count="2"`, `count="3"`, `name="b"/>`, `name="b"/><tableColumn id="6" name="new"/>`,
			"<sheetData>", `<sheetData><row r="1">` + newCell("C1") + `</row><row r="3">` + newCell("A3") + `</row>`,
		}},
		"the first cell of a shared formula": {
			workbook(`<row r="2">` + first + `</row><row>` + next + `</c></row><row><c><f t="shared" si="0"/></c></row>`), setting("A2"),
			[]string{first, newCell("A2"), next, `<c r="A3"><f t="shared" si="0" ref="A3:A4">B3&#38;$C$1</f>`, `<c r="A2" i="1"/><c r="A3"/>`, `<c r="A3" i="1"/>`},
		},
	} {
		t.Run(name, func(t *testing.T) {
			after := must(test.before.edited(test.change))
			for name, before := range test.before {
				got, want := after[name], strings.NewReplacer(test.replaced...).Replace(before)
				if got != want {
					t.Errorf("%s:\n got %s\nwant %s", name, got, want)
				}
			}
		})
	}
}

func TestPrefixAndEncodingStay(t *testing.T) {
	encode := func(rows string) string {
		return must(unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(`<x:worksheet xmlns:x="x"><x:sheetData>` + rows + `</x:sheetData></x:worksheet>`))
	}
	got := must(workbook("").with(cardsPart, encode("")).edited(func(s *Sheet) { s.Set(at("A1"), "<Ö") }))[cardsPart]
	if want := encode(`<x:row r="1"><x:c r="A1" t="inlineStr"><x:is><x:t xml:space="preserve">&#60;Ö</x:t></x:is></x:c></x:row>`); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWhatCannotBeKeptIsNamed(t *testing.T) {
	for want, before := range map[string]parts{
		"array formula in A2:A4": workbook(`<row r="2"><c><f t="array" ref="A2:A4">B2:B4</f></c></row>`),
		"out of order":           workbook(`<row r="3"><c r="B3"/><c r="A3"/></row>`),
		"total row":              withTable(` totalsRowCount="1"`),
		"digital signature":      workbook("").with("_rels/.rels", linksXML("officeDocument", "xl/workbook.xml", "digital-signature/origin", "origin.sigs")).with("origin.sigs", ""),
		"not well-formed":        withTable("><"),
	} {
		if _, err := before.edited(setting("A3")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestOddLinksAreFollowedOrReplaced(t *testing.T) {
	before := workbook("").with("xl/_rels/workbook.xml.rels", linksXML("worksheet", `Worksheets\c%61rds.xml`, "worksheet", "worksheets/sheet1.xml", "styles", "gone.xml"))
	after := must(before.edited(func(s *Sheet) {
		s.SetFill(at("A1"), "FF0000")
		s.book.AddSheet("List")
	}))
	if links := after["xl/_rels/workbook.xml.rels"]; strings.Contains(links, "gone") || after["xl/worksheets/sheet2.xml"] == "" || !strings.Contains(after[cardsPart], `<c r="A1" s="1"/>`) {
		t.Errorf("got %v", after)
	}
}

func TestAFormulaMoves(t *testing.T) {
	for formula, want := range map[string]string{
		`SUM(A1:$B2,C$3)+LOG10(Z9)*1.5E3`:       `SUM(B3:$B4,D$3)+LOG10(AA11)*1.5E3`,
		`"A1"&'A1 x'!A1&Q1!A1:Q1!A2`:            `"A1"&'A1 x'!B3&Q1!B3:Q1!B4`,
		`SUM(A:$B,1:2,T[A1],T[[#All],[A1]])`:    `SUM(B:$B,3:4,T[A1],T[[#All],[A1]])`,
		`ZZZ1+Größe_A1+A1:INDEX(A:A,2)+[1]S!A1`: `ZZZ1+Größe_A1+B3:INDEX(B:B,2)+[1]S!B3`,
	} {
		if got := moved(formula, at("A1"), at("B3")); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNotesJoinThoseThatAreThere(t *testing.T) {
	const (
		mine    = `<comment ref="A1" authorId="0"><text><r><rPr><b/></rPr><t xml:space="preserve">mine</t></r></text></comment>`
		thread  = `<comment ref="B1" authorId="1"><text><t>placeholder</t></text></comment>`
		control = `<v:shape id="_x0000_s2049"><div>a<br>b</div></v:shape>`
	)
	before := workbook("").with(cardsLinks, linksXML("comments", "../notes.xml", "vmlDrawing", "../old.vml")).
		with("xl/notes.xml", `<comments><authors><author>Eva</author><author>tc={1}</author></authors><commentList>`+mine+thread+`</commentList></comments>`).
		with("xl/old.vml", `<xml xmlns:v="urn:schemas-microsoft-com:vml">`+control+`</xml>`).
		with(cardsPart, `<worksheet xmlns:q="`+relations+`"><sheetData/><legacyDrawing q:id="rId2"/></worksheet>`)
	noted := must(before.edited(func(s *Sheet) {
		if s.TakesNote(at("B1")) {
			t.Error("a threaded comment's placeholder takes a note")
		}
		s.AddNote(at("A1"), "Eva", "more")
		s.AddNote(at("C1"), "Eva", "new")
	}))
	if drawing := noted["xl/old.vml"]; !strings.Contains(drawing, control) || !strings.Contains(drawing, "_x0000_s3073") || noted[cardsPart] != before[cardsPart] {
		t.Errorf("the drawing is %s, and the sheet %s", drawing, noted[cardsPart])
	}
	cut := must(noted.edited(func(s *Sheet) {
		if got, want := s.Notes(), []Note{{at("A1"), "mine\n\nmore"}, {at("B1"), "placeholder"}, {at("C1"), "new"}}; !slices.Equal(got, want) {
			t.Errorf("got %+v, want %+v", got, want)
		}
		s.CutNote(at("A1"), len("mine"))
		s.CutNote(at("C1"), 0)
	}))
	if cut["xl/notes.xml"] != before["xl/notes.xml"] || strings.Contains(cut["xl/old.vml"], "Note") {
		t.Errorf("left are %s and %s", cut["xl/notes.xml"], cut["xl/old.vml"])
	}
}

func TestNewPartsAreWellFormedAndInOrder(t *testing.T) {
	after := must(workbook("").edited(func(s *Sheet) {
		s.AddNote(at("A1"), "Eva", "<&\x01>")
		s.SetFill(at("A1"), "theme 4, tint -0.25")
		if c, _ := s.Fill(at("A1")); c != "theme 4, tint -0.25" {
			t.Errorf("the colour is %q", c)
		}
		s.book.AddSheet("List", 20).Show()
	}))
	if xml := after[cardsPart]; !strings.Contains(xml, protection+"<legacyDrawing ") || !strings.Contains(xml, objects) {
		t.Errorf("the sheet is %s", xml)
	}
	for name, xml := range after {
		if !strings.HasSuffix(name, ".bin") {
			testenv.Run(t, []byte(xml), "xmllint", "--noout", "-")
		}
	}
}

func TestNamesAndViewsFollowARemovedSheet(t *testing.T) {
	before := workbook("")
	before["xl/workbook.xml"] = strings.NewReplacer("<sheets>", `<bookViews><workbookView activeTab="1"/></bookViews><sheets>`,
		"</sheets>", `</sheets><definedNames><definedName localSheetId="0"/><definedName localSheetId="1">kept</definedName></definedNames>`).Replace(before["xl/workbook.xml"])
	after := must(before.edited(func(s *Sheet) { s.book.RemoveSheet("cards") }))
	want := `activeTab="0"/></bookViews><sheets><sheet name="Chart" sheetId="2" r:id="rId2"/></sheets><definedNames><definedName localSheetId="0">kept<`
	if !strings.Contains(after["xl/workbook.xml"], want) || after[cardsPart] != "" || after["xl/chain.xml"] != "" {
		t.Errorf("got %v", after)
	}
}

func TestCellsInTheLastColumnTakeLittleMemory(t *testing.T) {
	var rows strings.Builder
	for row := 1; row <= 3000; row++ {
		fmt.Fprintf(&rows, `<row r="%d"><c r="XFD%[1]d" s="1"/></row>`, row)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	must(workbook(rows.String()).edited(setting("A2", "A3001")))
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 32<<20 {
		t.Errorf("%d MiB were allocated", used>>20)
	}
}
