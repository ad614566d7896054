package cert

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tkpers/tkpers/internal/codec/cardname"
	"github.com/tkpers/tkpers/internal/report"
)

// Subject is whom a certificate is for. A profile takes the parts that it
// needs and adds the test markers.
type Subject struct {
	Organization string        // the card's issuer, or who runs the CA
	CommonName   string        // of a CA or an OCSP signer
	Person       cardname.Name // the insured person or the physician
	IK, KVNR     string
	Pseudonym    string // for AUTN and ENCV
}

// The test markers (gemSpec_PKI 4.10). A CA has a blank before them, a card has none.
const (
	testOnly = "TEST-ONLY"
	notValid = "NOT-VALID"
)

// maxAttribute is the most characters of an attribute.
const maxAttribute = 64

var (
	kvnrShape = regexp.MustCompile(`^[A-Z][0-9]{9}$`)
	ikShape   = regexp.MustCompile(`^[0-9]{9}$`)
)

// Pseudonym returns the name of AUTN and ENCV (gemSpec_PKI 4.3.3). The
// issuer's secret is text of at least 16 hex digits.
func Pseudonym(nachname, kvnr, secret string) string {
	digest := sha256.Sum256([]byte(nachname + kvnr + secret))
	return fmt.Sprintf("%X", digest[:10])
}

// A part is an attribute of a profile's subject.
type part struct {
	label    report.Phrase
	id       oid
	of       func(Subject) string
	marker   string
	shape    *regexp.Regexp // tells attributes of one type apart
	optional bool
}

var (
	country      = part{label: "country", id: oidCountry, of: func(Subject) string { return "DE" }}
	organization = part{label: "organization", id: oidOrganization, marker: notValid, of: func(s Subject) string { return s.Organization }}
	operator     = part{label: "organization", id: oidOrganization, marker: " " + notValid, of: organization.of}
	service      = part{label: "common name", id: oidCommonName, marker: " " + testOnly, of: func(s Subject) string { return s.CommonName }}
	ik           = part{label: "IK", id: oidUnit, shape: ikShape, of: func(s Subject) string { return s.IK }}
	kvnr         = part{label: "KVNR", id: oidUnit, shape: kvnrShape, of: func(s Subject) string { return s.KVNR }}
	pseudonym    = part{label: "pseudonym", id: oidCommonName, marker: testOnly, of: func(s Subject) string { return s.Pseudonym }}
	surname      = part{label: "surname", id: oidSurname, of: func(s Subject) string { return s.Person.Nachname }}
	title        = part{label: "title", id: oidTitle, optional: true, of: func(s Subject) string { return s.Person.Titel }}
	givenName    = part{label: "given name", id: oidGivenName, optional: true, of: func(s Subject) string { return givenNames(s.Person) }}
	printedName  = part{label: "common name", id: oidCommonName, marker: testOnly, of: func(s Subject) string {
		lines, _ := s.Person.Lines()
		return lines.String()
	}}
)

func unit(name string) part {
	return part{label: "organizational unit", id: oidUnit, of: func(Subject) string { return name }}
}

// givenNames shrinks first names to initials, from the last to the second,
// until all that stands before the surname fits (gemSpec_PKI 5.1.2).
func givenNames(n cardname.Name) string {
	first, rest := strings.Fields(n.Vorname), strings.Fields(n.Namenszusatz+" "+n.Vorsatzwort)
	text := func() string { return strings.Join(slices.Concat(first, rest), " ") }
	for i := len(first) - 1; i > 0 && utf8.RuneCountInString(text()) > maxAttribute; i-- {
		if name := []rune(first[i]); len(name) > len("A.") {
			first[i] = string(name[0]) + "."
		}
	}
	return text()
}

func (p part) fits(value string) bool { return p.shape == nil || p.shape.MatchString(value) }

// name returns the distinguished name that the profile gives a subject.
func (p *Profile) name(s Subject) (Name, error) {
	var name Name
	for _, part := range p.subject {
		value := []rune(strings.TrimSuffix(strings.TrimSpace(part.of(s)), part.marker))
		switch {
		case len(value) == 0 && part.optional:
			continue
		case len(value) == 0:
			return nil, report.Errorf("the subject has no %s", part.label)
		case !part.fits(string(value)):
			return nil, report.Errorf("%q is not a valid %s", string(value), part.label)
		}
		value = value[:min(len(value), maxAttribute-len(part.marker))]
		name = append(name, Attribute{part.id, strings.TrimSpace(string(value)) + part.marker})
	}
	return name, nil
}
