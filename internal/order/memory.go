package order

import (
	"bytes"
	"cmp"
	"io"

	"github.com/tkpers/tkpers/internal/sheet"
)

// Values are an order in memory. They are read and checked like the text cells
// of a workbook's sheet Karten, so a fault in Rows[0] is placed in row 2.
type Values struct {
	// Header names the columns, as the first row of a file does.
	Header []string
	// Rows has the cells of each card. A row may be shorter than the header.
	Rows [][]string
	// Folder holds the files that cells name. If it is empty, that is the working folder.
	Folder string
}

// ValuesOf returns the order that states the given rows.
func ValuesOf(rows []Row) *Values {
	v := &Values{Rows: make([][]string, len(rows))}
	for _, c := range columns {
		v.Header = append(v.Header, c.Name)
		for i := range rows {
			v.Rows[i] = append(v.Rows[i], c.get(&rows[i]))
		}
	}
	return v
}

// OpenValues is [Open] for an order in memory.
func OpenValues(values *Values, options Options, found *Findings) (o *Order, err error) {
	if options.Stdin, err = values.workbook(); err != nil {
		return nil, err
	}
	return open("-", cmp.Or(values.Folder, "."), options, found)
}

// workbook returns the values as an xlsx file. Unlike CSV, that leaves nothing to guess.
func (v *Values) workbook() (io.Reader, error) {
	header := make([]sheet.Column, max(len(v.Header), 1))
	for i, name := range v.Header {
		header[i].Header = name
	}
	for _, row := range v.Rows {
		for len(header) < len(row) {
			header = append(header, sheet.Column{})
		}
	}
	var content bytes.Buffer
	out := sheet.NewWriter(&content)
	if err := out.Sheet(CardsSheet, header); err != nil {
		return nil, err
	}
	for _, row := range v.Rows {
		if err := out.Row(row); err != nil {
			return nil, err
		}
	}
	return &content, out.Close()
}
