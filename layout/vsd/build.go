package vsd

import (
	"encoding/binary"
	"sync"
	"time"

	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// Options are the choices in building. The zero value builds the files as gematik's cards have
// them.
type Options struct {
	// NoGVDCopy leaves the copy of the protected data out of EF.VD. Some
	// readers fail on such a card.
	NoGVDCopy bool
}

// TooLargeError means that the packed data do not fit a file.
type TooLargeError struct {
	File        layout.Name
	Size, Limit int
}

// Tell returns the error as a message.
func (e *TooLargeError) Tell() report.Message {
	return report.Msg("the data need %d bytes, but %s holds %d", e.Size, e.File, e.Limit).Advise("shorten the longest texts")
}

func (e *TooLargeError) Error() string { return e.Tell().String() }

// EF.VD starts with four offsets of two bytes: the first and the last byte of
// the VD, then of the copy of the GVD (gemeGK_Fach 1.6.0).
const (
	offsetsSize = 8
	noOffset    = 0xFFFF
)

// Build returns EF.PD, EF.VD, EF.GVD and EF.StatusVD, the last with the time t.
// The same arguments give the same bytes, and calls may run concurrently.
//
// It refuses what the XSD forbids, control characters, characters outside
// ISO 8859-15, and with a [*TooLargeError] what does not fit. It does store
// the other violations of [Data.Check], as a Prüfkarte's KVNR needs.
func Build(d *Data, t time.Time, o Options) (map[layout.Name]layout.File, error) {
	if err := d.checkStorable(); err != nil {
		return nil, err
	}
	x := render(d)
	defer renderings.Put(x)
	files, err := x.pack(o, gvd.size)
	if err != nil {
		return nil, err
	}
	status := layout.Status{Time: t, Schema: SchemaVersion(), Storage: StorageVersion()}
	files[layout.StatusVD] = layout.File{Data: status.Bytes()}
	return files, nil
}

func (d *Data) checkStorable() error {
	for _, f := range d.Faults() {
		if f.Schema || latin9.Check(d.Get(f.Element)) != nil {
			return report.Errorf("%s: %v: %w", f.Element.File(), f.Element, f.Reason)
		}
	}
	return nil
}

// Fits returns the same [*TooLargeError] as [Build], and checks nothing else. It compresses
// only data that might not fit as they are.
func Fits(d *Data, o Options) error {
	x := render(d)
	defer renderings.Put(x)
	inVD := offsetsSize + gzipdoc.Bound(len(x.vd))
	if !o.NoGVDCopy {
		inVD += gzipdoc.Bound(len(x.gvd))
	}
	if inVD <= vd.size && pd.surelyHolds(x.pd) && gvd.surelyHolds(x.gvd) {
		return nil
	}
	_, err := x.pack(o, gvd.size)
	return err
}

func (doc document) surelyHolds(xml []byte) bool {
	return gzipdoc.LengthSize+gzipdoc.Bound(len(xml)) <= doc.size
}

// rendered is the XML of the three documents.
type rendered struct {
	pd, vd, gvd []byte
	// The VD and the GVD do not name a person, so many cards share them.
	shared gzipdoc.Cache
}

var renderings = sync.Pool{New: func() any { return new(rendered) }}

// render returns a value of renderings, which the caller puts back.
func render(d *Data) *rendered {
	x := renderings.Get().(*rendered)
	x.pd, x.vd, x.gvd = pd.render(x.pd[:0], d), vd.render(x.vd[:0], d), gvd.render(x.gvd[:0], d)
	return x
}

func (doc document) render(xml []byte, d *Data) []byte {
	xml = append(xml, xmldoc.Declaration+"<"...)
	xml = append(xml, doc.root.name...)
	xml = append(xml, rootAttributes...)
	return xmldoc.AppendEnd(doc.root.appendChildren(xml, d), doc.root.name)
}

func (n *node) appendChildren(xml []byte, d *Data) []byte {
	for _, child := range n.children {
		e, set := child.firstSet(d)
		switch {
		case !set:
		case child.isLeaf():
			xml = xmldoc.AppendElement(xml, child.name, d.Get(e))
		default:
			xml = xmldoc.AppendStart(xml, child.name)
			xml = xmldoc.AppendEnd(child.appendChildren(xml, d), child.name)
		}
	}
	return xml
}

func (x *rendered) pack(o Options, roomForGVD int) (map[layout.Name]layout.File, error) {
	protected := x.shared.Pack(x.gvd, roomForGVD)
	gvdCopy := protected[gzipdoc.LengthSize:]
	if o.NoGVDCopy {
		gvdCopy = nil
	}
	files := map[layout.Name]layout.File{
		layout.PD:  {Data: gzipdoc.Pack(x.pd, pd.size)},
		layout.VD:  {Data: x.packVD(gvdCopy)},
		layout.GVD: {Data: protected},
	}
	for _, doc := range [...]document{pd, vd, {file: gvd.file, size: roomForGVD}} {
		if size := len(files[doc.file].Data); size > doc.size {
			return nil, &TooLargeError{doc.file, size, doc.size}
		}
	}
	return files, nil
}

func (x *rendered) packVD(gvdCopy []byte) []byte {
	member := x.shared.Member(x.vd, vd.size-offsetsSize-len(gvdCopy))
	file := append(make([]byte, offsetsSize, offsetsSize+len(member)+len(gvdCopy)), member...)
	offsets := [...]int{offsetsSize, len(file) - 1, noOffset, noOffset}
	if gvdCopy != nil {
		offsets[2], offsets[3] = len(file), len(file)+len(gvdCopy)-1
	}
	for i, offset := range offsets {
		binary.BigEndian.PutUint16(file[2*i:], uint16(offset))
	}
	return append(file, gvdCopy...)
}
