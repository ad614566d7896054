package order

import (
	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

// anybody is a holder who takes the least room in a document.
var anybody = vsd.Data{KVNR: standIn, Geburtsdatum: "19800101", Vorname: "A", Nachname: "A", Geschlecht: "X"}

// holderRoom is more than any other holder adds to a packed document: 168
// characters that do not pack, and three elements.
const holderRoom = 300

// isRoomy reports whether a profile's document fits its file for every holder, so that no card need be tried.
func (d documents) isRoomy(kind nfdm.Kind, p *knownProfile) bool {
	roomy := &p.roomy[kind]
	roomy.once.Do(func() {
		xml, err := p.Document(kind, &anybody, d.time)
		size := 0
		if err == nil && kind == nfdm.NFD {
			size, err = pki.SignedSize(xml)
		} else if err == nil {
			size = len(gzipdoc.Pack(xml, fileSizeOf(kind)))
		}
		roomy.is = err == nil && size+holderRoom <= fileSizeOf(kind)
	})
	return roomy.is
}

// checkFit refuses a profile's document that is too large. An NFD must have room
// for a signature even in a batch without one, so that a check needs no PKI to say so.
func (d documents) checkFit(kind nfdm.Kind, xml []byte) error {
	switch {
	case kind == nfdm.NFD && d.issuer == nil:
		return pki.CheckNFD(xml)
	case kind == nfdm.NFD:
		return nil // signing will tell exactly
	}
	size := fileSizeOf(kind)
	if excess := len(gzipdoc.Pack(xml, size)) - size; excess > 0 {
		return report.Msg("the packed document is too large for %s by %v: the file holds %d", kind.File(), report.Counted(excess, "byte"), size).Advise("shorten it")
	}
	return nil
}

func fileSizeOf(kind nfdm.Kind) int {
	file, _ := layout.Lookup(layout.G21, kind.File()) // as large on G2
	return file.Size
}
