package order

import (
	"cmp"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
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
		if cell := c.field(r); r.namesFile(c.kind, *cell) {
			cells = append(cells, cell)
		}
	}
	if namesFile(r.Photo) {
		cells = append(cells, &r.Photo)
	}
	return cells
}

// namesFile reports whether the row's cell for a kind of document names a file.
func (r *Row) namesFile(kind nfdm.Kind, cell string) bool {
	return namesFile(cell) && r.sources[kind] == source{}
}

func (c *Checker) checkDocuments(row *Row) []report.Fault {
	var faults []report.Fault
	for _, column := range documentColumns {
		cell := column.get(row)
		if kind, err := c.checkDocument(column.kind, cell, row); err != nil {
			faults = append(faults, c.fault(row.Number, column.Column, kind, cell, err))
		}
	}
	return faults
}

func (c *Checker) checkDocument(kind nfdm.Kind, cell string, row *Row) (report.FaultKind, error) {
	if row.namesFile(kind, cell) {
		_, _, err := c.documents.files(kind, cell, source{}, &row.VSD)
		if err != nil {
			err = cmp.Or(c.sources.unknown(kind, cell), err)
		}
		return BadFile, err
	}
	switch p := row.sources[kind].profile; {
	case p != nil && !p.Has(kind):
		return BadValue, report.Msg("the profile has no row for the %v", kind).Advise("add one on a sheet such as %s, or clear the cell", firstSheet(kind))
	case p == nil || p.faulty || c.documents.isRoomy(kind, p):
		return "", nil
	}
	// The row's own person may have faults, or no KVNR yet. The card is tried again once it is made.
	_, _, err := c.documents.files(kind, cell, row.sources[kind], c.holderOf(row))
	return TooLarge, err
}

// holderOf returns a sound holder who is as like the row's as can be.
func (c *Checker) holderOf(row *Row) *vsd.Data {
	holder := c.states(row).before
	holder.KVNR = cmp.Or(row.VSD.KVNR, standIn)
	if len(holder.Faults()) > 0 {
		return &anybody
	}
	return &holder
}

// cardFiles are a card's files by name.
type cardFiles = map[layout.Name]layout.File

// documents turns the cells NFD and DPE into a card's files.
type documents struct {
	folders Folders
	time    time.Time
	// issuer is nil for cards without certificates.
	issuer *pki.Issuer
}

// files returns the files for a cell, and the KVNR that they name.
func (d documents) files(kind nfdm.Kind, cell string, from source, holder *vsd.Data) (cardFiles, string, error) {
	xml, info, err := d.load(kind, cell, from, holder)
	if err != nil {
		return nil, "", err
	}
	if d.issuer != nil && kind == nfdm.NFD && !info.Signed {
		// The test physician signs it, and it must fit with the signature.
		files, err := d.issuer.SignedNFD(xml)
		return files, info.KVNR, err
	}
	files, err := nfdm.Build(kind, xml, d.time)
	return files, info.KVNR, err
}

// load reads the document that a cell names, or makes one up for the holder.
func (d documents) load(kind nfdm.Kind, cell string, from source, holder *vsd.Data) (xml []byte, info nfdm.Info, err error) {
	info.KVNR = holder.KVNR
	switch {
	case from.profile != nil:
		xml, err = from.profile.Document(kind, holder, d.time)
		if err == nil && !d.isRoomy(kind, from.profile) {
			err = d.checkFit(kind, xml)
		}
	case from.ready != "":
		xml, err = from.ready.Document(kind, holder, d.time)
	case isAuto(cell):
		xml, err = nfdm.Auto(kind, holder, d.time)
	default:
		if xml, err = d.folders.readDocument(cell); err == nil {
			info, err = nfdm.Inspect(kind, xml)
		}
	}
	return xml, info, err
}

// readDocument returns the XML in the file that a cell names.
func (f Folders) readDocument(cell string) ([]byte, error) {
	file, err := f.read(cell, maxDocumentSize)
	if err != nil {
		return nil, err
	}
	return xmldoc.FromFile(file)
}

// FailsVerification is the advice for a document that is built as it is, though no good card holds it.
const FailsVerification = "a verification will fail this card"

// flaws returns what is wrong with a document on a card, but may be meant for a test.
func flaws(kind nfdm.Kind, files cardFiles, owner, holder string) (found []report.Message) {
	if owner != holder {
		found = append(found, report.Msg("the document names the KVNR %q, but the card has %s", owner, holder))
	}
	// As it is stored, text that was decoded twice is UTF-8 too.
	stored, err := nfdm.Parse(kind, layout.Card{Files: files})
	if err = cmp.Or(err, xmldoc.CheckEncoding(stored)); err != nil {
		found = append(found, report.Msg("as stored on the card, %w", err))
	}
	for _, fault := range nfdm.Check(kind, stored) {
		found = append(found, fault.Tell())
	}
	return found
}
