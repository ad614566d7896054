package nfdm

import (
	"time"

	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// ErrEmpty means that a card has the file, but no document in it.
var ErrEmpty = gzipdoc.ErrEmpty

// Info is what a document says about itself.
type Info struct {
	// KVNR is the Versicherten_ID of the person whom the document is about.
	KVNR string
	// Signed is true if the document carries a signature, valid or not.
	Signed bool
}

// Inspect reads a document. It refuses one that is above 1 MiB, is malformed,
// has a DOCTYPE, is not of the kind k or names no person. It does not validate
// against the schema: [Check] does.
func Inspect(k Kind, xml []byte) (Info, error) {
	root, err := parseRoot(k, xml)
	if err != nil {
		return Info{}, err
	}
	id := root.Find(kinds[k].content, k.insured(), "Versicherter", "Versicherten_ID")
	if id.Value() == "" {
		return Info{}, report.Errorf("the %v names no person: it needs %s/%s/Versicherter/Versicherten_ID",
			k, kinds[k].content, k.insured())
	}
	if err := id.Expect(commonNamespace, "Versicherten_ID"); err != nil {
		return Info{}, err
	}
	signature := root.Find(signatureElement, "Signature")
	return Info{KVNR: id.Value(), Signed: signature != nil && signature.Name.Space == dsigNamespace}, nil
}

func parseRoot(k Kind, xml []byte) (*xmldoc.Node, error) {
	if len(xml) > gzipdoc.UnpackLimit {
		return nil, report.Msg("the document has %d bytes, too large for %s", len(xml), k.File()).Advise("shorten it")
	}
	root, err := xmldoc.Parse(xml)
	if err != nil {
		return nil, err
	}
	if err := root.Expect(kinds[k].namespace, k.root()); err != nil {
		return nil, report.Errorf("this is not a valid %v of schema %s: %w", k, kinds[k].version, err)
	}
	return root, nil
}

// Build returns the file that holds a document, and its status file with the time t. It
// refuses what [Inspect] refuses, and a document too large for the file.
//
// A signature still holds afterwards. A document in ISO 8859-15 is stored byte
// for byte. One in UTF-8, UTF-16 or another one-byte encoding gets a new
// declaration and the same characters in ISO 8859-15, which leaves its canonical
// form as it was; a character that ISO 8859-15 lacks is an error.
func Build(k Kind, xml []byte, t time.Time) (map[layout.Name]layout.File, error) {
	if _, err := Inspect(k, xml); err != nil {
		return nil, err
	}
	xml, err := xmldoc.ToLatin9(xml)
	if err != nil {
		return nil, err
	}
	ef, _ := layout.Lookup(layout.G21, k.File()) // as large on G2
	file := gzipdoc.Pack(xml, ef.Size)
	if len(file) > ef.Size {
		return nil, report.Msg("the packed document has %d bytes, too large for %s, which holds %d", len(file), k.File(), ef.Size).Advise("shorten it")
	}
	status := layout.Status{Time: t, Storage: layout.VersionNumber{Major: 1}}
	return map[layout.Name]layout.File{k.File(): {Data: file}, k.StatusFile(): {Data: status.Bytes()}}, nil
}

// Parse returns a card's document as it is stored; [Inspect] judges it. The
// error for an unused file wraps [ErrEmpty]. A whole document whose stated
// length runs past the end of the file comes back with the error.
func Parse(k Kind, card layout.Card) ([]byte, error) {
	file, err := card.Data(k.File())
	if err != nil {
		return nil, err
	}
	if len(file) == 0 { // as SET LOGICAL EOF leaves it
		return nil, report.Errorf("%s: %w", k.File(), ErrEmpty)
	}
	xml, err := gzipdoc.Unpack(file)
	if err != nil {
		err = report.Errorf("%s: %w", k.File(), err)
	}
	return xml, err
}
