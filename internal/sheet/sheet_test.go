package sheet

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
)

// readAll returns the rows of a file's first sheet.
func readAll(file []byte) ([]Row, error) {
	b, err := Open("-", Options{Stdin: bytes.NewReader(file)})
	if err != nil {
		return nil, err
	}
	rows, err := collect(b, b.Sheets()[0])
	return rows, errors.Join(err, b.Close())
}

func collect(b *Book, sheet string) (rows []Row, err error) {
	for row, err := range b.Rows(sheet) {
		if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func texts(number int, cells ...string) Row {
	row := Row{Number: number}
	for _, s := range cells {
		row.Cells = append(row.Cells, textCell(s))
	}
	return row
}

func must(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func wantRows(t *testing.T, file []byte, want ...Row) {
	t.Helper()
	if got, err := readAll(file); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v\nwant %v", got, err, want)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}

func TestCSV(t *testing.T) {
	plain := []Row{texts(1, "a", "b"), texts(2, "ä", "007")}
	for name, c := range map[string]struct {
		file string
		want []Row
	}{
		"comma":                 {"a,b\nä,007\n", plain},
		"semicolon, CRLF":       {"a;b\r\nä;007\r\n", plain},
		"tab, no last end":      {"a\tb\nä\t007", plain},
		"CR":                    {"a;b\rä;007\r", plain},
		"BOM before a quote":    {"\uFEFF\"a\";b\nä;007\n", plain},
		"most rows decide":      {"a;b\n1,2,3,4;5\n", []Row{texts(1, "a", "b"), texts(2, "1,2,3,4", "5")}},
		"sep line":              {"sep=,\r\na;a;a,b\n", []Row{texts(1, "a;a;a", "b")}},
		"quoted sep line":       {"\uFEFF\"sep=|\"\na|b\nä|007\n\x1A", plain},
		"Windows-1252":          {"a;b\n\xE4;007", plain},
		"spaces around quotes":  {"a, \"b\" \nä, \"007\"", plain},
		"inner quotes":          {`Haus "Sonne";="007"`, []Row{texts(1, `Haus "Sonne"`, `="007"`)}},
		"no header, one column": {"8,02769E+19", []Row{texts(1, "8,02769E+19")}},
		"quoted separators":     {`"a;b;c","""d"""`, []Row{texts(1, "a;b;c", `"d"`)}},
		"tie":                   {"a, b;c", []Row{texts(1, "a, b", "c")}},
		"one column":            {"ICCSN\n8,02769E+19\n", []Row{texts(1, "ICCSN"), texts(2, "8,02769E+19")}},
		"gaps and ragged rows":  {"a;b;\n;; c \nd\n", []Row{texts(1, "a", "b"), texts(2, "", "", " c "), texts(3, "d")}},
		"row numbers": {"\na;b\n\n;\n\"1\r\n\n2\";c\n\nd", []Row{
			texts(2, "a", "b"), texts(5, "1\n\n2", "c"), texts(7, "d")}},
	} {
		t.Run(name, func(t *testing.T) { wantRows(t, []byte(c.file), c.want...) })
	}
}

// Rows of five bytes put a CRLF across the edge of any buffer of 2^n bytes.
func TestCSVLineEndsAcrossBuffers(t *testing.T) {
	const n = 10000
	rows, err := readAll([]byte(strings.Repeat("a;b\r\n", n)))
	must(t, err)
	if len(rows) != n || rows[n-1].Number != n {
		t.Errorf("%d rows, the last is %v", len(rows), rows[len(rows)-1])
	}
}

func TestRefusedFiles(t *testing.T) {
	for _, c := range []struct{ file, want string }{
		{"", "standard input: the file is empty"},
		{"\uFEFF\r\n", "empty"},
		{"ä;ö\nc;M\xFCller\n", `cell B2: "M\xfcller" is not UTF-8`},
		{"a;b\nc;M\x81ller\n", "the encoding cp850"},
		{"a;b\nc;M\x9Fller\n", `gives "MŸller"`},
		{"\xFF\xFE", `empty: fill in the table and save it as`},
		{"\xFF\xFE\x00\x00a\x00\x00\x00", "UTF-32"},
		{"\xD0\xCF\x11\xE0", "old Excel workbook (.xls): open the table in a spreadsheet and save it as"},
		{"a;b\n\"" + strings.Repeat("1;2\n", maxLine), "row 2: the row is longer than 1 MiB"},
		{strings.Repeat("x", 2*maxLine), "row 1: the row is longer than 1 MiB"},
		{"sep=;\n" + strings.Repeat("x;", maxColumns+1), "row 1: the row has more than 16384 columns"},
		{"%PDF-1.7", "PDF"},
		{"\n<html><table>", "HTML"},
		{"a;b\n\"1\n2\";3\n\"open;4\n5;6\n", "row 3: a quotation mark"},
		{"a;b\n\"Sonne\" Haus;1\n", "row 2: a quotation mark"},
		{string(zipOf(t, files{"mimetype": "application/vnd.oasis.opendocument.spreadsheet"})), ".ods"},
		{string(zipOf(t, files{"word/document.xml": ""})), "Word"},
		{string(zipOf(t, files{"order.csv": "a;b"})), "not a workbook"},
		{string(zipOf(t, files{"_rels/.rels": rels("officeDocument", "xl/workbook.bin")})), ".xlsb"},
	} {
		_, err := readAll([]byte(c.file))
		wantError(t, err, c.want)
	}
}

func TestOpenErrors(t *testing.T) {
	dir := t.TempDir()
	_, err := Open(dir, Options{})
	wantError(t, err, "this is a folder")
	if _, err := Open(filepath.Join(dir, "missing"), Options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file: %v", err)
	}
	if _, err := Open("-", Options{Stdin: iotest.ErrReader(io.ErrClosedPipe)}); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a broken pipe: %v", err)
	}
}

func TestRowsStopAndStartAgain(t *testing.T) {
	want := []Row{texts(1, "a"), texts(2, "b")}
	for _, file := range [][]byte{[]byte("a\nb\n"), written(t, []string{"a"}, []string{"b"})} {
		path := filepath.Join(t.TempDir(), "table")
		must(t, os.WriteFile(path, file, 0o600))
		b, err := Open(path, Options{})
		must(t, err)
		for _, err := range b.Rows(b.Sheets()[0]) {
			must(t, err)
			break
		}
		if got, err := collect(b, b.Sheets()[0]); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, %v", got, err)
		}
		_, err = collect(b, "Tabelle")
		wantError(t, err, path+`: there is no sheet "Tabelle"`)
		must(t, b.Close())
	}
}

func TestStandardInputLeavesNoFile(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	wantRows(t, []byte("a"), texts(1, "a"))
	if left, err := os.ReadDir(dir); err != nil || len(left) != 0 {
		t.Errorf("left %v, %v", left, err)
	}
}

func TestCellPastTheEnd(t *testing.T) {
	if row := texts(1, "a"); row.Cell(0) != (Cell{Text, "a"}) || row.Cell(1) != (Cell{}) {
		t.Errorf("got %v and %v", row.Cell(0), row.Cell(1))
	}
}

func TestStandardInputMustBeGiven(t *testing.T) {
	if _, err := Open("-", Options{}); err == nil || !strings.Contains(err.Error(), "no standard input") {
		t.Errorf("got %v, want a refusal", err)
	}
}
