package testhub

import (
	"cmp"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// egkInfo is Testhub's EgkInfoDto. What a card does not tell is empty, and dates are YYYYMMDD.
type egkInfo struct {
	KVNR          string `json:"kvnr"`
	IK            string `json:"iknr"`
	PatientName   string `json:"patientName"`
	FirstName     string `json:"firstName"`
	LastName      string `json:"lastName"`
	DateOfBirth   string `json:"dateOfBirth"`
	InsuranceName string `json:"insuranceName"`
	CardType      string `json:"cardType"`
	ValidUntil    string `json:"validUntil"`
	Valid         bool   `json:"valid"`
}

// infoOf takes the numbers, the name and the validity from the AUT certificate,
// as Testhub does. The VSD supply the rest, and all of it on a card without one.
func infoOf(content layout.Card, now time.Time) egkInfo {
	person, _ := vsd.Parse(content) // a faulty card gives what can be read
	info := egkInfo{DateOfBirth: person.Geburtsdatum, InsuranceName: person.KostentraegerName, CardType: "EGK", ValidUntil: person.Ende, Valid: true}
	var subject cert.Name
	if aut := autCertificate(content); aut != nil {
		subject = aut.Subject
		info.ValidUntil, info.Valid = cmp.Or(person.Ende, aut.NotAfter.UTC().Format("20060102")), aut.Covers(now)
	}
	info.KVNR, info.IK = cmp.Or(subject.KVNR(), person.KVNR), cmp.Or(subject.IK(), person.IK)
	info.FirstName, info.LastName = cmp.Or(subject.GivenName(), person.Vorname), cmp.Or(subject.Surname(), person.Nachname)
	info.PatientName = strings.TrimSpace(info.FirstName + " " + info.LastName)
	return info
}

// autCertificate returns the one that a Konnektor checks, or nil.
func autCertificate(content layout.Card) *cert.Certificate {
	for _, name := range []layout.Name{layout.AUTE256, layout.AUTR2048} {
		if aut, err := cert.Parse(content.Files[name].Data); err == nil {
			return aut
		}
	}
	return nil
}
