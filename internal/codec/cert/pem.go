package cert

import (
	"crypto"
	"encoding/pem"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/textfile"
	"github.com/tkpers/tkpers/internal/report"
)

const (
	pemCertificate = "CERTIFICATE"
	pemKey         = "PRIVATE KEY"
)

// PEM returns the certificate as a PEM block.
func (c *Certificate) PEM() []byte {
	return pem.EncodeToMemory(&pem.Block{Type: pemCertificate, Bytes: c.Raw})
}

// KeyPEM returns a private key as a PEM block of PKCS #8.
func KeyPEM(key crypto.Signer) ([]byte, error) {
	der, err := MarshalKey(key)
	if err != nil {
		return nil, err
	}
	return pem.EncodeToMemory(&pem.Block{Type: pemKey, Bytes: der}), nil
}

// Load returns the certificates of a file in PEM or DER: at least one.
func Load(file []byte) ([]*Certificate, error) {
	var all []*Certificate
	for _, block := range blocks(file, pemCertificate) {
		c, err := Parse(block.Bytes)
		if err != nil {
			return nil, textfile.Explain(file, err)
		}
		all = append(all, c)
	}
	if all == nil {
		return nil, ErrNone
	}
	return all, nil
}

// LoadKey returns the first private key of a file in PEM or DER, in any form that ParseKey reads.
func LoadKey(file []byte) (crypto.Signer, error) {
	keys := blocks(file, pemKey)
	if keys == nil {
		return nil, report.Errorf("no private key")
	}
	if strings.Contains(keys[0].Type+keys[0].Headers["Proc-Type"], "ENCRYPTED") {
		return nil, report.Msg("the key is encrypted").Advise("decrypt it with `openssl pkey -in FILE -out PLAIN`")
	}
	key, err := ParseKey(keys[0].Bytes)
	return key, textfile.Explain(file, err)
}

// blocks returns the PEM blocks whose type ends in kind. A file without PEM is one block.
func blocks(file []byte, kind string) (found []*pem.Block) {
	block, rest := pem.Decode(textfile.Decode(file))
	if block == nil {
		return []*pem.Block{{Type: kind, Bytes: file}}
	}
	for ; block != nil; block, rest = pem.Decode(rest) {
		if strings.HasSuffix(block.Type, kind) {
			found = append(found, block)
		}
	}
	return found
}
