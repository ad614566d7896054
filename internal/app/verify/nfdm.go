package verify

import (
	"bytes"
	"encoding/xml"
	"errors"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// maxNFDMDifferences is how many elements of one document are listed.
const maxNFDMDifferences = 50

// A comparison is what holding a card's NFD and DPE against those of a batch has shown.
type comparison struct {
	differences []report.Message
	// unread were not compared. Those that are recoded have the same values, times and signature in other bytes.
	unread, recoded []string
}

// compareNFDM leaves out a document that want lacks.
func compareNFDM(card, want layout.Card) (c comparison) {
	for _, kind := range nfdmKinds {
		wanted, err := readNFDM(kind, want)
		if err != nil {
			continue
		}
		if folder, hidden := hiddenFolder(card, kind); hidden {
			c.differences = append(c.differences, report.Msg("%v is hidden", folder))
			continue
		}
		if _, err := card.Data(kind.File()); err != nil {
			c.unread = append(c.unread, kind.String())
			continue
		}
		switch held, err := readNFDM(kind, card); {
		case errors.Is(err, nfdm.ErrEmpty):
			c.differences = append(c.differences, report.Msg("%s is empty on the card", kind.File()))
		case err != nil:
			c.differences = append(c.differences, report.Of(err))
		case bytes.Equal(held.xml, wanted.xml):
		case slices.Equal(held.values, wanted.values) && sameElement(held.signature, wanted.signature):
			c.recoded = append(c.recoded, kind.String())
		default:
			c.differences = slices.Concat(c.differences, held.differences(wanted), held.signatureDifference(wanted))
		}
	}
	return c
}

// hiddenFolder returns the folder of a document, and whether the holder has deactivated it.
func hiddenFolder(card layout.Card, kind nfdm.Kind) (layout.Folder, bool) {
	row, _ := layout.Lookup(layout.G21, kind.File())
	return row.Folder, slices.Contains(card.Hidden, row.Folder)
}

// A document is a well-formed NFD or DPE.
type document struct {
	kind      nfdm.Kind
	xml       []byte
	values    []nfdm.Value
	signature *xmldoc.Node
}

func readNFDM(kind nfdm.Kind, card layout.Card) (d document, err error) {
	d.kind = kind
	if d.xml, err = nfdm.Parse(kind, card); err != nil {
		return d, err
	}
	if d.values, err = nfdm.Values(kind, d.xml); err != nil {
		return d, report.Errorf("%s: %w", kind.File(), err)
	}
	root, _ := xmldoc.Parse(d.xml) // Values has refused what is malformed
	d.signature = root.Find("SignatureArzt", "Signature")
	return d, nil
}

func (d document) byPath() map[string]*nfdm.Value {
	found := map[string]*nfdm.Value{}
	for i, v := range d.values {
		found[v.Path] = &d.values[i]
	}
	return found
}

// differences are in the batch's order, and then come the elements that only the
// card has. The times of the last change do not count.
func (d document) differences(want document) (found []report.Message) {
	held, wanted := d.byPath(), want.byPath()
	onlyHeld := slices.DeleteFunc(slices.Clone(d.values), func(v nfdm.Value) bool { return wanted[v.Path] != nil })
	for _, v := range slices.Concat(want.values, onlyHeld) {
		a, b := held[v.Path], wanted[v.Path]
		if !sameValue(a, b) && !strings.Contains(v.Path, "_letzte_Aktualisierung") {
			found = append(found, report.Msg("%v/%s is %s on the card and %s in the batch", d.kind, v.Path, describe(a), describe(b)))
		}
	}
	if more := len(found) - maxNFDMDifferences; more > 0 {
		found = append(found[:maxNFDMDifferences], report.Msg("the %v has more differences: %d", d.kind, more))
	}
	return found
}

// sameValue does not count the white space around a text.
func sameValue(a, b *nfdm.Value) bool {
	return a != nil && b != nil && strings.Trim(a.Text, xmldoc.Space) == strings.Trim(b.Text, xmldoc.Space) && a.Nil == b.Nil
}

func describe(v *nfdm.Value) report.Message {
	switch {
	case v == nil:
		return report.Msg("absent")
	case v.Text != "":
		return quoted(v.Text)
	case v.Nil:
		return report.Msg("nil")
	}
	return report.Msg("empty")
}

func (d document) signatureDifference(want document) []report.Message {
	switch {
	case sameElement(d.signature, want.signature):
		return nil
	case d.signature == nil:
		return []report.Message{report.Msg("the %v is signed in the batch, and not on the card", d.kind)}
	case want.signature == nil:
		return []report.Message{report.Msg("the %v is signed on the card, and not in the batch", d.kind)}
	}
	return []report.Message{report.Msg("the %v has another signature on the card than in the batch", d.kind)}
}

// sameElement compares names, texts, attributes and children, but not namespace declarations.
func sameElement(a, b *xmldoc.Node) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Name == b.Name && a.Value() == b.Value() && hasAttributesOf(a, b) && hasAttributesOf(b, a) &&
		slices.EqualFunc(a.Children, b.Children, sameElement)
}

func hasAttributesOf(n, other *xmldoc.Node) bool {
	return !slices.ContainsFunc(other.Attrs, func(a xml.Attr) bool {
		return a.Name.Space == "" && a.Name.Local != "xmlns" && n.Attr(a.Name.Local) != a.Value
	})
}
