package verify

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// maxNFDMDifferences is how many differences of one document are listed.
const maxNFDMDifferences = 10

// compareNFDM compares the card with the NFD and DPE that want has, and names
// those that were not read. A document that want lacks is not compared.
func compareNFDM(card, want layout.Card) (differences []report.Message, unread []string) {
	for _, kind := range nfdmKinds {
		wanted, err := nfdmValues(kind, want)
		if err != nil {
			continue
		}
		if _, err := card.Data(kind.File()); err != nil {
			unread = append(unread, kind.String())
			continue
		}
		switch held, err := nfdmValues(kind, card); {
		case errors.Is(err, nfdm.ErrEmpty):
			differences = append(differences, report.Msg("%s is empty on the card", kind.File()))
		case err != nil:
			differences = append(differences, report.Of(err))
		default:
			differences = append(differences, held.differences(kind, wanted)...)
		}
	}
	return differences, unread
}

// A path leads from a document's root to an element or an attribute.
type path string

// values are the texts and attributes of a document.
type values map[path]string

func nfdmValues(kind nfdm.Kind, card layout.Card) (values, error) {
	xml, err := nfdm.Parse(kind, card)
	if err != nil {
		return nil, err
	}
	root, err := xmldoc.Parse(xml)
	if err != nil {
		return nil, report.Errorf("%s: %w", kind.File(), err)
	}
	v := values{}
	v.add("", root)
	return v, nil
}

// add leaves out namespace declarations and the time of the last change.
func (v values) add(at path, n *xmldoc.Node) {
	v[at] = n.Value()
	for _, a := range n.Attrs {
		if a.Name.Space == "" && a.Name.Local != "xmlns" && !strings.Contains(a.Name.Local, "_letzte_Aktualisierung") {
			v[at+path("/@"+a.Name.Local)] = a.Value
		}
	}
	seen := map[string]int{}
	for _, child := range n.Children {
		step := child.Name.Local
		seen[step]++
		if seen[step] > 1 {
			step += fmt.Sprintf("[%d]", seen[step])
		}
		v.add(at+path("/"+step), child)
	}
}

func (v values) differences(kind nfdm.Kind, want values) (found []report.Message) {
	both := maps.Clone(v)
	maps.Copy(both, want)
	for _, p := range slices.Sorted(maps.Keys(both)) {
		if v[p] != want[p] {
			found = append(found, report.Msg("%v%s is %s on the card and %s in the batch", kind, p, quoted(v[p]), quoted(want[p])))
		}
	}
	if more := len(found) - maxNFDMDifferences; more > 0 {
		found = append(found[:maxNFDMDifferences], report.Msg("the %v has more differences: %d", kind, more))
	}
	return found
}
