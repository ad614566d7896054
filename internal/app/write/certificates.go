package write

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
)

func isCertificate(name layout.Name) bool {
	return slices.ContainsFunc(layout.PrivateKeys(layout.G21), func(k layout.PrivateKey) bool { return k.Certificate == name }) || name == layout.CVCA
}

// checkCertificate holds the card's AUT certificate against the record, and notes
// in e what differs. That one stands for all, so a write needs no more commands.
func (s *Station) checkCertificate(session *writer.Session, record *batch.Record, e *Event) error {
	rule := record.Certificates
	if rule == nil && s.changesState() {
		return nil
	}
	card, err := session.ReadFiles(layout.AUTR2048)
	if err != nil {
		return err
	}
	held, err := cert.Parse(card.Files[layout.AUTR2048].Data)
	if err != nil {
		held = nil
	}
	wanted := record.Files[layout.AUTR2048]
	isBatchs := held != nil && bytes.Equal(held.Raw, wanted)
	if !s.changesState() {
		switch {
		case held != nil:
			warnOfStranger(held.Subject, record.Card(s.batch.Settings.Generation), e)
		case !errors.Is(err, cert.ErrNone):
			e.warn("its AUT certificate cannot be read: %v", err)
		}
		switch {
		case len(wanted) == 0 || isBatchs:
		case held == nil:
			e.Notes = append(e.Notes, "it lacks the batch's AUT certificate, which only its manufacturer can put on it")
		default:
			e.Notes = append(e.Notes, "its AUT certificate differs from the batch's; a card keeps the certificates that it was made with")
		}
	}
	if rule == nil {
		return nil
	}
	lack, err := s.lacks(held, rule, isBatchs)
	if lack != "" {
		e.lacks = append(e.lacks, fmt.Sprintf("category %s needs an AUT certificate that is %v, and %s", e.Category, rule, lack))
	}
	return err
}

// lacks says why a certificate, which may be nil, does not meet a category's rule.
func (s *Station) lacks(held *cert.Certificate, rule *batch.CertificateRule, isBatchs bool) (string, error) {
	switch {
	case held == nil:
		return "the card has none that can be read", nil
	case !rule.FitsDates(held.NotBefore, held.NotAfter):
		return "the card's is " + held.Days(), nil
	case !rule.Revoked || isBatchs: // the build has revoked the batch's
		return "", nil
	}
	if revoked, err := s.role.Revoked(held); err != nil || revoked {
		return "", err
	}
	return "the card's is not known to be revoked", nil
}

// warnOfStranger warns if a certificate's subject is not the person in the VSD.
func warnOfStranger(subject cert.Name, target layout.Card, e *Event) {
	person, _ := vsd.Parse(target) // identify has refused a record that is damaged
	otherKVNR := subject.KVNR() != "" && subject.KVNR() != person.KVNR
	if otherKVNR || !agree(subject.Surname(), person.Nachname) || !agree(subject.GivenName(), person.Vorname) {
		e.warn("its AUT certificate names %s %s, KVNR %s, and the new VSD %s, KVNR %s; the certificates stay as they are",
			subject.GivenName(), subject.Surname(), subject.KVNR(), e.Name, person.KVNR)
	}
}

// agree reports whether a certificate's name may stand for that of the VSD. It
// may have words added, such as a Vorsatzwort, and be shortened with a full stop
// (gemSpec_PKI 5.1.2).
func agree(stated, name string) bool {
	words := func(s string) []string {
		return strings.FieldsFunc(strings.ToLower(s), func(r rune) bool { return r == ' ' || r == '-' })
	}
	// gematik's G2 card of 2015 has its name encoded in UTF-8 twice.
	if once, err := charmap.ISO8859_1.NewEncoder().String(stated); err == nil && utf8.ValidString(once) && stated != name {
		stated = once
	}
	rest := words(stated)
	for _, word := range words(name) {
		i := slices.IndexFunc(rest, func(w string) bool {
			start, shortened := strings.CutSuffix(w, ".")
			return w == word || shortened && strings.HasPrefix(word, start)
		})
		if i < 0 {
			return stated == ""
		}
		rest = rest[i+1:]
	}
	return true
}
