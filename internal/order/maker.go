package order

import (
	"bytes"
	"maps"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// A Maker makes the cards of an order that was checked and numbered. It is safe
// for concurrent use.
type Maker struct {
	rowReader
	documents documents
	numbers   Numbers
}

// Maker returns the maker of cards with these numbers. The issuer signs their
// emergency data. It is nil for cards without certificates.
func (o *Order) Maker(numbers Numbers, issuer *pki.Issuer) *Maker {
	return &Maker{o.rows, documents{o.Folders, o.rows.Time, issuer}, numbers}
}

// complete fills row from a line, with its numbers and its CAN, and returns the ICCSN.
func (m *Maker) complete(line sheet.Row, row *Row) (iccsn.ICCSN, error) {
	faults, _ := m.read(line, row)
	card, numbered := m.numbers.of(line.Number)
	if len(faults) > 0 || !numbered {
		return iccsn.ICCSN{}, ErrChanged // the first reading had this row, and no fault in it
	}
	row.ICCSN, row.VSD.KVNR = card.ICCSN, card.KVNR
	row.CAN = m.cardCAN(row)
	return iccsn.Parse(row.ICCSN)
}

// Record reads a line into row, and returns its card. It adds to found what shows
// only once the numbers are known. After a fault the card is of no use.
func (m *Maker) Record(line sheet.Row, row *Row, found *Findings) (batch.Record, error) {
	number, err := m.complete(line, row)
	if err != nil {
		return batch.Record{}, err
	}
	s, category := m.states(row), row.category()
	files := m.content(row, &s.before, number, found)
	record := batch.Record{
		Identity: batch.Identity{ICCSN: number, KVNR: kvnr.KVNR(row.VSD.KVNR), Category: row.Category, Virtual: category.Virtual},
		State:    batch.StateOf(layout.Card{Locked: category.Lock.Before, Files: files}),
		Extras:   batch.Extras{Certificates: category.Certificates(m.year()), CAN: row.CAN},
	}
	if files == nil || s.after == s.before && category.Lock.After == category.Lock.Before {
		return record, nil
	}
	// Both states have the same time, so EF.StatusVD is never among the changes.
	changed := m.vsdFiles(row, &s.after, found)
	maps.DeleteFunc(changed, func(name layout.Name, file layout.File) bool { return bytes.Equal(file.Data, files[name].Data) })
	update := batch.StateOf(layout.Card{Locked: category.Lock.After, Files: changed})
	record.Update = &update
	return record, nil
}

// vsdFiles returns nil after a fault.
func (m *Maker) vsdFiles(row *Row, data *vsd.Data, found *Findings) cardFiles {
	files, err := vsd.Build(data, m.Time, m.vsdOptions())
	if err != nil {
		found.Add(m.vsdFault(row.Number, data, err))
	}
	return files
}

// content returns all files of a card before its update, or nil after a fault.
func (m *Maker) content(row *Row, data *vsd.Data, number iccsn.ICCSN, found *Findings) cardFiles {
	files := m.vsdFiles(row, data, found)
	if files == nil {
		return nil
	}
	files[layout.GDO] = layout.File{Data: layout.BuildGDO(number)}
	for _, c := range documentColumns {
		cell := c.get(row)
		if cell == "" {
			continue
		}
		document, owner, err := m.documents.files(c.kind, cell, row.sources[c.kind], data)
		if err != nil {
			kind := BadFile
			if row.sources[c.kind].profile != nil {
				kind = TooLarge // all else about a profile was checked
			}
			found.Add(m.fault(row.Number, c.Column, kind, cell, err))
			return nil
		}
		if row.namesFile(c.kind, cell) {
			for _, flaw := range flaws(c.kind, document, owner, data.KVNR) {
				found.Warn(m.fault(row.Number, c.Column, BadFile, cell, flaw.Advise(FailsVerification)))
			}
		}
		maps.Copy(files, document)
	}
	return files
}
