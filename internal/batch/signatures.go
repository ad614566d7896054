package batch

import (
	"crypto"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// checkSignatures finds a changed certificate in a batch without checksums, as
// far as the batch has the certificates of its CAs.
func (b *Batch) checkSignatures(r *Record) error {
	if r.Files[layout.CVCard] == nil {
		return nil
	}
	cas, root, err := b.Authorities()
	if err != nil {
		return err
	}
	for _, name := range certificateFiles(b.Settings.Generation) {
		var err error
		switch file := r.Files[name]; {
		case file == nil:
		case name == layout.CVCard:
			err = checkCV(file, r.Files[layout.CVCA])
		case name == layout.CVCA && root != nil:
			err = checkCV(file, root.Raw)
		case name != layout.CVCA && cas != nil:
			err = checkX509(file, cas)
		}
		if err != nil {
			return b.damagedAt(r.ICCSN, report.Errorf("%s: %w", name, err))
		}
	}
	return nil
}

// CheckPrivateKey refuses a private key, given in DER, that is not the one of a
// card's certificate. Where there are checksums, those have shown it already.
func (b *Batch) CheckPrivateKey(r *Record, key layout.PrivateKey, der []byte) error {
	if b.checksums != nil {
		return nil
	}
	private, err := cert.ParseKey(der)
	if err == nil && !certifies(key.Certificate, r.Files[key.Certificate], private) {
		err = report.Errorf("it is not the key of the card's %s", key.Certificate)
	}
	if err != nil {
		return damaged(b.Path(PrivateKeyFile(r.ICCSN, key)), err)
	}
	return nil
}

func certifies(name layout.Name, file []byte, key crypto.Signer) bool {
	if name == layout.CVCard {
		c, err := cvc.Parse(file)
		return err == nil && c.Public.Equal(key.Public())
	}
	c, err := cert.Parse(file)
	return err == nil && c.Matches(key)
}

func checkCV(file, issuerFile []byte) error {
	c, err := cvc.Parse(file)
	if err != nil {
		return err
	}
	issuer, err := cvc.Parse(issuerFile)
	if err != nil {
		return err
	}
	return c.CheckSignature(issuer.Key)
}

func checkX509(file []byte, cas []*cert.Certificate) error {
	c, err := cert.Parse(file)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(cas, c.NamesKeyOf)
	if i < 0 {
		return report.Errorf("its CA is not in %s", CAFile)
	}
	return c.CheckSignatureFrom(cas[i])
}
