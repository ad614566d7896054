package sheet

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strconv"
	"strings"
	"testing"
)

const pastALimit = "the workbook is past a limit: it has "

func TestLimitsOfASheet(t *testing.T) {
	inline := func(text string) string { return `<c t="inlineStr"><is><t>` + text + `</t></is></c>` }
	longest := inline(strings.Repeat("ä", maxCellLength))
	var attributes strings.Builder
	for i := range maxAttributes + 1 {
		fmt.Fprintf(&attributes, ` a%d=""`, i)
	}
	for _, c := range []struct{ rows, want string }{
		{`<row r="1048577"/>`, "more than 1048576 rows"},
		{`<row r="1048576"/><row/>`, "more than 1048576 rows"},
		{strings.Repeat("<a>", maxDepth), "XML that is nested more than 64 deep"},
		{"<row" + attributes.String() + "/>", "an XML element with more than 128 attributes"},
		{strings.Repeat(" ", maxToken), "a tag or text of more than 1 MiB"},
		{"<row>" + inline(strings.Repeat("1234567890<!---->", maxToken/9)) + "</row>", "a tag or text of more than 1 MiB"},
		{"<row>" + longest + inline(strings.Repeat("a", maxCellLength+1)) + "</row>", "more than 32767 characters in cell B1"},
		{"<row>" + strings.Repeat(longest, 65) + "</row>", "more than 4 MiB of text in row 1"},
		{"</sheetData><mergeCells>" + strings.Repeat(`<mergeCell ref="A1"/>`, maxMerged+1), "more than 1048576 merged ranges"},
	} {
		_, err := readAll(zipOf(t, oddBook("", c.rows)))
		wantError(t, err, `sheet "Karten": `+pastALimit+c.want)
	}
}

func TestLimitOfCells(t *testing.T) {
	s := newScanner(strings.NewReader(`<row><c r="C1"><v>1</v></c></row>`))
	r := sheetReader{book: &workbook{}, scanner: s, spanned: maxCells - 2}
	wantError(t, s.document("row", func() error { return r.passRow(nil) }), "more than 200000000 cells")
}

// declaring returns a workbook whose archive states a false size for one part.
func declaring(t *testing.T, part string, size uint64) []byte {
	t.Helper()
	file := zipOf(t, oddBook("", sampleRows))
	honest, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	must(t, err)
	var buf bytes.Buffer
	z := zip.NewWriter(&buf)
	for _, f := range honest.File {
		if f.Name == part {
			f.UncompressedSize64 = size
		}
		must(t, z.Copy(f))
	}
	must(t, z.Close())
	return buf.Bytes()
}

func TestDeclaredSizes(t *testing.T) {
	for _, c := range []struct {
		part string
		size uint64
		want string
	}{
		{"cells.xml", 1<<64 - 1, pastALimit + "more than 2 GiB when unpacked"},
		{"cells.xml", maxUnpacked, pastALimit + "more than 2 GiB when unpacked"},
		{"cells.xml", 1 << 30, pastALimit + "a part of 1 GiB that is packed more than 200 to 1"},
		{"b/look.xml", maxSmallPart + 1, pastALimit + "more than 16 MiB in b/Look.xml"},
		{"cells.xml", 10, "cells.xml is larger than the archive declares"},
		{"cells.xml", 1000, "damaged or incomplete"},
	} {
		_, err := readAll(declaring(t, c.part, c.size))
		wantError(t, err, c.want)
	}
}

func TestLimitOfParts(t *testing.T) {
	book := oddBook("", sampleRows)
	for i := range maxDirectory >> 15 {
		book[strconv.Itoa(i)+strings.Repeat("a", 1<<15)] = ""
	}
	_, err := readAll(zipOf(t, book))
	wantError(t, err, pastALimit+"a list of parts of more than 4 MiB")
}

func TestLimitOfSharedStrings(t *testing.T) {
	item := "<si><t>" + strings.Repeat("a", 1000) + "</t></si>"
	s := newScanner(strings.NewReader("<sst>" + item + item + "</sst>"))
	list := sharedStrings{size: maxSharedStrings - 2000}
	wantError(t, s.document("sst", func() error { return list.read(s) }), "more than 256 MiB of different texts")
}

// numberedBook has rows of ten shared strings, each its own number, and then
// formatted empty rows.
func numberedBook(rows, lastRow int) files {
	var cells, texts strings.Builder
	for i := range rows {
		fmt.Fprintf(&cells, `<row r="%d" customFormat="false" ht="12.8" hidden="false">`, i+1)
		for column := range 10 {
			fmt.Fprintf(&cells, `<c r="%s" s="0" t="s"><v>%d</v></c>`, cellName(column, i+1), 10*i+column)
			fmt.Fprintf(&texts, `<si><t xml:space="preserve">%d</t></si>`, 10*i+column)
		}
		cells.WriteString("</row>")
	}
	for i := rows; i < lastRow; i++ {
		cells.WriteString(`<row><c s="1"/></row>`)
	}
	book := oddBook("", cells.String())
	book[`b\s.xml`] = "<sst>" + texts.String() + "</sst>"
	return book
}

func TestEmptyRowsToTheEndOfTheSheet(t *testing.T) {
	want := make([]Row, 2*blockLength)
	for i := range 10 * len(want) {
		row := &want[i/10]
		row.Number, row.Cells = i/10+1, append(row.Cells, Cell{Text, strconv.Itoa(i)})
	}
	wantRows(t, zipOf(t, numberedBook(len(want), maxRows)), want...)
}

func BenchmarkWorkbook(b *testing.B) {
	file := zipOf(b, numberedBook(100_000, 0))
	b.SetBytes(int64(len(file)))
	for b.Loop() {
		w, err := openWorkbook(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))))
		must(b, err)
		must(b, w.read("Karten", func(Row) bool { return true }))
	}
}
