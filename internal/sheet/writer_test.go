package sheet

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"
)

// written returns a workbook with the one sheet Karten.
func written(t testing.TB, header []string, rows ...[]string) []byte {
	t.Helper()
	var columns []Column
	for _, h := range header {
		columns = append(columns, Column{Header: h})
	}
	var buf bytes.Buffer
	w := NewWriter(&buf)
	must(t, w.Sheet("Karten", columns))
	for _, row := range rows {
		must(t, w.Row(row))
	}
	must(t, w.Close())
	return buf.Bytes()
}

func TestWriterKeepsText(t *testing.T) {
	row := []string{"=1+1", "@x", "'t Hooft", "", "01067", "80276881230000000001", " a  b ", " ", "\ta\r\nb\n", `<&>"]]>`,
		"_x0041_", "_x005F_", "_x0041_x0042_", "_x0041\x01", "\x00\uFFFF\uFFFD", "Šimon 😀", strings.Repeat("ä", maxCellLength)}
	file := written(t, row, nil, row)
	wantRows(t, file, texts(1, row...), texts(3, row...))
	if !bytes.Equal(file, written(t, row, nil, row)) {
		t.Error("the same rows gave other bytes")
	}
	f, err := excelize.OpenReader(bytes.NewReader(file))
	must(t, err)
	for i, want := range row {
		if got, err := f.GetCellValue("Karten", cellName(i, 3)); err != nil || got != want {
			t.Errorf("excelize reads %.40q as %.40q, %v", want, got, err)
		}
	}
}

func TestAnyTextComesBack(t *testing.T) {
	piece := rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{"_", "_x", "x", "0041", "005F", "\r", "\x01", " "}))
	rapid.Check(t, func(r *rapid.T) {
		text := strings.Join(rapid.SliceOf(piece).Draw(r, "pieces"), "")
		rows, err := readAll(written(t, []string{text, "end"}))
		if err != nil || rows[0].Cells[0].Text != text {
			r.Fatalf("%q came back as %v, %v", text, rows, err)
		}
	})
}

func TestWriterLayout(t *testing.T) {
	var buf bytes.Buffer
	w := NewWriter(&buf)
	names := []string{"Karten", `"A" & B`}
	for _, name := range names {
		must(t, w.Sheet(name, []Column{{Header: "ICCSN", Width: 22.5}, {Header: "PLZ"}}), w.Row([]string{name}))
	}
	must(t, w.Close())
	f, err := excelize.OpenReader(&buf)
	must(t, err)
	if got := f.GetSheetList(); !slices.Equal(got, names) {
		t.Fatalf("sheets %q", got)
	}
	for _, name := range names {
		if got, err := f.GetCellValue(name, "A2"); err != nil || got != name {
			t.Errorf("%s: A2 is %q, %v", name, got, err)
		}
		if p, err := f.GetPanes(name); err != nil || !p.Freeze || p.YSplit != 1 {
			t.Errorf("%s: panes %+v, %v", name, p, err)
		}
		if width, err := f.GetColWidth(name, "A"); err != nil || width != 22.5 {
			t.Errorf("%s: width %v, %v", name, width, err)
		}
		for cell, bold := range map[string]bool{"B1": true, "A2": false, "B2": false, "B900": false} {
			id, err := f.GetCellStyle(name, cell)
			must(t, err)
			if s, err := f.GetStyle(id); err != nil || s.NumFmt != 49 || s.Font.Bold != bold {
				t.Errorf("%s: %s has style %+v, %v", name, cell, s, err)
			}
		}
	}
}

func TestWriterRefuses(t *testing.T) {
	one := []Column{{Header: "a"}}
	for want, call := range map[string]func(*Writer) error{
		"2 cells for 1 columns": func(w *Writer) error { return w.Row([]string{"a", "b"}) },
		"cell A2: ":             func(w *Writer) error { return w.Row([]string{"M\xFCller"}) },
		"at most 32767":         func(w *Writer) error { return w.Row([]string{strings.Repeat("😀", 16384)}) },
		"at most 1048576 rows":  func(w *Writer) error { w.rows = maxRows; return w.Row(nil) },
		"already":               func(w *Writer) error { return w.Sheet("KARTEN", one) },
		"cannot be the name":    func(w *Writer) error { return w.Sheet("a/b", one) },
		"0 columns":             func(w *Writer) error { return w.Sheet("b", nil) },
		"closed":                func(w *Writer) error { must(t, w.Close()); return w.Row(nil) },
	} {
		w := NewWriter(io.Discard)
		must(t, w.Sheet("Karten", one))
		wantError(t, call(w), want)
		wantError(t, w.Close(), want)
	}
	wantError(t, NewWriter(io.Discard).Row(nil), "needs a sheet")
	wantError(t, NewWriter(io.Discard).Close(), "needs a sheet")
}

func TestWriterReportsFailedOutput(t *testing.T) {
	r, out := io.Pipe()
	must(t, r.Close())
	w := NewWriter(out)
	if err := errors.Join(w.Sheet("a", []Column{{}}), w.Close()); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

// deliveryList returns 50,000 rows of 45 columns, of which every third is filled.
func deliveryList() [][]string {
	rows := make([][]string, 50000)
	for i := range rows {
		rows[i] = make([]string, 45)
		for j := 0; j < 45; j += 3 {
			rows[i][j] = "Wert " + strconv.Itoa(i*j)
		}
	}
	return rows
}

func BenchmarkWriter(b *testing.B) {
	rows := deliveryList()
	b.Run("sheet", func(b *testing.B) {
		for b.Loop() {
			w := NewWriter(io.Discard)
			must(b, w.Sheet("Karten", make([]Column, len(rows[0]))))
			for _, row := range rows {
				_ = w.Row(row) // Close repeats the error
			}
			must(b, w.Close())
		}
	})
	b.Run("excelize", func(b *testing.B) {
		for b.Loop() {
			streamWithExcelize(b, rows)
		}
	})
}

func streamWithExcelize(b *testing.B, rows [][]string) {
	f := excelize.NewFile()
	w, err := f.NewStreamWriter(firstSheet)
	must(b, err)
	values := make([]any, len(rows[0]))
	for i, row := range rows {
		for j, text := range row {
			if values[j] = nil; text != "" {
				values[j] = text
			}
		}
		if err := w.SetRow(cellName(0, i+1), values); err != nil {
			b.Fatal(err)
		}
	}
	must(b, w.Flush(), f.Write(io.Discard), f.Close())
}

func BenchmarkRows(b *testing.B) {
	rows := deliveryList()
	var csv []byte
	for _, row := range rows {
		csv = append(csv, strings.Join(row, ";")+"\r\n"...)
	}
	for name, file := range map[string][]byte{"csv": csv, "xlsx": written(b, rows[0], rows[1:]...)} {
		b.Run(name, func(b *testing.B) {
			book, err := Open("-", Options{Stdin: bytes.NewReader(file)})
			must(b, err)
			for b.Loop() {
				for _, err := range book.Rows(book.Sheets()[0]) {
					if err != nil {
						b.Fatal(err)
					}
				}
			}
			must(b, book.Close())
		})
	}
}
