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

// auto is the cell that asks for a made-up value.
const auto = "auto"

func isAuto(cell string) bool { return strings.EqualFold(cell, auto) }

func namesFile(cell string) bool { return cell != "" && !isAuto(cell) }

// Files returns the cells of r that name a file.
func (r *Row) Files() []*string {
	var cells []*string
	for _, c := range documentColumns {
		if cell := c.field(r); namesFile(*cell) {
			cells = append(cells, cell)
		}
	}
	if namesFile(r.Photo) {
		cells = append(cells, &r.Photo)
	}
	return cells
}

func (o *Order) checkDocuments(row *Row) []Fault {
	var faults []Fault
	for _, c := range documentColumns {
		if cell := c.get(row); namesFile(cell) {
			if _, _, err := o.supplied(c.kind, cell); err != nil {
				faults = append(faults, o.fault(row.Number, c.Column, BadFile, cell, err.Error()))
			}
		}
	}
	return faults
}
