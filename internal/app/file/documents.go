package file

import (
	"bytes"
	"encoding/binary"
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// xmlFile is a file that holds a length and one packed document, or none.
type xmlFile struct {
	XML string `json:"xml"`
	padded
}

func document(sample string) coding {
	return typed[xmlFile]{parse: parseDocument, build: buildDocument, sample: xmlFile{XML: sample}, packed: true}
}

func parseDocument(f cardFile, data []byte) (xmlFile, error) {
	doc, err := gzipdoc.Unpack(data)
	if len(data) == 0 && !f.Generation.Old() || errors.Is(err, gzipdoc.ErrEmpty) {
		return xmlFile{padded: paddingOf(f, data, gzipdoc.LengthSize)}, nil
	}
	if err != nil {
		return xmlFile{}, err
	}
	text, err := textOf(doc)
	return xmlFile{text, paddingOf(f, data, gzipdoc.LengthSize+int(binary.BigEndian.Uint16(data)))}, err
}

func buildDocument(f cardFile, x xmlFile) ([]byte, error) {
	if x.XML == "" {
		return x.fill(f, make([]byte, gzipdoc.LengthSize))
	}
	doc, err := stored(x.XML)
	if err != nil {
		return nil, report.Errorf("xml: %w", err)
	}
	return x.fill(f, gzipdoc.Pack(doc, f.Size))
}

// vdFile is EF.VD.
type vdFile struct {
	XML string `json:"xml"`
	// GVD is the copy of the protected data, if there is one.
	GVD string `json:"gvd_xml,omitempty"`
	padded
}

// EF.VD starts with the first and last offset of the VD, and then of the GVD.
const offsetsSize, noOffset = 8, 0xFFFF

func vdCoding(vd, gvd string) coding {
	return typed[vdFile]{parse: parseVD, build: buildVD, sample: vdFile{XML: vd, GVD: gvd}, packed: true}
}

func parseVD(f cardFile, data []byte) (v vdFile, err error) {
	if len(data) != 0 && len(data) < offsetsSize {
		return v, report.Errorf("the file ends before its %d bytes of offsets", offsetsSize)
	}
	if len(trimZeros(data)) == 0 {
		return vdFile{padded: paddingOf(f, data, offsetsSize)}, nil
	}
	docs, err := vsd.Documents(layout.Card{Files: map[layout.Name]layout.File{layout.VD: {Data: data}}})
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, fault := range joined.Unwrap() {
			if !errors.Is(fault, layout.ErrAbsent) { // EF.PD and EF.GVD are absent here
				return v, alreadyNamed(fault)
			}
		}
	}
	last := binary.BigEndian.Uint16(data[2:])
	v.XML, err = textOf(docs[layout.VD])
	if err == nil && docs[layout.GVD] != nil {
		v.GVD, err = textOf(docs[layout.GVD])
		last = max(last, binary.BigEndian.Uint16(data[6:]))
	}
	v.padded = paddingOf(f, data, int(last)+1)
	return v, err
}

func buildVD(f cardFile, v vdFile) ([]byte, error) {
	data := make([]byte, offsetsSize)
	if v.XML == "" {
		if v.GVD != "" {
			return nil, report.Errorf("gvd_xml needs xml beside it")
		}
		return v.fill(f, data)
	}
	for i, part := range []struct{ field, text string }{{"xml", v.XML}, {"gvd_xml", v.GVD}} {
		first, last := noOffset, noOffset
		if part.text != "" {
			doc, err := stored(part.text)
			if err != nil {
				return nil, report.Errorf("%s: %w", part.field, err)
			}
			first = len(data)
			data = append(data, gzipdoc.Pack(doc, 0)[gzipdoc.LengthSize:]...) // as tightly as it goes
			last = len(data) - 1
		}
		binary.BigEndian.PutUint16(data[4*i:], uint16(first))
		binary.BigEndian.PutUint16(data[4*i+2:], uint16(last))
	}
	return v.fill(f, data)
}

// textOf returns the characters of a stored document.
func textOf(doc []byte) (string, error) {
	converted, err := xmldoc.ToLatin9(doc)
	if err != nil && utf8.Valid(doc) {
		return string(doc), nil
	}
	return latin9.Decode(converted), err
}

// stored returns a well-formed document in ISO 8859-15. It keeps the XML
// declaration only if that says so.
func stored(text string) ([]byte, error) {
	if same, _ := xmldoc.ToLatin9([]byte(text)); !bytes.Equal(same, []byte(text)) {
		text = strings.TrimPrefix(text, "\uFEFF")
		if head, body, ok := strings.Cut(text, "?>"); ok && strings.HasPrefix(head, "<?xml") && strings.Fields(head)[0] == "<?xml" {
			text = body
		}
		text = xmldoc.Declaration + text
	}
	doc, err := latin9.Encode(text)
	if err != nil {
		return nil, err
	}
	if len(doc) > gzipdoc.UnpackLimit {
		return nil, report.Errorf("the document has %d bytes, and at most %d are unpacked again", len(doc), gzipdoc.UnpackLimit)
	}
	_, err = xmldoc.Parse(doc)
	return doc, err
}

// proof is EF.Pruefungsnachweis: a length, and data that only their writer can read.
type proof struct {
	Data layout.Hex `json:"data"`
	// Rest is what an earlier, longer proof has left behind them.
	Rest layout.Hex `json:"rest,omitempty"`
	padded
}

func parseProof(f cardFile, data []byte) (proof, error) {
	if len(data) == 0 {
		return proof{padded: paddingOf(f, data, gzipdoc.LengthSize)}, nil
	}
	end := gzipdoc.LengthSize
	if len(data) >= end {
		end += int(binary.BigEndian.Uint16(data))
	}
	if end > len(data) {
		return proof{}, report.Errorf("offset 0: the file needs %d bytes for its length and data, but has %d", end, len(data))
	}
	rest := trimZeros(data[end:])
	return proof{data[gzipdoc.LengthSize:end], rest, paddingOf(f, data, end+len(rest))}, nil
}

func buildProof(f cardFile, p proof) ([]byte, error) {
	length := binary.BigEndian.AppendUint16(nil, uint16(len(p.Data)))
	return p.fill(f, append(append(length, p.Data...), p.Rest...))
}
