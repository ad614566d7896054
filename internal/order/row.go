package order

import (
	"cmp"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/layout/vsd"
)

// What an empty cell means.
const (
	germany   = "D"
	notExempt = "0"
	notUsed   = "9"
)

// Row is what an order states about one card, in the form that the card
// stores. An empty cell is "".
type Row struct {
	// Number is the row's number in its sheet.
	Number   int
	ICCSN    string
	Category string
	VSD      vsd.Data
	// NFD, DPE and Photo name files, relative to the order, or say auto.
	NFD, DPE, Photo string
	CAN             string
}

// Read fills row from a line's cells, and returns the faults of those that
// cannot be read for certain.
func (o *Order) Read(line sheet.Row, row *Row) []Fault {
	faults := o.readCells(line, row)
	o.respell(row)
	return faults
}

func (o *Order) readCells(line sheet.Row, row *Row) []Fault {
	*row = Row{Number: line.Number}
	var faults []Fault
	for i, cell := range line.Cells {
		switch {
		case blank(cell):
		case i >= len(o.header) || !o.named[i]:
			faults = append(faults, Fault{
				Sheet: o.sheet, Row: line.Number, Letter: sheet.ColumnName(i), Value: shown(cell), Kind: BadCell,
				Cause: "the cell has no header above it: name the column, or look for a stray separator in the row",
			})
		case o.header[i] != nil:
			c := o.header[i]
			if o.sheet == "" { // a CSV file
				cell = unguarded(cell)
			}
			value, err := c.value(cell)
			if err != nil {
				faults = append(faults, o.fault(line.Number, c, BadCell, shown(cell), err.Error()))
			}
			c.set(row, value)
		}
	}
	d := &row.VSD
	d.PLZ, d.PostfachPLZ = postcode(d.PLZ, d.Land), postcode(d.PostfachPLZ, d.PostfachLand)
	return faults
}

// Reread fills row from a line that was checked before, with its numbers and
// its CAN, and returns the ICCSN.
func (o *Order) Reread(line sheet.Row, row *Row, numbers *Numbers) (iccsn.ICCSN, error) {
	if faults := o.Read(line, row); len(faults) > 0 {
		return iccsn.ICCSN{}, ErrChanged // the first reading had none
	}
	number, err := numbers.Fill(row)
	row.CAN = o.cardCAN(row)
	return number, err
}

// addDefaults puts the settings and defaults into the empty elements.
func (o *Order) addDefaults(d *vsd.Data) {
	d.IK = cmp.Or(d.IK, string(o.Settings.IK))
	d.KostentraegerName = cmp.Or(d.KostentraegerName, o.Settings.IssuerName)
	d.KostentraegerLand = cmp.Or(d.KostentraegerLand, germany)
	d.Zuzahlungsstatus = cmp.Or(d.Zuzahlungsstatus, notExempt)
	d.SelektivAerztlich = cmp.Or(d.SelektivAerztlich, notUsed)
	d.SelektivZahnaerztlich = cmp.Or(d.SelektivZahnaerztlich, notUsed)
	d.Land = country(d.Land, d.Ort, d.PLZ, d.Strasse, d.Hausnummer, d.Anschriftenzusatz)
	d.PostfachLand = country(d.PostfachLand, d.Postfach, d.PostfachOrt, d.PostfachPLZ)
	d.AbrechnenderLand = country(d.AbrechnenderLand, d.AbrechnenderIK, d.AbrechnenderName)
}

// country is Germany if none is stated but another part of its group is.
func country(stated string, others ...string) string {
	if stated == "" && cmp.Or(others...) != "" {
		return germany
	}
	return stated
}
