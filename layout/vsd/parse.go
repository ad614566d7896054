package vsd

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// maxFaults is how many faults of one document are named.
const maxFaults = 20

// Content is what [Read] finds on a card.
type Content struct {
	// Data has the elements that schema 5.2 renamed under their new names.
	Data Data
	// Schema51 lists the files whose document follows schema 5.1.
	Schema51 []layout.Name
	// Retired are the values for which schema 5.2 has no element.
	Retired []Retired
}

// DocumentError is one of the faults that [Read] and [Documents] join.
type DocumentError struct {
	// Document is EF.PD, EF.VD or EF.GVD, and it is EF.GVD for the copy in EF.VD too.
	Document layout.Name
	// Err starts with the place of the fault.
	Err error
}

// Tell returns the error as a message.
func (e *DocumentError) Tell() report.Message { return report.Of(e.Err) }

func (e *DocumentError) Error() string { return e.Err.Error() }

func (e *DocumentError) Unwrap() error { return e.Err }

// fault returns err as a [*DocumentError], or nil.
func (doc document) fault(err error) error {
	if err == nil {
		return nil
	}
	return &DocumentError{doc.file, err}
}

// Parse returns the Data of [Read].
func Parse(card layout.Card) (Data, error) {
	content, err := Read(card)
	return content.Data, err
}

// Read decodes the card's [Documents], of schema 5.2 or 5.1. With an error, which joins all
// faults, it still returns what it could read: the other documents, the values before a fault
// in the XML, and the copy in EF.VD for an EF.GVD that does not unpack. An element that is
// unknown, repeated or out of order is a fault, and so is UTF-8 under a declaration of
// ISO 8859-15. [Content.Check] checks the values, and that none is missing.
func Read(card layout.Card) (Content, error) {
	var c Content
	var faults []error
	for _, doc := range documents {
		xml, source, err := doc.unpack(card)
		faults = append(faults, doc.fault(err))
		if doc.file == layout.GVD && source != gvdCopySource && hasGVDCopy(card) {
			spare, err := gvdCopy(card)
			faults = append(faults, doc.fault(err))
			if xml == nil {
				xml, source = spare, gvdCopySource
			} else if err := xmldoc.CheckEncoding(spare); err != nil {
				faults = append(faults, doc.fault(report.Errorf("%s: %w", gvdCopySource, err)))
			}
		}
		if xml == nil {
			continue
		}
		for _, err := range doc.parse(xml, &c) {
			faults = append(faults, doc.fault(report.Errorf("%s: %w", source, err)))
		}
	}
	return c, errors.Join(faults...)
}

// Documents returns the XML of EF.PD, EF.VD and EF.GVD in the encoding in which
// it is stored. If EF.GVD is absent or unreadable, the copy in EF.VD stands in.
// With an error, which joins all faults, it still returns those that unpack.
func Documents(card layout.Card) (map[layout.Name][]byte, error) {
	found := map[layout.Name][]byte{}
	var faults []error
	for _, doc := range documents {
		xml, _, err := doc.unpack(card)
		faults = append(faults, doc.fault(err))
		if xml != nil {
			found[doc.file] = xml
		}
	}
	return found, errors.Join(faults...)
}

// unpack returns the XML, and the name of its place for messages. A whole document may come
// with an error about its length or offsets.
func (doc document) unpack(card layout.Card) (xml []byte, source report.Phrase, err error) {
	source = report.Phrase(doc.file)
	file, err := card.Data(doc.file)
	switch {
	case err != nil && doc.file == layout.GVD && hasGVDCopy(card):
		xml, err = gvdCopy(card)
		return xml, gvdCopySource, err
	case err != nil:
		return nil, source, err
	case doc.file == layout.VD:
		xml, err = member(file, vdOffsets)
	default:
		xml, err = gzipdoc.Unpack(file)
	}
	if err != nil {
		err = report.Errorf("%s: %w", source, err)
	}
	return xml, source, err
}

const gvdCopySource = report.Phrase(layout.VD) + ", copy of the GVD"

func gvdCopy(card layout.Card) ([]byte, error) {
	xml, err := member(card.Files[layout.VD].Data, gvdOffsets)
	if err != nil {
		err = report.Errorf("%s: %w", gvdCopySource, err)
	}
	return xml, err
}

// Where each pair of offsets stands in EF.VD.
const vdOffsets, gvdOffsets = 0, 4

func hasGVDCopy(card layout.Card) bool {
	file, err := card.Data(layout.VD)
	if err != nil || len(file) < offsetsSize {
		return false
	}
	first, last := offsets(file, gvdOffsets)
	return first != noOffset && (first != 0 || last != 0)
}

func offsets(file []byte, at int) (first, last int) {
	return int(binary.BigEndian.Uint16(file[at:])), int(binary.BigEndian.Uint16(file[at+2:]))
}

// member unpacks the part of EF.VD that a pair of offsets points to.
func member(file []byte, at int) ([]byte, error) {
	if len(file) < offsetsSize {
		return nil, report.Errorf("offset %d: the file ends before its %d bytes of offsets", len(file), offsetsSize)
	}
	first, last := offsets(file, at)
	starts := first >= offsetsSize && first < len(file)
	if starts && last >= first && last < len(file) {
		return gzipdoc.Member(file, first, last+1)
	}
	var xml []byte
	if starts {
		xml, _ = gzipdoc.Member(file, first, len(file)) // the offset is the first fault
	}
	return xml, report.Errorf("offset %d: %04X to %04X is not a range of data in a file of %d bytes", at, first, last, len(file))
}

func (doc document) parse(xml []byte, c *Content) (faults []error) {
	if err := xmldoc.CheckEncoding(xml); err != nil {
		faults = append(faults, err)
	}
	root, err := xmldoc.Parse(xml)
	if err != nil {
		faults = append(faults, err)
	}
	if root == nil {
		return faults
	}
	space := namespace
	if doc.isNamespace51(root.Name.Space) {
		space = root.Name.Space
	}
	if err := root.Expect(space, doc.root.name); err != nil {
		return append(faults, err)
	}
	if space != namespace {
		c.Schema51 = append(c.Schema51, doc.file)
		c.upgrade(root)
	}
	faults = append(faults, doc.root.read(root, &c.Data)...)
	if more := len(faults) - maxFaults; more > 0 {
		faults = append(faults[:maxFaults], root.Errorf("%s has more faults: %d", doc.root.name, more))
	}
	return faults
}

func (n *node) read(x *xmldoc.Node, d *Data) (faults []error) {
	if n.isLeaf() {
		e := n.elements[0]
		d.Set(e, table[e].normal(x.Text))
	} else if x.Value() != "" {
		faults = append(faults, x.Errorf("%s holds text, where only elements belong", n.name))
	}
	previous := -1
	for _, child := range x.Children {
		name := child.Name.Local
		i := slices.IndexFunc(n.children, func(c *node) bool { return c.name == name })
		if i < 0 {
			faults = append(faults, child.Errorf("%s does not belong in %s", name, n.name))
			continue
		}
		if err := child.Expect(x.Name.Space, name); err != nil {
			faults = append(faults, err)
			continue
		}
		if i <= previous {
			faults = append(faults, child.Errorf("%s is repeated or out of order in %s", name, n.name))
		}
		previous = i
		faults = append(faults, n.children[i].read(child, d)...)
	}
	return faults
}
