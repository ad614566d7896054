package pki

import (
	"cmp"
	"crypto"
	"errors"
	"net/url"
	"strings"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/cardname"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// Terms are what the certificates of a batch have in common.
type Terms struct {
	Generation layout.Generation
	// Time is the day of issue, and the time of signatures.
	Time time.Time
	// QES adds the pseudo-QES certificates.
	QES bool
	// OCSPURL is [DefaultOCSPURL] if it is empty.
	OCSPURL string
}

// An Issuer makes cards' keys and certificates. It is safe for concurrent use.
type Issuer struct {
	Terms
	pki   *PKI
	slots []slot
	// covered is the period in which the CAs of all slots are valid.
	covered cert.Validity
}

// A slot is one of a card's X.509 certificates.
type slot struct {
	file    layout.EF
	profile *cert.Profile
	ca      *CA
}

// A Request says whom a card's certificates are for.
type Request struct {
	ICCSN  iccsn.ICCSN
	Holder vsd.Data
	// Demanded fixes the start or the end of the validity. [Issuer.Validity] chooses those that
	// are zero.
	Demanded cert.Validity
	Revoked  bool
	// Earlier is zero for a card that has no keys yet.
	Earlier Earlier
}

// A Card is what an [Issuer] makes for one card.
type Card struct {
	ICCSN iccsn.ICCSN
	// Files are the X.509 and CV certificates.
	Files map[layout.Name][]byte
	// Keys are PKCS#8, by the file of their certificate.
	Keys map[layout.Name][]byte
	// Entries are the certificates that are new, for [PKI.Record].
	Entries []Entry
}

// CheckOCSPURL refuses what a certificate cannot name as its responder.
func CheckOCSPURL(s string) error {
	u, err := url.Parse(s)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" ||
		strings.ContainsFunc(s, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return report.Msg("%q is not a responder's URL", s).Advise("write one in ASCII, such as %s", DefaultOCSPURL)
	}
	return nil
}

// Issuer returns an issuer for the terms. It refuses terms under which some card's
// certificates could not be made.
func (p *PKI) Issuer(terms Terms) (*Issuer, error) {
	terms.OCSPURL = cmp.Or(terms.OCSPURL, DefaultOCSPURL)
	i := &Issuer{Terms: terms, pki: p, covered: lifetime}
	usual, _ := layout.Lookup(layout.G21, layout.AUTR2048)
	for _, family := range cert.Families {
		for _, profile := range cert.CardProfiles {
			file, ok := layout.Lookup(terms.Generation, layout.Name(profile.FileName(family)))
			file.Size = cmp.Or(file.Size, usual.Size) // where the manufacturer decides
			switch {
			case ok && profile != cert.QES:
				i.slots = append(i.slots, slot{file, profile, p.ca(family, cert.EGKCA)})
			case ok && terms.QES:
				i.slots = append(i.slots, slot{file, profile, p.ca(family, cert.QESCA)})
			}
		}
	}
	for _, s := range i.slots {
		for _, c := range s.ca.path() {
			i.covered = within(i.covered, c.Validity)
		}
	}
	valid, err := i.Validity(cert.Validity{})
	if err := errors.Join(err, CheckOCSPURL(terms.OCSPURL)); err != nil {
		return nil, err
	}
	return i, i.checkRoom(valid)
}

// checkRoom tries the longest names, all in letters of two bytes, so that a
// build does not fail after hours. The signers' keys stand in for a card's.
func (i *Issuer) checkRoom(valid cert.Validity) error {
	long := func(n int) string { return strings.Repeat("Ü", n) }
	subject := i.subject(&vsd.Data{
		KVNR: "X110411675", IK: "109500969", KostentraegerName: long(45),
		Titel: long(20), Vorname: long(45), Namenszusatz: long(20), Vorsatzwort: long(20), Nachname: long(45),
	})
	for _, s := range i.slots {
		if _, err := i.certify(s, subject, valid, s.ca.Signer.Key); err != nil {
			return report.Errorf("for a person with the longest names, %w", err)
		}
	}
	return nil
}

func (i *Issuer) subject(d *vsd.Data) cert.Subject {
	person := cardname.Name{Titel: d.Titel, Vorname: d.Vorname, Namenszusatz: d.Namenszusatz, Vorsatzwort: d.Vorsatzwort, Nachname: d.Nachname}
	return cert.Subject{
		Organization: d.KostentraegerName, Person: person, IK: d.IK, KVNR: d.KVNR,
		Pseudonym: cert.Pseudonym(d.Nachname, d.KVNR, i.pki.manifest.Secret),
	}
}

func (i *Issuer) request(s slot, subject cert.Subject, valid cert.Validity) cert.Request {
	return cert.Request{Profile: s.profile, Subject: subject, Validity: valid, OCSP: i.OCSPURL}
}

func (i *Issuer) certify(s slot, subject cert.Subject, valid cert.Validity, key crypto.Signer) (*cert.Certificate, error) {
	c, err := s.ca.issue(i.request(s, subject, valid), key)
	if err == nil && len(c.Raw) > s.file.Size {
		err = report.Msg("the certificate has %d bytes, too large for %s, which holds %d", len(c.Raw), s.file.Name, s.file.Size).
			Advise("shorten %v, or use a CA with a shorter name or key", option.OCSPURL)
	}
	return c, err
}
