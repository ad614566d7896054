package xades

import (
	"crypto/sha3"
	"math/big"
	"time"

	"github.com/beevik/etree"
)

// A StandIn has the form and the size of a signature, but noise for its certificate and
// its value. It shows how large an NFD will be, before there is a key to sign it with.
type StandIn struct{ signature []byte }

// NewStandIn returns the stand-in for a signatory with a certificate of so many bytes,
// a serial number of 16 bytes and an RSA key of 2048 bits.
func NewStandIn(certificateSize int, issuer string) StandIn {
	noise := func(size int) []byte { return sha3.SumSHAKE128(big.NewInt(int64(size)).Bytes(), size) }
	content := etree.NewElement(contentName)
	content.CreateAttr("ID", "nfd")
	signer := signatory{
		certificate: noise(certificateSize), issuer: issuer, serial: new(big.Int).SetBytes(noise(16)).String(),
		sign: func([]byte) ([]byte, error) { return noise(2048 / 8), nil },
	}
	signature, err := nfdForm.sign(content, signer, time.Date(2047, time.November, 28, 19, 36, 54, 0, time.UTC))
	if err != nil {
		panic(err) // nothing in it comes from outside
	}
	return StandIn{signature}
}

// Insert returns an unsigned NFD with the stand-in where [Sign] would put the signature.
// It refuses the documents that Sign refuses.
func (s StandIn) Insert(nfd []byte) ([]byte, error) {
	if _, err := parseUnsigned(nfd); err != nil {
		return nil, err
	}
	return insert(nfd, s.signature)
}
