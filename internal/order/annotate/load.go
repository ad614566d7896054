package annotate

import (
	"bytes"
	"os"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/edit"
)

// SplitOrList is the advice for a workbook that is too large to edit.
const SplitOrList = "split the order, or check it without a marked copy"

// load returns an order as a workbook to edit.
func load(path string, reading sheet.Options) (*edit.Book, error) {
	if info, err := os.Stat(path); err == nil && info.Size() > edit.MaxSize {
		return nil, edit.ErrTooLarge
	}
	source, err := sheet.Open(path, reading)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	if source.Sheets()[0] != "" {
		return edit.Open(path)
	}
	content, err := fromCSV(source)
	if err != nil {
		return nil, err
	}
	return edit.Parse(content)
}

// fromCSV makes a workbook in which each cell is text, and keeps its place.
func fromCSV(source *sheet.Book) ([]byte, error) {
	header := make([]sheet.Column, 1)
	for row, err := range source.Rows("") {
		if err != nil {
			return nil, err
		}
		for len(header) < len(row.Cells) {
			header = append(header, sheet.Column{})
		}
		for i, c := range row.Cells {
			header[i].Width = max(header[i].Width, float64(min(len(c.Text)+3, widestColumn)))
			if row.Number == 1 {
				header[i].Header = c.Text
			}
		}
	}
	var content bytes.Buffer
	out := sheet.NewWriter(&content)
	if err := out.Sheet(order.CardsSheet, header); err != nil {
		return nil, err
	}
	if err := copyRows(out, source); err != nil {
		return nil, err
	}
	err := out.Close()
	return content.Bytes(), err
}

// widestColumn is in characters.
const widestColumn = 40

// copyRows copies the rows after the first, the empty ones too.
func copyRows(out *sheet.Writer, source *sheet.Book) error {
	written := 1
	for row, err := range source.Rows("") {
		for ; err == nil && written < row.Number; written++ {
			var cells []string
			if written+1 == row.Number {
				for _, c := range row.Cells {
					cells = append(cells, c.Text)
				}
			}
			err = out.Row(cells)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
