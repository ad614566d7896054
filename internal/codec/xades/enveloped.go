package xades

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/sha256"
	"slices"
	"time"

	"github.com/beevik/etree"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
)

var listForm = form{method: signECDSA, enveloped: true}

// SignEnveloped returns the element root in ASCII, with a signature made at t as its
// last child, in the form of gematik's trust lists. The key is on brainpoolP256r1.
func SignEnveloped(root *etree.Element, signer *cert.Certificate, key crypto.Signer, t time.Time) ([]byte, error) {
	private, ok := key.(*ecdsa.PrivateKey)
	if !ok || !signer.Matches(key) {
		return nil, report.Errorf("the signing key is not the brainpool key of the signing certificate")
	}
	sign := func(digest []byte) ([]byte, error) { return cvc.Sign(private, [sha256.Size]byte(digest)) }
	signature, err := listForm.sign(root, signatoryOf(signer, sign), t)
	if err != nil {
		return nil, err
	}
	doc, err := toASCII(root)
	if err != nil {
		return nil, err
	}
	return slices.Insert(doc, len(doc)-len("</"+root.FullTag()+">"), signature...), nil
}
