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

// Header names the values of [Row.Cells].
var Header = []string{"name", "generation", "size", "records", "example"}

// List returns the files of a generation. For the zero generation it returns
// every name once, in the newest layout that is specified.
func List(g layout.Generation) (rows []Row) {
	for _, f := range filesOf(g) {
		row := Row{Name: f.Name, Generation: f.Generation, Size: f.room(), Records: f.Records, Example: f.example()}
		if f.Records > 0 {
			row.RecordSize = f.Size
		}
		rows = append(rows, row)
	}
	return rows
}

// Cells returns the row as a line of a table.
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
