package relying

import (
	"bytes"
	"crypto/ecdsa"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/layout"
)

// A holder has a CV certificate and its private key.
type holder struct {
	*cvc.Certificate
	key *ecdsa.PrivateKey
}

func cardRoot() holder { return holder{built().pki.CVRoot.Certificate, built().pki.CVRoot.PrivateKey} }

// certify issues a certificate that is valid as long as the card's root.
func (issuer holder) certify(name cvc.Name, flags uint64, key *ecdsa.PrivateKey) holder {
	root := cardRoot()
	template := cvc.Template{Name: name, Public: &key.PublicKey, Flags: flags, NotBefore: root.NotBefore, NotAfter: root.NotAfter}
	return holder{must(cvc.Issue(template, issuer.Name, issuer.key)), key}
}

// A stranger is a service or a card under a root that the eGK does not know.
type stranger struct {
	// root has the cross certificate that the eGK's root has issued for it.
	root, ca, own holder
}

func newStranger(name cvc.Name, flags uint64) (s stranger) {
	s.root = cardRoot().certify("DEZZZ\x81\x02\x26", cvc.RootFlags, must(cvc.GenerateKey()))
	s.ca = s.root.certify("DEZZZ\x11\x02\x26", cvc.CAFlags|flags, must(cvc.GenerateKey()))
	s.own = s.ca.certify(name, flags, must(cvc.GenerateKey()))
	return s
}

func (s stranger) anchor() layout.TrustAnchor {
	return layout.TrustAnchor{Name: [8]byte([]byte(s.root.Name)), Point: cvc.Point(s.root.Public), Flags: cvc.AnchorFlags, Expires: s.root.NotAfter}
}

// present imports certificates, top down.
func (h *host) present(chain ...holder) {
	h.Helper()
	for _, c := range chain {
		h.send("002281B6 0A 8308 %X", string(c.Issuer))
		h.send("002A00BE %02X %X", len(c.Content), c.Content)
	}
}

// lacking returns the end of a chain that a card must import, by its answer to LIST PUBLIC KEY.
func lacking(list []byte, chain ...holder) []holder {
	for i := len(chain); i > 0; i-- {
		if name := chain[i-1].Name; bytes.Contains(list, append([]byte{0x83, byte(len(name))}, name...)) {
			return chain[i:]
		}
	}
	return chain
}

// proveCVKey has the card sign a token with key 09, which MSE SET must have chosen.
func (h *host) proveCVKey(key publicKey) {
	h.Helper()
	token := random(24)
	key.verifyECDSA(h.T, roleDigest(token), h.send("00880000 18 %X 00", token))
}
