package xmldoc

import (
	"regexp"
	"slices"
	"testing"
)

var finding = regexp.MustCompile(`^\PC*offset \d+\PC*$`)

// FuzzParse wants a printable error with an offset, or a tree that [ToLatin9] keeps.
func FuzzParse(f *testing.F) {
	for _, doc := range []string{
		Declaration + "<a xmlns='u' xmlns:p='v' p:q=\"1\"><p:b>\xA4&#x141;<!-- c --><![CDATA[&]]></p:b><?i ?></a>",
		"\uFEFF<?xml version='1.0' encoding='utf-8'?>\r\n<a>ä&amp;</a>",
		"<?xml version='1.0' encoding='windows-1252'?><a>\x80</a>",
		"\xFF\xFE<\x00a\x00/\x00>\x00",
		`<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>`,
		"<a>&\u009B2J;</a>",
	} {
		f.Add([]byte(doc))
	}
	f.Fuzz(func(t *testing.T, doc []byte) {
		root, err := Parse(doc)
		if err != nil {
			if !finding.MatchString(err.Error()) {
				t.Errorf("no offset, or a control character: %q", err)
			}
			return
		}
		converted, err := ToLatin9(doc)
		if err != nil {
			return
		}
		if back, err := Parse(converted); err != nil || !sameTree(root, back) {
			t.Errorf("%q became %q, %v", doc, converted, err)
		}
	})
}

func sameTree(a, b *Node) bool {
	return a.Name == b.Name && a.Text == b.Text && slices.Equal(a.Attrs, b.Attrs) &&
		slices.EqualFunc(a.Children, b.Children, sameTree)
}
