package order

import (
	"strings"

	"github.com/tkpers/tkpers/layout/nfdm"
)

// documentColumns are the columns that put a document on the card.
var documentColumns = []struct {
	*Column
	kind nfdm.Kind
}{{nfdColumn, nfdm.NFD}, {dpeColumn, nfdm.DPE}}

// isAuto reports whether a cell asks for a made-up document.
func isAuto(cell string) bool { return strings.EqualFold(cell, "auto") }

// Files returns the cells of r that name a file.
func (r *Row) Files() []*string {
	var cells []*string
	for _, c := range documentColumns {
		if cell := c.field(r); *cell != "" && !isAuto(*cell) {
			cells = append(cells, cell)
		}
	}
	if r.Photo != "" {
		cells = append(cells, &r.Photo)
	}
	return cells
}

func (o *Order) checkFiles(row *Row) []Fault {
	var faults []Fault
	for _, c := range documentColumns {
		if cell := c.get(row); cell != "" && !isAuto(cell) {
			if _, _, err := o.supplied(c.kind, cell); err != nil {
				faults = append(faults, o.fault(row.Number, c.Column, BadFile, cell, err.Error()))
			}
		}
	}
	if row.Photo != "" {
		if err := o.checkFile(row.Photo); err != nil {
			faults = append(faults, o.fault(row.Number, photoColumn, BadFile, row.Photo, err.Error()))
		}
	}
	return faults
}
