package sheet

import (
	"bytes"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestWorkbooksThatSpreadsheetsOpen(t *testing.T) {
	for _, name := range []string{"macro-sheet", "utf16-parts", "float-noise"} {
		file, err := os.ReadFile("testdata/" + name + ".xlsx")
		must(t, err)
		rows, err := readAll(file)
		if err != nil || len(rows) != 2 {
			t.Fatalf("%s: got %v, %v, want a header and a card", name, rows, err)
		}
		if want := (Cell{Number, "109500969"}); name == "float-noise" && !slices.Contains(rows[1].Cells, want) {
			t.Errorf("%s: got %v, want %v among them", name, rows[1].Cells, want)
		}
	}
}

func TestPartsInOtherEncodings(t *testing.T) {
	for _, c := range []struct {
		start   string
		charset encoding.Encoding
	}{
		{`<?xml version="1.0" encoding="UTF-16"?>`, unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		{`<?xml version="1.0" encoding="UTF-16LE"?>`, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
		{``, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{`<?xml version='1.0' encoding='ISO-8859-15'?>`, charmap.ISO8859_15},
		{`<?xml version="1.0" encoding="cp1252"?>`, charmap.Windows1252},
		{`<?xml version="1.0" encoding="utf8"?>`, unicode.UTF8BOM},
		{`<?xml version="1.1"?><!DOCTYPE x>`, unicode.UTF8},
	} {
		t.Run(c.start, func(t *testing.T) {
			book := oddBook("", `<row><c t="str"><v>Šü€</v></c></row>`)
			book[`b\s.xml`] = "<sst/>"
			for name, content := range book {
				var err error
				book[name], err = c.charset.NewEncoder().String(c.start + content)
				must(t, err)
			}
			wantRows(t, zipOf(t, book), texts(1, "Šü€"))
		})
	}
}

func TestSpellingsOfAPartsName(t *testing.T) {
	for target, stored := range map[string]string{
		"Blatt%201.xml": "b/Blatt 1.xml", "Blatt 1.xml": "b/blatt%201.xml", `..\c\d.xml`: "c/d.xml", "/b/../d.xml": "/D.xml", "./d.xml": "./b/d.xml",
	} {
		book := oddBook("", `<row><c t="s"><v>0</v></c></row>`)
		book["b/_rels/main.xml.rels"] = strings.Replace(book["b/_rels/main.xml.rels"], "../cells.xml", target, 1)
		book[stored] = book["cells.xml"]
		delete(book, "cells.xml")
		wantRows(t, zipOf(t, book), texts(1, "eins"))
	}
}

func TestMissingPartsThatNoCellNeeds(t *testing.T) {
	book := oddBook("", `<row><c s="7"><v>1</v></c></row>`)
	delete(book, "b/look.xml")
	delete(book, `b\s.xml`)
	book["b/_rels/main.xml.rels"] = strings.Replace(book["b/_rels/main.xml.rels"], "/chartsheet", "/worksheet", 1)
	wantRows(t, zipOf(t, book), Row{Number: 1, Cells: []Cell{{Number, "1"}}})
	b, err := Open("-", Options{Stdin: bytes.NewReader(zipOf(t, book))})
	must(t, err)
	wantError(t, b.Warning(), "does not hold: Bild")
	must(t, b.Close())
}

func TestCellsAndRowsOutOfOrder(t *testing.T) {
	wantRows(t, zipOf(t, oddBook("", `<row><c r="c1" t="s"><v>0</v></c><c r="A1" t="s"><v>2</v></c></row>`)), texts(1, "Müller", "", "eins"))
	const second, third = `<row r="2"><c t="s"><v>0</v></c></row>`, `<row r="3"><c t="s"><v>2</v></c></row>`
	wantRows(t, zipOf(t, oddBook("", third+second)), texts(2, "eins"), texts(3, "Müller"))
	large := third + second + strings.Repeat("<row/>", maxUnsortedPart/len("<row/>"))
	for _, rows := range []string{large, second + third + second, `<row><c r="A2"/></row>`} {
		_, err := readAll(zipOf(t, oddBook("", rows)))
		wantError(t, err, `"Karten": the workbook stores row 2 out of order`)
	}
}

func TestNamesBeyondASCII(t *testing.T) {
	wantRows(t, zipOf(t, oddBook("", `<row größe="1" xmlns:ü="u"><ü:Änderung/><c t="s"><v>0</v></c></row>`)), texts(1, "eins"))
	_, err := readAll(zipOf(t, oddBook("", `<row a×b="1"/>`)))
	wantError(t, err, "is not a name")
}

func TestSheetsOfOneName(t *testing.T) {
	book := oddBook("", `<row><c t="s"><v>0</v></c></row>`)
	tab := regexp.MustCompile(`<[\w:]*sheet [^>]*"Karten"[^>]*>`)
	book["b/main.xml"] = tab.ReplaceAllString(book["b/main.xml"], "$0$0$0")
	b, err := Open("-", Options{Stdin: bytes.NewReader(zipOf(t, book))})
	must(t, err)
	if got, want := b.Sheets(), []string{"Karten", "Karten (2)", "Karten (3)"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	wantError(t, b.Warning(), "read as Karten (2), Karten (3)")
	must(t, b.Close())
}
