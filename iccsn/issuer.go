package iccsn

import (
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

const (
	issuerDigits = 5
	// testMark replaces the first two digits of an identifier on test cards (Card-G2-A_3568).
	testMark = "88"
)

// Issuer is the five-digit identifier that GS1 Germany assigns to a card
// issuer, or its form for test cards. Get one from [ParseIssuer] or [ParseIIN].
type Issuer string

// ParseIssuer reads five digits.
func ParseIssuer(s string) (Issuer, error) {
	if err := checkDigits("an issuer identifier", s, issuerDigits); err != nil {
		return "", err
	}
	return Issuer(s), nil
}

// ParseIIN reads an issuer identification number, the first ten digits of an
// ICCSN, and returns the issuer that it names.
func ParseIIN(s string) (Issuer, error) {
	if err := checkDigits("an IIN", s, IINDigits); err != nil {
		return "", err
	}
	issuer, ok := strings.CutPrefix(s, iinPrefix)
	if !ok {
		return "", report.Errorf("the IIN of a German health card starts with %s, not %s", iinPrefix, s[:len(iinPrefix)])
	}
	return Issuer(issuer), nil
}

// Test returns the identifier that the issuer's test cards carry: 00123
// becomes 88123, and 88123 stays.
func (i Issuer) Test() Issuer { return testMark + i[min(len(i), len(testMark)):] }

// IsTest reports whether i is an identifier for test cards.
func (i Issuer) IsTest() bool { return strings.HasPrefix(string(i), testMark) }

// IIN returns the issuer identification number.
func (i Issuer) IIN() string { return iinPrefix + string(i) }
