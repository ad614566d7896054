package file

import (
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/tkpers/tkpers/layout"
)

// Row is a file in the list.
type Row struct {
	Name layout.Name `json:"name"`
	// Generation is the one whose layout the row shows.
	Generation layout.Generation `json:"generation"`
	// Size is that of the whole file, or 0 where the manufacturer decides.
	Size       int             `json:"size"`
	Records    int             `json:"records,omitempty"`
	RecordSize int             `json:"record_size,omitempty"`
	Example    json.RawMessage `json:"example"`
}

// Header names the cells of a [Row].
func Header() []string { return []string{"name", "generation", "size", "records", "example"} }

// List returns a row for each of [Files].
func List(g layout.Generation) (rows []Row) {
	for _, f := range Files(g) {
		row := Row{Name: f.Name, Generation: f.Generation, Size: f.Room(), Records: f.Records, Example: f.Example()}
		if f.Records > 0 {
			row.RecordSize = f.Size
		}
		rows = append(rows, row)
	}
	return rows
}

// Cells implements [report.Row].
func (r Row) Cells() []string {
	size, records := "any", ""
	if r.Size > 0 {
		size = strconv.Itoa(r.Size)
	}
	if r.Records > 0 {
		records = fmt.Sprintf("%d x %d", r.Records, r.RecordSize)
	}
	return []string{string(r.Name), r.Generation.String(), size, records, string(r.Example)}
}
