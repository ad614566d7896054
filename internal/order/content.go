package order

import (
	"fmt"
	"maps"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

// Files are a card's files by name.
type Files = map[layout.Name]layout.File

// Content returns the files of the card that a numbered row asks for. It adds
// to found what shows only once the numbers are known, and returns nil after a
// fault.
func (o *Order) Content(row *Row, number iccsn.ICCSN, found *Findings) Files {
	data := o.Data(row)
	files, err := vsd.Build(&data, o.Settings.Time, o.vsdOptions())
	if err != nil {
		found.Add(o.vsdFault(row.Number, &data, err))
		return nil
	}
	files[layout.GDO] = layout.File{Data: layout.BuildGDO(number)}
	for _, c := range documentColumns {
		cell := c.get(row)
		if cell == "" {
			continue
		}
		document, owner, err := o.document(c.kind, cell, &data)
		if err != nil {
			found.Add(o.fault(row.Number, c.Column, BadFile, cell, err.Error()))
			return nil
		}
		if owner != data.KVNR {
			found.Warn(o.fault(row.Number, c.Column, BadFile, cell,
				fmt.Sprintf("the document names the KVNR %q, but the card has %s", owner, data.KVNR)))
		}
		maps.Copy(files, document)
	}
	return files
}

// document returns the files for an NFD or DPE cell, and the KVNR that they name.
func (o *Order) document(kind nfdm.Kind, cell string, data *vsd.Data) (Files, string, error) {
	if !isAuto(cell) {
		return o.supplied(kind, cell)
	}
	xml, err := nfdm.Auto(kind, data, o.Settings.Time)
	if err != nil {
		return nil, "", err
	}
	files, err := nfdm.Build(kind, xml, o.Settings.Time)
	return files, data.KVNR, err
}

// supplied is [Order.document] for a cell that names a file.
func (o *Order) supplied(kind nfdm.Kind, cell string) (Files, string, error) {
	xml, err := o.readDocument(cell)
	if err != nil {
		return nil, "", err
	}
	info, err := nfdm.Inspect(kind, xml)
	if err != nil {
		return nil, "", err
	}
	files, err := nfdm.Build(kind, xml, o.Settings.Time)
	return files, info.KVNR, err
}
