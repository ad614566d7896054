package annotate

import (
	"archive/zip"
	"bytes"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// maxUnpacked bounds the workbook, of which excelize holds a multiple in memory.
const maxUnpacked = 64 << 20

// SplitOrList is the advice for a workbook that is too large to edit.
const SplitOrList = "split the order, or check it without a marked copy"

var errTooLarge error = report.Msg("a workbook is edited or annotated only up to %d MiB, unpacked", maxUnpacked>>20).Advise(SplitOrList)

// Load returns an order as a workbook to edit.
func Load(path string, reading sheet.Options) (*excelize.File, error) {
	content, err := workbookOf(path, reading)
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, err
	}
	var size uint64
	for _, f := range archive.File {
		size += f.UncompressedSize64
		if size > maxUnpacked {
			return nil, errTooLarge
		}
	}
	book, err := excelize.OpenReader(bytes.NewReader(content), excelize.Options{UnzipXMLSizeLimit: maxUnpacked})
	if err != nil {
		return nil, err
	}
	keepEmptyResults(book)
	return book, nil
}

func workbookOf(path string, reading sheet.Options) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if info.Size() > maxUnpacked {
		return nil, errTooLarge
	}
	source, err := sheet.Open(path, reading)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	if source.Sheets()[0] == "" {
		return fromCSV(source)
	}
	return os.ReadFile(path)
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

var emptyResult = regexp.MustCompile(`(t="str"[^>]*>\s*<f[^>]*(?:/>|>[^<]*</f>)\s*)<v(?: ?/>|></v>)`)

// keepEmptyResults stores a space for each formula whose result is "". Excelize
// would drop the empty value, and the formula would count as never calculated.
func keepEmptyResults(book *excelize.File) {
	for _, name := range partNames(book, worksheets, ".xml") {
		book.Pkg.Store(name, emptyResult.ReplaceAll(part(book, name), []byte(`$1<v> </v>`)))
	}
}

// worksheets is the folder of the sheets' parts.
const worksheets = "xl/worksheets/"

// part returns the content of a file in the workbook's archive, or nil.
func part(book *excelize.File, name string) []byte {
	stored, _ := book.Pkg.Load(name)
	content, _ := stored.([]byte)
	return content
}

func partNames(book *excelize.File, prefix, suffix string) []string {
	var names []string
	for key := range book.Pkg.Range {
		if name, _ := key.(string); strings.HasPrefix(name, prefix) && strings.HasSuffix(name, suffix) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}
