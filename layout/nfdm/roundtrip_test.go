package nfdm_test

import (
	"bytes"
	"maps"
	"os"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/layout/nfdm"
)

var schemas = map[nfdm.Kind]string{nfdm.NFD: "schemas/fa/nfds/NFD_Document_v1_4.xsd", nfdm.DPE: "schemas/fa/nfds/DPE_Document.xsd"}

func sampleCard(t *testing.T) layout.Card {
	t.Helper()
	data, err := os.ReadFile(testenv.Refdata(t, "images/ehc-tk-G21-ru.xml"))
	if err != nil {
		t.Fatal(err)
	}
	img, err := image.Read(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return img.Card
}

// sample returns a document of gematik's image.
func sample(t *testing.T, k nfdm.Kind) []byte {
	t.Helper()
	xml, err := nfdm.Parse(k, sampleCard(t))
	if err != nil {
		t.Fatal(err)
	}
	return xml
}

func rebuild(k nfdm.Kind, xml []byte) ([]byte, error) {
	if k == nfdm.NFD {
		e, err := nfdm.ParseEmergency(xml)
		if err != nil {
			return nil, err
		}
		return e.XML()
	}
	d, err := nfdm.ParseDeclarations(xml)
	if err != nil {
		return nil, err
	}
	return d.XML()
}

// inventory counts a document's elements and attributes with their texts, without the table.
func inventory(t *testing.T, xml []byte) map[string]int {
	t.Helper()
	root, err := xmldoc.Parse(xml)
	if err != nil {
		t.Fatal(err)
	}
	counts := map[string]int{}
	var walk func(string, *xmldoc.Node)
	walk = func(path string, n *xmldoc.Node) {
		path += "/" + n.Name.Local
		counts[path+"="+n.Value()]++
		for _, a := range n.Attrs {
			if n.AttrName(a).Space != xmldoc.Declarations && a.Name.Local != "schemaLocation" {
				counts[path+"/@"+a.Name.Local+"="+a.Value]++
			}
		}
		for _, child := range n.Children {
			if child.Name.Local != "Signature" {
				walk(path, child)
			}
		}
	}
	walk("", root)
	return counts
}

func TestSamplesBuildAgainWithNothingLost(t *testing.T) {
	for k := range schemas {
		xml := sample(t, k)
		again, err := rebuild(k, xml)
		if err != nil {
			t.Fatalf("%v: %v", k, err)
		}
		got, want := inventory(t, again), inventory(t, xml)
		if !maps.Equal(got, want) {
			maps.DeleteFunc(want, func(key string, n int) bool { return got[key] == n })
			t.Errorf("the %v has %d entries, and lost or changed %v", k, len(got), want)
		}
		testenv.Run(t, again, "xmllint", "--nonet", "--noout", "--schema", testenv.Refdata(t, schemas[k]), "-")
	}
}

func TestAutoBuildsAgainByteForByte(t *testing.T) {
	for k := range schemas {
		xml := auto(t, k, erika())
		if again, err := rebuild(k, xml); err != nil || !bytes.Equal(again, xml) {
			t.Errorf("%v: %v\ngot  %s\nwant %s", k, err, again, xml)
		}
	}
}
