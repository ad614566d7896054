package vsd

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/internal/container"
	"github.com/tkpers/tkpers/internal/xmldoc"
	"github.com/tkpers/tkpers/layout"
)

// Parse returns the values in the card's [Documents]. With an error, which
// joins all faults, it still returns what it could read. An element that is
// unknown, repeated or out of order is a fault; the values, and whether any
// are missing, are for [Data.Check] to judge.
func Parse(card layout.Card) (Data, error) {
	var d Data
	var faults []error
	for _, doc := range documents {
		xml, source, err := doc.unpack(card)
		if err != nil {
			faults = append(faults, err)
			continue
		}
		for _, err := range doc.parse(xml, &d) {
			faults = append(faults, fmt.Errorf("%s: %w", source, err))
		}
	}
	return d, errors.Join(faults...)
}

// Documents returns the XML of EF.PD, EF.VD and EF.GVD in the encoding in which
// it is stored. If EF.GVD is absent or unreadable, the copy in EF.VD stands in.
// With an error, which joins all faults, it still returns the other documents.
func Documents(card layout.Card) (map[layout.Name][]byte, error) {
	found := map[layout.Name][]byte{}
	var faults []error
	for _, doc := range documents {
		if xml, _, err := doc.unpack(card); err != nil {
			faults = append(faults, err)
		} else {
			found[doc.file] = xml
		}
	}
	return found, errors.Join(faults...)
}

// unpack returns the XML, and for messages where it was found.
func (doc document) unpack(card layout.Card) (xml []byte, source string, err error) {
	source = string(doc.file)
	file, err := card.Data(doc.file)
	switch {
	case err != nil && doc.file == layout.GVD && hasGVDCopy(card):
		source = string(layout.VD) + ", copy of the GVD"
		xml, err = member(card.Files[layout.VD].Data, gvdOffsets)
	case err != nil:
		return nil, source, err
	case doc.file == layout.VD:
		xml, err = member(file, vdOffsets)
	default:
		xml, err = container.Unpack(file)
	}
	if err != nil {
		return nil, source, fmt.Errorf("%s: %w", source, err)
	}
	return xml, source, nil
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
		return nil, fmt.Errorf("offset %d: the file ends before its %d bytes of offsets", len(file), offsetsSize)
	}
	first, last := offsets(file, at)
	if first < offsetsSize || last < first || last >= len(file) {
		return nil, fmt.Errorf("offset %d: %04X to %04X is no range of data in a file of %d bytes", at, first, last, len(file))
	}
	return container.Member(file, first, last+1)
}

func (doc document) parse(xml []byte, d *Data) []error {
	root, err := xmldoc.Parse(xml)
	if err == nil {
		err = root.Expect(namespace, doc.root.name)
	}
	if err != nil {
		return []error{err}
	}
	return doc.root.read(root, d)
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
		if err := child.Expect(namespace, name); err != nil {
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
