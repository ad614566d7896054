package verify

import (
	"slices"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/pki"
)

// A trust has the CAs and CVC roots that are at hand. The zero trust has none.
type trust struct {
	cas   []*cert.Certificate
	roots []*cvc.Certificate
}

// addBatch adds the CAs and the root of a batch, if it has any.
func (t *trust) addBatch(b *batch.Batch) error {
	cas, root, err := b.Authorities()
	t.cas = append(t.cas, cas...)
	if root != nil {
		t.roots = append(t.roots, root)
	}
	return err
}

// addPKI adds the CAs and the root of the test PKI in a folder.
func (t *trust) addPKI(dir string) error {
	p, err := pki.Open(dir)
	if err != nil {
		return err
	}
	for _, ca := range p.CAs {
		t.cas = append(t.cas, ca.Certificate)
	}
	t.roots = append(t.roots, p.CVRoot.Certificate)
	return nil
}

// issuerOf goes by the key, since two test PKIs may give their CAs one name. It may return nil.
func (t *trust) issuerOf(c *cert.Certificate) *cert.Certificate {
	i := slices.IndexFunc(t.cas, c.NamesKeyOf)
	if i < 0 {
		return nil
	}
	return t.cas[i]
}
