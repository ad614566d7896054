package write

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
	"github.com/tkpers/tkpers/writer"
)

func isCertificate(name layout.Name) bool {
	return slices.ContainsFunc(layout.PrivateKeys(layout.G21), func(k layout.PrivateKey) bool { return k.Certificate == name }) || name == layout.CVCA
}

// checkCertificate compares the card's AUT certificate with the record, and notes
// what differs. That certificate stands for all, so a write needs no more commands.
func (j *job) checkCertificate(session *writer.Session, record *batch.Record) error {
	rule := record.Certificates
	if rule == nil && j.Updates() {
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
	fromBatch := held != nil && bytes.Equal(held.Raw, wanted)
	if !j.Updates() {
		switch {
		case held != nil:
			j.warnOfOtherHolder(held.Subject, record.Card(j.batch.Settings.Generation))
		case !errors.Is(err, cert.ErrNone):
			j.warn("its AUT certificate cannot be read: %v", err)
		}
		switch {
		case len(wanted) == 0 || fromBatch:
		case held == nil:
			j.note("it lacks the batch's AUT certificate, which only its manufacturer can put on it")
		default:
			j.note("its AUT certificate differs from the batch's; a card keeps the certificates that it was made with")
		}
	}
	if rule == nil {
		return nil
	}
	fault, err := j.checkRule(held, rule, fromBatch)
	if !fault.IsZero() {
		j.shortfalls = append(j.shortfalls, report.Msg("category %s needs an AUT certificate that is %v, and %v", record.Category, rule, fault))
	}
	return err
}

// checkRule says why a certificate, which may be nil, does not meet a category's rule.
func (s *station) checkRule(held *cert.Certificate, rule *batch.CertificateRule, fromBatch bool) (report.Message, error) {
	switch {
	case held == nil:
		return report.Msg("the card has none that can be read"), nil
	case !rule.FitsDates(held.NotBefore, held.NotAfter):
		return report.Msg("the card's is %v", held.Describe()), nil
	case !rule.Revoked || fromBatch: // the build has revoked the batch's certificate
		return report.Message{}, nil
	}
	if revoked, err := s.role.Revoked(held); err != nil || revoked {
		return report.Message{}, err
	}
	return report.Msg("the card's is not known to be revoked"), nil
}

// warnOfOtherHolder warns if a certificate's subject is not the person in the VSD.
func (j *job) warnOfOtherHolder(subject cert.Name, target layout.Card) {
	person, _ := vsd.Parse(target) // identify has refused a record that is damaged
	otherKVNR := subject.KVNR() != "" && subject.KVNR() != person.KVNR
	if otherKVNR || !agree(subject.Surname(), person.Nachname) || !agree(subject.GivenName(), person.Vorname) {
		j.warn("its AUT certificate names %s %s, KVNR %s, and the new VSD %s, KVNR %s; the certificates stay as they are",
			subject.GivenName(), subject.Surname(), subject.KVNR(), j.event.Name, person.KVNR)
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
