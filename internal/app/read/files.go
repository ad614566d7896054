package read

import (
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/writer"
)

// File is one file of a card.
type File struct {
	Name    layout.Name  `json:"name"`
	Data    layout.Hex   `json:"data,omitempty"`
	Records []layout.Hex `json:"records,omitempty"`
	// Inactive has the numbers of the deactivated records. A chip does not give their content.
	Inactive []int `json:"deactivated_records,omitempty"`
	// XML is the document in EF.NFD or EF.DPE.
	XML string `json:"xml,omitempty"`
	// Unreadable says why the file was not read.
	Unreadable report.Message `json:"unreadable,omitzero"`
}

// In returns the file in a front end's wording.
func (f File) In(w *report.Wording) File {
	f.Unreadable = f.Unreadable.In(w)
	return f
}

// alwaysChecked are the files whose faults show without [Options.All].
var alwaysChecked = append([]layout.Name{layout.GDO, layout.ATR, layout.Version2, layout.StatusVD}, layout.VSDFiles()...)

// rowsFor returns the files of G2.1, which an image may hold whatever its
// generation, and then those that only g has.
func rowsFor(g layout.Generation) []layout.EF {
	own := slices.DeleteFunc(slices.Clone(layout.Files(g)), func(row layout.EF) bool {
		_, shared := layout.Lookup(layout.G21, row.Name)
		return shared
	})
	return slices.Concat(layout.Files(layout.G21), own)
}

func (c *Card) addFiles(card layout.Card) {
	for _, row := range rowsFor(card.Generation) {
		file, ok := card.Files[row.Name]
		if !ok {
			continue
		}
		if card.Locked && row.Folder.InHCA() { // an image has them, but its card would not give them
			c.Files = append(c.Files, File{Name: row.Name, Unreadable: report.Msg("DF.HCA is locked")})
			continue
		}
		shown := File{Name: row.Name, Data: file.Data, Inactive: file.Inactive}
		if file.Err != nil {
			shown.Unreadable = report.Of(file.Err)
		} else if file.Unreadable != "" {
			shown.Unreadable = report.Of(file.Cause())
		}
		for _, record := range file.Records {
			shown.Records = append(shown.Records, record)
		}
		switch _, err := card.Data(row.Name); {
		case err == nil && row.Name == layout.NFD:
			shown.XML = c.addDocument(card, nfdm.NFD)
		case err == nil && row.Name == layout.DPE:
			shown.XML = c.addDocument(card, nfdm.DPE)
		case slices.Contains(card.Hidden, row.Folder): // a note says so once
		case err != nil && !writer.Protected(file) && !slices.Contains(alwaysChecked, row.Name):
			c.addFinding(err)
		}
		c.Files = append(c.Files, shown)
	}
}
