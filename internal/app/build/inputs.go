package build

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
)

// inputs gives each file of an order its entry in the batch. It is filled in the
// first reading, so that the cards can then be made in any sequence.
type inputs struct {
	folders order.Folders
	// entries are by path; taken has them in lower case, which is all that some
	// file systems tell apart.
	entries map[string]string
	taken   map[string]bool
}

func newInputs(folders order.Folders) *inputs {
	return &inputs{folders: folders, entries: map[string]string{}, taken: map[string]bool{}}
}

// note names the files of a row that are new.
func (in *inputs) note(row *order.Row) {
	for _, cell := range row.Files() {
		path := in.folders.Path(*cell)
		if in.entries[path] != "" {
			continue
		}
		extension := filepath.Ext(path)
		stem := batch.InputsDir + "/" + strings.TrimSuffix(filepath.Base(path), extension)
		entry := stem + extension
		for n := len(in.taken) + 1; in.taken[strings.ToLower(entry)]; n++ {
			entry = fmt.Sprintf("%s-%d%s", stem, n, extension)
		}
		in.entries[path], in.taken[strings.ToLower(entry)] = entry, true
	}
}

// entry returns the entry for the file that a cell names.
func (in *inputs) entry(cell string) (string, error) {
	if entry, ok := in.entries[in.folders.Path(cell)]; ok {
		return entry, nil
	}
	return "", order.ErrChanged
}

// photo returns what a card's record says of the row's photo.
func (in *inputs) photo(row *order.Row) (batch.Photo, error) {
	if photo := batch.Photo(row.Photo); photo == "" || photo == batch.AutoPhoto {
		return photo, nil
	}
	entry, err := in.entry(row.Photo)
	return batch.Photo(entry), err
}
