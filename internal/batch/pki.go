package batch

import (
	"encoding/pem"
	"errors"
	"io/fs"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
)

// The entries of a batch that has certificates.
const (
	// CAFile has the X.509 roots and CAs.
	CAFile = PKIDir + "/ca.pem"
	// CVRootFile is the certificate of the CV root that the cards trust.
	CVRootFile = PKIDir + "/cvc-root.cvc"
	// PrivateKeysDir has a folder for each card.
	PrivateKeysDir = PKIDir + "/keys"
)

const pkcs8Label = "PRIVATE KEY"

// PrivateKeyFile returns the entry that holds one of a card's keys, as PKCS#8 in PEM.
func PrivateKeyFile(n iccsn.ICCSN, key layout.PrivateKey) string {
	return PrivateKeysDir + "/" + n.String() + "/" + key.Name + ".pem"
}

// WritePrivateKeys adds a card's keys, given as in [layout.Secrets].
func (w *Writer) WritePrivateKeys(n iccsn.ICCSN, privateKeys map[layout.Name][]byte) error {
	for _, key := range layout.PrivateKeys(layout.G21) {
		if der := privateKeys[key.Certificate]; der != nil {
			if err := w.WriteFile(PrivateKeyFile(n, key), pem.EncodeToMemory(&pem.Block{Type: pkcs8Label, Bytes: der})); err != nil {
				return err
			}
		}
	}
	return nil
}

// addPKI gives a card the private keys and the trust anchor that the batch has.
// Writing a card needs neither, so a copy of the batch may lack them.
func (b *Batch) addPKI(n iccsn.ICCSN, s *layout.Secrets) error {
	data, err := b.ReadFile(CVRootFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	if s.TrustAnchor, err = image.TrustAnchor(data); err != nil {
		return damaged(b.Path(CVRootFile), err)
	}
	s.PrivateKeys, err = b.privateKeys(n)
	return err
}

func (b *Batch) privateKeys(n iccsn.ICCSN) (map[layout.Name][]byte, error) {
	keys := map[layout.Name][]byte{}
	for _, key := range layout.PrivateKeys(b.Settings.Generation) {
		name := PrivateKeyFile(n, key)
		data, err := b.ReadFile(name)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, err
		}
		block, _ := pem.Decode(data)
		if block == nil || block.Type != pkcs8Label {
			return nil, damaged(b.Path(name), report.Errorf("it holds no PKCS#8 key in PEM"))
		}
		keys[key.Certificate] = block.Bytes
	}
	return keys, nil
}

// Authorities returns the X.509 CAs and the CV root. Each is nil if the batch lacks it.
func (b *Batch) Authorities() (cas []*cert.Certificate, root *cvc.Certificate, err error) {
	if cas, err = readAuthority(b, CAFile, cert.Load); err == nil {
		root, err = readAuthority(b, CVRootFile, cvc.Parse)
	}
	return cas, root, err
}

// readAuthority returns the zero value for an entry that is missing.
func readAuthority[T any](b *Batch, name string, parse func([]byte) (T, error)) (value T, err error) {
	file, err := b.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		return value, nil
	} else if err != nil {
		return value, err
	}
	if value, err = parse(file); err != nil {
		err = damaged(b.Path(name), err)
	}
	return value, err
}
