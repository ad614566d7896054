// Package xades makes and checks the physician's signature in an NFD: XAdES
// 1.3.2 in the element SignatureArzt, over its sibling Notfalldaten. It also
// makes the enveloped signature of a trust list.
package xades

import (
	"slices"

	"github.com/beevik/etree"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
)

const (
	dsigNamespace  = "http://www.w3.org/2000/09/xmldsig#"
	xadesNamespace = "http://uri.etsi.org/01903/v1.3.2#"
	contentName    = "Notfalldaten"
	holderName     = "SignatureArzt"
)

// document is an NFD that leaves no doubt about what a signature must cover.
type document struct {
	content, holder *etree.Element
	// signature is nil in an unsigned document.
	signature *etree.Element
	byID      map[string]*etree.Element
}

// parse refuses a document that could show a reader other data than the signed
// ones: one with a second Notfalldaten anywhere, or with an ID given twice.
func parse(nfd []byte) (*document, error) {
	text, err := xmldoc.Normal(nfd)
	if err != nil {
		return nil, err
	}
	tree := etree.NewDocument()
	if err := tree.ReadFromString(text); err != nil {
		return nil, err
	}
	top := tree.Root().ChildElements()
	if len(top) != 2 || top[0].Tag != contentName || top[1].Tag != holderName {
		return nil, report.Errorf("%s must hold %s, then %s (empty if unsigned), and nothing else", tree.Root().Tag, contentName, holderName)
	}
	d := &document{content: top[0], holder: top[1], byID: map[string]*etree.Element{}}
	if err := d.index(tree.Root()); err != nil {
		return nil, err
	}
	held := d.holder.ChildElements()
	if len(held) == 0 {
		return d, nil
	}
	d.signature = child(d.holder, dsigNamespace, "Signature")
	if d.signature == nil || len(held) > 1 {
		return nil, report.Errorf("%s may hold one XML signature and nothing else", holderName)
	}
	return d, nil
}

func (d *document) index(el *etree.Element) error {
	if el.Tag == contentName && el != d.content {
		return report.Errorf("the document has a second %s", contentName)
	}
	for _, a := range el.Attr {
		if a.Space == "" && (a.Key == "ID" || a.Key == "Id") {
			if d.byID[a.Value] != nil {
				return report.Errorf("two elements have the ID %q", a.Value)
			}
			d.byID[a.Value] = el
		}
	}
	for _, c := range el.ChildElements() {
		if err := d.index(c); err != nil {
			return err
		}
	}
	return nil
}

// children follows a path of names in one namespace, and returns every element
// at its end. el may be nil.
func children(el *etree.Element, namespace string, path ...string) (found []*etree.Element) {
	switch {
	case el == nil:
		return nil
	case len(path) == 0:
		return []*etree.Element{el}
	}
	for _, c := range el.ChildElements() {
		if c.Tag == path[0] && c.NamespaceURI() == namespace {
			found = append(found, children(c, namespace, path[1:]...)...)
		}
	}
	return found
}

// child is like [children], but returns nil unless there is exactly one.
func child(el *etree.Element, namespace string, path ...string) *etree.Element {
	if found := children(el, namespace, path...); len(found) == 1 {
		return found[0]
	}
	return nil
}

// attribute returns the value of an attribute without a prefix, or "". el may be nil.
func attribute(el *etree.Element, name string) string {
	if el != nil {
		if i := slices.IndexFunc(el.Attr, func(a etree.Attr) bool { return a.FullKey() == name }); i >= 0 {
			return el.Attr[i].Value
		}
	}
	return ""
}
