package order

import (
	"cmp"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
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
	// NFD, DPE and Photo name files, relative to the order, or say auto. The first two may name profiles.
	NFD, DPE, Photo string
	CAN             string

	// sources has the profiles that NFD and DPE name, by the kind of document.
	sources [2]source
}

// A rowReader turns lines into rows.
type rowReader struct {
	*header
	*terms
	sources *sources
}

// read fills row from a line's cells. It returns the faults of the cells that
// cannot be read for certain, and a warning for each transliteration.
func (r rowReader) read(line sheet.Row, row *Row) (faults, warnings []report.Fault) {
	faults = r.readCells(line, row)
	for _, c := range documentColumns {
		row.sources[c.kind] = r.sources.of(c.get(row))
	}
	return faults, r.respell(row)
}

// shownHeaderless is how many cells without a header get a fault each in one row.
const shownHeaderless = 3

var errHeaderless = report.Msg("the cell has no header above it").Advise("name the column, or look for a stray separator in the row")

func (h *header) readCells(line sheet.Row, row *Row) []report.Fault {
	*row = Row{Number: line.Number}
	var faults []report.Fault
	headerless := 0
	for i, cell := range line.Cells {
		switch {
		case table.Blank(cell):
		case i >= len(h.columns) || !h.named[i]:
			headerless++
			if headerless <= shownHeaderless {
				faults = append(faults, report.Fault{
					Sheet: h.sheet, Row: line.Number, Letter: sheet.ColumnName(i), Value: table.Shown(cell), Kind: BadCell, Cause: errHeaderless,
				})
			}
		case h.columns[i] != nil:
			c := h.columns[i]
			if h.sheet == "" { // a CSV file
				cell = unguarded(cell)
			}
			value, err := c.value(cell)
			if err != nil {
				faults = append(faults, h.fault(line.Number, c, BadCell, table.Shown(cell), err))
			}
			c.set(row, value)
		}
	}
	if more := headerless - shownHeaderless; more > 0 {
		faults = append(faults, report.Fault{
			Sheet: h.sheet, Row: line.Number, Letter: sheet.ColumnName(len(line.Cells) - 1), Kind: BadCell,
			Cause: report.Msg("up to here, the row has %v without a header", report.Counted(more, "more cell")),
		})
	}
	d := &row.VSD
	d.PLZ, d.PostfachPLZ = postcode(d.PLZ, d.Land), postcode(d.PostfachPLZ, d.PostfachLand)
	return faults
}

// addDefaults puts the settings and defaults into the empty elements.
func (t *terms) addDefaults(d *vsd.Data) {
	d.IK = cmp.Or(d.IK, string(t.IK))
	d.KostentraegerName = cmp.Or(d.KostentraegerName, t.IssuerName)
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
