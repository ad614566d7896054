package sheet

import (
	"fmt"
	"strings"
)

// part is a file in a workbook's archive.
type part struct{ name, xml string }

const (
	declaration = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"

	mainNamespace    = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	packageNamespace = "http://schemas.openxmlformats.org/package/2006"
	relsNamespace    = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
)

// Indexes into cellXfs of styleSheet.
const (
	textStyle     = "1"
	headerStyle   = "2"
	requiredStyle = "3"
	wrappedStyle  = "4"
)

// RequiredColour fills the header of a required column, as RRGGBB.
const RequiredColour = "BDD7EE"

// styleSheet begins with the two fills that Excel insists on. Number format 49 is text.
const styleSheet = `<styleSheet xmlns="` + mainNamespace + `">
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>
<fill><patternFill patternType="solid"><fgColor rgb="FF` + RequiredColour + `"/><bgColor indexed="64"/></patternFill></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="5">
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>
<xf numFmtId="49" fontId="1" fillId="2" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1" applyFill="1"/>
<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyAlignment="1"><alignment vertical="top" wrapText="1"/></xf>
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`

// sheetPart names the part of a worksheet, counted from 1, within xl/.
func sheetPart(n int) string { return fmt.Sprintf("worksheets/sheet%d.xml", n) }

// sheetStart returns a worksheet up to its first row.
func sheetStart(columns []Column, style string, page *Page) string {
	var cols []byte
	for i, c := range columns {
		cols = fmt.Appendf(cols, `<col min="%d" max="%[1]d" width="%g" style="%s" customWidth="1"/>`, i+1, c.width(), style)
	}
	return `<worksheet xmlns="` + mainNamespace + `">` + page.propertiesXML() + `<sheetViews><sheetView workbookViewId="0">` +
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>` +
		`</sheetView></sheetViews><cols>` + string(cols) + `</cols><sheetData>`
}

// sheetEnd returns what follows the last row. It turns off Excel's offer to
// convert digits to a number, which would cost an ICCSN its last five.
func sheetEnd(columns int, validations []string, page *Page) string {
	return `</sheetData>` + validationsXML(validations) + page.setupXML() + `<ignoredErrors><ignoredError sqref="A1:` + cellName(columns-1, maxRows) +
		`" numberStoredAsText="1"/></ignoredErrors></worksheet>`
}

// frameParts returns the parts that make a workbook of the worksheets.
func frameParts(tabs []tab) []part {
	var sheets, rels, types strings.Builder
	for i, t := range tabs {
		id, target := fmt.Sprint("rId", i+1), sheetPart(i+1)
		fmt.Fprintf(&sheets, `<sheet name="%s" sheetId="%d" r:id="%s"/>`, appendEscaped(nil, t.name), i+1, id)
		rels.WriteString(relationshipXML(id, "worksheet", target))
		types.WriteString(contentTypeXML(target, "worksheet"))
	}
	rels.WriteString(relationshipXML(fmt.Sprint("rId", len(tabs)+1), "styles", "styles.xml"))
	return []part{
		{"xl/styles.xml", styleSheet},
		{"xl/workbook.xml", `<workbook xmlns="` + mainNamespace + `" xmlns:r="` + relsNamespace + `">` +
			`<bookViews><workbookView/></bookViews><sheets>` + sheets.String() + `</sheets>` + printNamesXML(tabs) + `</workbook>`},
		{"xl/_rels/workbook.xml.rels", relationshipsXML(rels.String())},
		{"_rels/.rels", relationshipsXML(relationshipXML("rId1", "officeDocument", "xl/workbook.xml"))},
		{"[Content_Types].xml", `<Types xmlns="` + packageNamespace + `/content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Default Extension="xml" ContentType="application/xml"/>` +
			contentTypeXML("workbook.xml", "sheet.main") + contentTypeXML("styles.xml", "styles") + types.String() + `</Types>`},
	}
}

func relationshipXML(id, kind, target string) string {
	return fmt.Sprintf(`<Relationship Id="%s" Type="%s/%s" Target="%s"/>`, id, relsNamespace, kind, target)
}

func relationshipsXML(list string) string {
	return `<Relationships xmlns="` + packageNamespace + `/relationships">` + list + `</Relationships>`
}

func contentTypeXML(name, kind string) string {
	return fmt.Sprintf(`<Override PartName="/xl/%s" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.%s+xml"/>`, name, kind)
}
