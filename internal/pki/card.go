package pki

import (
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"math/big"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// Earlier is what a card has from an earlier build with the same PKI. It keeps
// those keys, and each certificate in which nothing would change.
type Earlier struct {
	// Files and Keys are as in [Card]. Other files do no harm.
	Files, Keys map[layout.Name][]byte
	// Entries are what the PKI knows of the card.
	Entries []Entry
	// KeepDates says that nobody has asked for another day of issue.
	KeepDates bool
}

// Issue certifies a card's keys, and generates those that it lacks. The PKI knows
// nothing of new certificates until [PKI.Record].
func (i *Issuer) Issue(r Request) (Card, error) {
	valid, err := i.Validity(r.Demanded)
	if err != nil {
		return Card{}, err
	}
	// All certificates of a card have one validity (gemSpec_TK_FD 5.3.1), so one of them tells it.
	old, err := cert.Parse(r.Earlier.Files[layout.AUTR2048])
	if err == nil && r.Earlier.KeepDates && r.Demanded == (cert.Validity{}) && i.stillServes(old.Validity) {
		valid = old.Validity
	}
	card := Card{ICCSN: r.ICCSN, Files: map[layout.Name][]byte{layout.CVCA: i.pki.CVCA.Raw}, Keys: map[layout.Name][]byte{}}
	for _, s := range i.slots {
		if err := i.addX509(&card, s, &r, valid); err != nil {
			return Card{}, err
		}
	}
	return card, i.addCV(&card, &r)
}

func (i *Issuer) addX509(card *Card, s slot, r *Request, valid cert.Validity) error {
	name, subject := s.file.Name, i.subject(&r.Holder)
	old, err := cert.Parse(r.Earlier.Files[name])
	if err == nil && old.States(i.request(s, subject, valid), s.ca.Certificate) && i.hasStatus(old, r) {
		card.keep(name, r.Earlier)
		return nil
	}
	key, err := r.Earlier.key(name, s.ca.family)
	if err != nil {
		return err
	}
	c, err := i.certify(s, subject, valid, key)
	if err != nil {
		return err
	}
	var revoked time.Time
	if r.Revoked {
		revoked = i.past()
	}
	card.Entries = append(card.Entries, Entry{serialText(c.Serial), r.ICCSN.String(), string(name), c.Raw, revoked})
	return card.add(name, c.Raw, key)
}

// hasStatus reports whether the responder says of a certificate what the request wants it to.
func (i *Issuer) hasStatus(c *cert.Certificate, r *Request) bool {
	return slices.ContainsFunc(r.Earlier.Entries, func(e Entry) bool {
		return bytes.Equal(e.DER, c.Raw) && e.Revoked.IsZero() != r.Revoked && !e.Revoked.After(i.Time)
	})
}

func (i *Issuer) addCV(card *Card, r *Request) error {
	if old, err := cvc.Parse(r.Earlier.Files[layout.CVCard]); err == nil && i.cvStillServes(old, r.Earlier.KeepDates) {
		card.keep(layout.CVCard, r.Earlier)
		return nil
	}
	key, err := r.Earlier.key(layout.CVCard, cert.E256)
	if err != nil {
		return err
	}
	private, ok := key.(*ecdsa.PrivateKey)
	if !ok {
		return report.Errorf("the key of %s is not on brainpoolP256r1", layout.CVCard)
	}
	cv := CVCredential{PrivateKey: private}
	if err := cv.certify(cvc.CardName(cvc.EGKKeyID, r.ICCSN), 0, i.cvValidity(), i.pki.CVCA); err != nil {
		return err
	}
	return card.add(layout.CVCard, cv.Raw, key)
}

// key returns the key that the card has for a certificate, or else a new one.
func (e Earlier) key(file layout.Name, family cert.Family) (crypto.Signer, error) {
	if der := e.Keys[file]; der != nil {
		return cert.ParseKey(der)
	}
	return family.GenerateKey()
}

func (c Card) keep(file layout.Name, e Earlier) {
	c.Files[file], c.Keys[file] = e.Files[file], e.Keys[file]
}

func (c Card) add(file layout.Name, certificate []byte, key crypto.Signer) (err error) {
	c.Files[file] = certificate
	c.Keys[file], err = cert.MarshalKey(key)
	return err
}

// Serials returns the serial numbers of the X.509 certificates among a card's files.
func Serials[File ~[]byte](files map[layout.Name]File) (serials []*big.Int, err error) {
	for _, key := range layout.PrivateKeys(layout.G21) {
		if file := files[key.Certificate]; file != nil && key.Certificate != layout.CVCard {
			c, err := cert.Parse(file)
			if err != nil {
				return nil, report.Errorf("%s: %w", key.Certificate, err)
			}
			serials = append(serials, c.Serial)
		}
	}
	return serials, nil
}
