// Package profile holds the content of emergency data and personal declarations
// that any number of cards share, and its form as rows of a workbook's sheets.
//
// [Sheets] is the table of sheets and columns. [Profile.Add] takes a row,
// [Profile.Rows] gives the rows again, and [Profile.Document] makes a card's document.
package profile

import (
	"cmp"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/sheet/table"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

// A Profile is an NFD, a DPE or both, without a person. A date that it leaves
// empty is that of the card.
type Profile struct {
	Name string
	NFD  *nfdm.Emergency
	DPE  *nfdm.Declarations
}

// Key gives the spellings of a profile's name one form: case and outer spaces do not count.
func Key(name string) string { return strings.ToLower(table.Clean(name)) }

// Has reports whether the profile has a part of the kind k.
func (p *Profile) Has(k nfdm.Kind) bool {
	if k == nfdm.NFD {
		return p.NFD != nil
	}
	return p.DPE != nil
}

// SetDocument makes a document the profile's part of its kind, without the person
// and the time of the last change. The error has the document's faults; what
// could be read is taken even then.
func (p *Profile) SetDocument(k nfdm.Kind, xml []byte) error {
	if k == nfdm.NFD {
		e, err := nfdm.ParseEmergency(xml)
		e.Versicherter, e.Datum, e.Zeit = nfdm.Versicherter{}, "", ""
		p.NFD = &e
		return err
	}
	d, err := nfdm.ParseDeclarations(xml)
	d.Versicherter, d.Datum, d.Zeit = nfdm.Versicherter{}, "", ""
	p.DPE = &d
	return err
}

// Document returns the unsigned document about a card's holder, made at t.
// The profile must have a part of the kind k.
func (p *Profile) Document(k nfdm.Kind, holder *vsd.Data, t time.Time) ([]byte, error) {
	person, day, clock := nfdm.PersonOf(holder), nfdm.DateOf(t), nfdm.TimeOf(t)
	if k == nfdm.NFD {
		e := *p.NFD
		e.Versicherter, e.Datum, e.Zeit = person, cmp.Or(e.Datum, day), cmp.Or(e.Zeit, clock)
		return e.XML()
	}
	d := *p.DPE
	d.Versicherter, d.Datum, d.Zeit = person, cmp.Or(d.Datum, day), cmp.Or(d.Zeit, clock)
	if d.Organspende != nil {
		dated := *d.Organspende
		dated.Datum, d.Organspende = cmp.Or(dated.Datum, day), &dated
	}
	if d.Vorsorgevollmacht != nil {
		dated := *d.Vorsorgevollmacht
		dated.Datum, d.Vorsorgevollmacht = cmp.Or(dated.Datum, day), &dated
	}
	if d.Patientenverfuegung != nil {
		dated := *d.Patientenverfuegung
		dated.Datum, d.Patientenverfuegung = cmp.Or(dated.Datum, day), &dated
	}
	return d.XML()
}
