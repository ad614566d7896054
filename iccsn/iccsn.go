// Package iccsn makes, parses and checks the serial numbers of health cards.
//
// An ICCSN has twenty digits and no check digit: 80 (health care), 276
// (Germany), five digits of issuer identifier and ten of serial number. The
// first ten are the IIN (gemSpec_TK_FD 7.2, 7.4).
package iccsn

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

const (
	// Digits is the length of an ICCSN as text.
	Digits = 20
	// MaxSerial is the last serial number of an issuer.
	MaxSerial = 9_999_999_999
	// IINDigits is the length of an IIN.
	IINDigits = 10

	// iinPrefix is the major industry identifier and the country code (Card-G2-A_3567).
	iinPrefix = "80276"
)

// ICCSN is a card's serial number as the card stores it: ten bytes of BCD.
type ICCSN [Digits / 2]byte

// New returns the ICCSN of an issuer's card with the given serial number.
func New(issuer Issuer, serial uint64) (ICCSN, error) {
	if serial > MaxSerial {
		return ICCSN{}, report.Errorf("serial number %d is past the last one, %d", serial, uint64(MaxSerial))
	}
	return Parse(fmt.Sprintf("%s%010d", issuer.IIN(), serial))
}

// Parse reads twenty digits that start with 80276. The number need not be a
// test number: see [ICCSN.IsTest].
func Parse(s string) (ICCSN, error) {
	var n ICCSN
	if err := checkDigits("an ICCSN", s, Digits); err != nil {
		return n, err
	}
	if !strings.HasPrefix(s, iinPrefix) {
		return n, report.Errorf("the ICCSN of a German health card starts with %s, not %s", iinPrefix, s[:len(iinPrefix)])
	}
	for i := range n {
		n[i] = (s[2*i]-'0')<<4 | (s[2*i+1] - '0')
	}
	return n, nil
}

// FromBCD reads the ten bytes that a card stores.
func FromBCD(b []byte) (ICCSN, error) { return Parse(hex.EncodeToString(b)) }

// String returns the twenty digits.
func (n ICCSN) String() string { return hex.EncodeToString(n[:]) }

// Issuer returns digits 6 to 10.
func (n ICCSN) Issuer() Issuer { return Issuer(n.String()[len(iinPrefix):IINDigits]) }

// Serial returns the last ten digits.
func (n ICCSN) Serial() uint64 {
	serial, _ := strconv.ParseUint(n.String()[IINDigits:], 10, 64) // digits, by construction
	return serial
}

// IsTest reports whether n belongs to a test card, which starts with 8027688.
func (n ICCSN) IsTest() bool { return n.Issuer().IsTest() }

// Last8 returns the last eight bytes, which name the card when it
// authenticates (iccsn8 in gemSpec_COS).
func (n ICCSN) Last8() [8]byte { return [8]byte(n[len(n)-8:]) }

// AppendText appends the twenty digits to b.
func (n ICCSN) AppendText(b []byte) ([]byte, error) { return hex.AppendEncode(b, n[:]), nil }

// MarshalText returns the twenty digits.
func (n ICCSN) MarshalText() ([]byte, error) { return n.AppendText(nil) }

// UnmarshalText is [Parse].
func (n *ICCSN) UnmarshalText(text []byte) (err error) {
	*n, err = Parse(string(text))
	return err
}

func checkDigits(what report.Phrase, s string, want int) error {
	for _, r := range s {
		if r < '0' || r > '9' {
			return report.Errorf("%s has only digits, not %q", what, r)
		}
	}
	if len(s) != want {
		return report.Errorf("%s has %d digits, not %d", what, want, len(s))
	}
	return nil
}
