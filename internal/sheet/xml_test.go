package sheet

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

// scanned lists the tokens of a document as the scanner reads them through a
// buffer of some size.
func scanned(doc string, buffer int) (string, error) {
	var list strings.Builder
	s := &scanner{source: strings.NewReader(doc), buffer: make([]byte, buffer)}
	for {
		switch t, err := s.next(); {
		case errors.Is(err, io.EOF):
			return list.String(), nil
		case err != nil:
			return "", err
		case t == startTag:
			fmt.Fprintf(&list, "<%s", s.name)
			for _, a := range s.attributes {
				fmt.Fprintf(&list, " %q", a.value)
			}
		case t == endTag:
			list.WriteString("/>")
		case t == charData:
			fmt.Fprintf(&list, "%q", s.text)
		}
	}
}

// decoded is scanned by encoding/xml.
func decoded(doc string) (string, error) {
	var list strings.Builder
	for d := xml.NewDecoder(strings.NewReader(doc)); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return list.String(), nil
		}
		if err != nil {
			return "", err
		}
		switch t := token.(type) {
		case xml.StartElement:
			fmt.Fprintf(&list, "<%s", t.Name.Local)
			for _, a := range t.Attr {
				fmt.Fprintf(&list, " %q", a.Value)
			}
		case xml.EndElement:
			list.WriteString("/>")
		case xml.CharData:
			fmt.Fprintf(&list, "%q", []byte(t))
		}
	}
}

const sampleXML = declaration + `<x:a xmlns:x="u" b = '"&lt;>' c=""><!-- <b> --><t >Mü&amp;&#x1F600;&#228;]] >` +
	"\r\n\r\t</t\n><![CDATA[<&\r]]><e/><e f='1' /></x:a>\n"

func TestScannerWithEveryBufferSize(t *testing.T) {
	want, err := decoded(sampleXML)
	must(t, err)
	for size := 1; size <= len(sampleXML); size++ {
		if got, err := scanned(sampleXML, size); got != want {
			t.Fatalf("%d bytes: got %s, %v\nwant %s", size, got, err, want)
		}
	}
}

var malformed = []string{
	`<a>`, `</a>`, `<a></b>`, `<x:a></y:a>`, `<a></a b>`, `<1/>`, `< a/>`, `<a/ >`, `<a b/>`, `<a b=1/>`, `<a b="1"c="2"/>`,
	`<a b="1" b="2"/>`, `<a b="<"/>`, `<a>&</a>`, `<a>&amp</a>`, `<a>&nbsp;</a>`, `<a>&#0;</a>`, `<a>&#xD800;</a>`, `<a>&#x110000;</a>`,
	"<a>\x01</a>", "<a>\xFC</a>", "<a>\uFFFF</a>", `<a>]]></a>`, `<a><![CDATA[</a>`, `<a><!-- </a>`,
	`<!DOCTYPE a [<!ENTITY e "x">]><a/>`, `<?xml version="1.0" encoding="ISO-8859-1"?><a/>`, `<a/><a/>`, `<a/>b`, `<b/>`, ``,
	`<A:/>`, `<x:y:a/>`, `<a x:y:b="1"/>`,
}

func TestMalformedXML(t *testing.T) {
	for _, doc := range malformed {
		s := newScanner(strings.NewReader(doc))
		if s.document("a", func() error { return s.children(func() error { return nil }) }) == nil {
			t.Errorf("%q was read", doc)
		}
	}
}

// wantAgreement checks that whatever the scanner takes, encoding/xml reads alike.
func wantAgreement(t *testing.T, doc string) {
	got, err := scanned(doc, len(doc)+1)
	if err != nil {
		return
	}
	if want, err := decoded(doc); err != nil || got != want {
		t.Errorf("%q: got %s\nwant %s, %v", doc, got, want, err)
	}
}

func TestScannerWithOneByteChanged(t *testing.T) {
	for i := range len(sampleXML) {
		for _, c := range append(strings.Split("<>/!?-[]&#;=\"' \r\nx1.\x00\xC3", ""), "") {
			wantAgreement(t, sampleXML[:i]+c+sampleXML[i+1:])
			wantAgreement(t, sampleXML[:i]+c+sampleXML[i:])
		}
	}
}

func FuzzScanner(f *testing.F) {
	for _, doc := range append(malformed, sampleXML) {
		f.Add(doc)
	}
	f.Fuzz(wantAgreement)
}
