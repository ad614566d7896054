package sheet

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// A Page says how a sheet prints: on A4 in landscape, one page wide, with its
// texts wrapped, its header row on every page, and the pages numbered.
type Page struct {
	// Head stands at the top of every page, as far as its parts fit Excel's limit.
	Head []string
	// Skip leaves the sheet out when the workbook is printed.
	Skip bool
}

// PrintedSheet is [Writer.Sheet] for a sheet that people print.
func (w *Writer) PrintedSheet(name string, columns []Column, page Page) error {
	if w.err == nil {
		w.err = w.beginSheet(name, columns, &page)
	}
	return w.err
}

// The methods below take a nil Page for a sheet without a print setup.

func (p *Page) cellStyle() string {
	if p == nil {
		return textStyle
	}
	return wrappedStyle
}

func (p *Page) propertiesXML() string {
	if p == nil {
		return ""
	}
	return `<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>`
}

// maxHeadLength is Excel's limit for a page's head with its codes.
const maxHeadLength = 255

func (p *Page) setupXML() string {
	if p == nil {
		return ""
	}
	head, separator := "&L", ""
	for _, part := range p.Head {
		if longer := head + separator + strings.ReplaceAll(part, "&", "&&"); part != "" && fits(longer, maxHeadLength) {
			head, separator = longer, " · "
		}
	}
	return `<printOptions gridLines="1"/><pageMargins left="0.5" right="0.5" top="0.9" bottom="0.7" header="0.4" footer="0.3"/>` +
		`<pageSetup paperSize="9" orientation="landscape" fitToWidth="1" fitToHeight="0"/>` +
		`<headerFooter><oddHeader>` + string(appendEscaped(nil, head)) + `</oddHeader><oddFooter>&amp;L&amp;A&amp;R&amp;P / &amp;N</oddFooter></headerFooter>`
}

// A tab is a sheet that has been begun.
type tab struct {
	name    string
	columns []Column
	page    *Page
}

// Heights of rows, in points.
const lineHeight, maxRowHeight = 15, 409

// heightXML returns the attributes of a printed row. Not every spreadsheet
// makes a row higher by itself when its texts wrap.
func (t tab) heightXML(cells []string) string {
	if t.page == nil {
		return ""
	}
	most := 1
	for i, text := range cells {
		most = max(most, wrappedLines(text, int(t.columns[i].width())))
	}
	return fmt.Sprintf(` ht="%d" customHeight="1"`, min(most*lineHeight, maxRowHeight))
}

// wrappedLines estimates how many lines a text takes in a column.
func wrappedLines(text string, width int) (lines int) {
	width = max(width-1, 1)
	for line := range strings.SplitSeq(text, "\n") {
		lines++
		used := 0
		for _, word := range strings.Fields(line) {
			length := utf8.RuneCountInString(word)
			if used > 0 && used+length > width {
				lines, used = lines+1, 0
			}
			lines += (length - 1) / width
			used += (length-1)%width + 2
		}
	}
	return lines
}

// printNamesXML returns the defined names that repeat header rows, and that
// keep a sheet out of print by giving it one empty cell to print.
func printNamesXML(tabs []tab) string {
	var names strings.Builder
	for i, t := range tabs {
		if t.page == nil {
			continue
		}
		kind, cells := "Print_Titles", "$1:$1"
		if t.page.Skip {
			kind, cells = "Print_Area", fmt.Sprintf("$%s$1", ColumnName(len(t.columns)+1))
		}
		quoted := appendEscaped(nil, strings.ReplaceAll(t.name, "'", "''"))
		fmt.Fprintf(&names, `<definedName name="_xlnm.%s" localSheetId="%d">'%s'!%s</definedName>`, kind, i, quoted, cells)
	}
	if names.Len() == 0 {
		return ""
	}
	return "<definedNames>" + names.String() + "</definedNames>"
}
