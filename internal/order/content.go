package order

import (
	"bytes"
	"fmt"
	"maps"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

// Files are a card's files by name.
type Files = map[layout.Name]layout.File

// Record returns the card that a numbered row asks for. It adds to found what
// shows only once the numbers are known; after a fault the card is of no use.
func (o *Order) Record(row *Row, number iccsn.ICCSN, found *Findings) batch.Record {
	s, category := o.states(row), row.category()
	files := o.content(row, &s.before, number, found)
	record := batch.Record{
		Identity: batch.Identity{ICCSN: number, KVNR: kvnr.KVNR(row.VSD.KVNR), Category: row.Category, Virtual: category.Virtual},
		State:    batch.StateOf(layout.Card{Locked: category.Lock.Before, Files: files}),
		Extras:   batch.Extras{Certificates: category.Certificates(o.year()), CAN: row.CAN},
	}
	if files == nil || s.after == s.before && category.Lock.After == category.Lock.Before {
		return record
	}
	// Both states have the same time, so EF.StatusVD is never among the changes.
	changed := o.vsdFiles(row, &s.after, found)
	maps.DeleteFunc(changed, func(name layout.Name, file layout.File) bool { return bytes.Equal(file.Data, files[name].Data) })
	update := batch.StateOf(layout.Card{Locked: category.Lock.After, Files: changed})
	record.Update = &update
	return record
}

// vsdFiles returns nil after a fault.
func (o *Order) vsdFiles(row *Row, data *vsd.Data, found *Findings) Files {
	files, err := vsd.Build(data, o.Settings.Time, o.vsdOptions())
	if err != nil {
		found.Add(o.vsdFault(row.Number, data, err))
	}
	return files
}

// content returns all files of a card before its update, or nil after a fault.
func (o *Order) content(row *Row, data *vsd.Data, number iccsn.ICCSN, found *Findings) Files {
	files := o.vsdFiles(row, data, found)
	if files == nil {
		return nil
	}
	files[layout.GDO] = layout.File{Data: layout.BuildGDO(number)}
	for _, c := range documentColumns {
		cell := c.get(row)
		if cell == "" {
			continue
		}
		document, owner, err := o.document(c.kind, cell, data)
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
	files, err := o.pack(kind, xml, false)
	return files, data.KVNR, err
}

// supplied is [Order.document] for a cell that names a file.
func (o *Order) supplied(kind nfdm.Kind, cell string) (Files, string, error) {
	xml, err := o.readFile(cell, maxDocumentSize)
	if err != nil {
		return nil, "", err
	}
	info, err := nfdm.Inspect(kind, xml)
	if err != nil {
		return nil, "", err
	}
	files, err := o.pack(kind, xml, info.Signed)
	return files, info.KVNR, err
}
