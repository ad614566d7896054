package image

import (
	"cmp"
	"crypto/ecdsa"
	"crypto/rsa"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// A setting is one attribute of an object in a <card>. This file codes those that
// differ from card to card, for a [Template] and for [Image.WholeCard] alike.
type setting struct {
	ID    string `xml:"id,attr"`
	Value string `xml:",chardata"`
}

func hexBytes(data []byte) string { return fmt.Sprintf("%X", data) }

// hexNumber writes a number in whole bytes.
func hexNumber(n int) string {
	digits := fmt.Sprintf("%X", n)
	return strings.Repeat("0", len(digits)%2) + digits
}

func boolean(b bool) string { return strings.ToUpper(strconv.FormatBool(b)) }

func lifeCycle(isDeactivated bool) string {
	if isDeactivated {
		return deactivated
	}
	return activated
}

func iccsn8(n iccsn.ICCSN) string { return hexBytes(n[len(n)-8:]) }

func dateDigits(t time.Time) (string, error) {
	date, err := cvc.EncodeDate(t)
	return hexBytes(date), err
}

// isSwitchedOff reports whether a folder itself is deactivated, and not only one above it.
func isSwitchedOff(card layout.Card, f layout.Folder) bool {
	return f == layout.DFHCA && card.Locked || slices.Contains(card.Hidden, f)
}

func bodySettings(data []byte) []setting {
	return []setting{{"body", hexBytes(data)}, {"positionLogicalEndOfFile", hexNumber(len(data))}}
}

// recordSettings describes the record at an index of file.Records.
func recordSettings(file layout.File, i int) []setting {
	return []setting{{"recordLifeCycleStatus", lifeCycle(slices.Contains(file.Inactive, i+1))}, {"recordValue", hexBytes(file.Records[i])}}
}

func aesSettings(enc, mac []byte) []setting {
	return []setting{{"encKey", hexBytes(enc)}, {"macKey", hexBytes(mac)}}
}

// digitSettings stores a format 2 PIN block, or nothing for no digits.
func digitSettings(id, digits string) ([]setting, error) {
	if digits == "" {
		return nil, nil
	}
	block := fmt.Sprintf("2%X%s", len(digits), digits)
	block += strings.Repeat("F", max(0, pinBlockDigits-len(block)))
	if pinDigits(block) != digits {
		return nil, report.Errorf("the %s must be at most %d digits", id, pinBlockDigits-2)
	}
	return []setting{{id, block}}, nil
}

// can prefers the field that is older, so that a caller who changes only that one is heard.
func (img *Image) can() string { return cmp.Or(img.CAN, img.Secrets.CAN) }

// valueSettings returns the digits that s has for a password.
func valueSettings(p layout.Password, s layout.Secrets) ([]setting, error) {
	switch p.ID() {
	case layout.PINCH:
		pin, pinErr := digitSettings("secret", s.PIN)
		puk, pukErr := digitSettings("PUK", s.PUK)
		return append(pin, puk...), errors.Join(pinErr, pukErr)
	case layout.PINAMTSRep:
		return digitSettings("secret", s.RepresentativePIN)
	}
	return nil, nil
}

var transportNames = map[layout.Transport]string{
	layout.RegularPIN: regularPassword, layout.TransportPIN: "transportPIN", layout.EmptyPIN: "Leer-PIN",
}

// stateSettings returns a password's switch, and the counters and the status of its value.
func stateSettings(p layout.Password, s layout.PasswordStates) ([]setting, error) {
	enabled := setting{"flagEnabled", boolean(s.Enabled(p))}
	if !p.HasValue() {
		return []setting{enabled}, nil
	}
	state, uses := s.Of(p), 0
	if p.ID() == layout.PINCH {
		uses = s.PUKUsesLeft()
	}
	transport, known := transportNames[state.Transport]
	if !known || state.Failed < 0 || state.TriesLeft() < 0 || uses < 0 {
		return nil, report.Errorf("no card has such a state of %s", p.Name)
	}
	return []setting{
		{"startRetryCounter", hexNumber(state.Tries())}, {"retryCounter", hexNumber(state.TriesLeft())},
		{"transportStatus", transport}, enabled, {"pukUsage", hexNumber(uses)},
	}, nil
}

// publicPoint is the attribute of an elliptic key that the images of G2 lack.
const publicPoint = "P"

func withoutPoint(settings []setting) []setting {
	return slices.DeleteFunc(settings, func(s setting) bool { return s.ID == publicPoint })
}

// keySettings returns the type of a private key's object, and the key's numbers.
func keySettings(der []byte) (objectType string, settings []setting, err error) {
	key, err := cert.ParseKey(der)
	if err != nil {
		return "", nil, err
	}
	number := func(id string, n *big.Int, size int) setting { return setting{id, fmt.Sprintf("%0*X", 2*size, n)} }
	switch key := key.(type) {
	case *rsa.PrivateKey:
		size := key.Size()
		objectType, settings = rsaKey, []setting{
			{"modulusLength", hexNumber(key.N.BitLen())}, {"e", hexNumber(key.E)},
			number("n", key.N, size), number("d", key.D, size), number("p", key.Primes[0], size/2), number("q", key.Primes[1], size/2),
			number("dP", key.Precomputed.Dp, size/2), number("dQ", key.Precomputed.Dq, size/2), number("c", key.Precomputed.Qinv, size/2),
		}
	case *ecdsa.PrivateKey:
		objectType, settings = ecKey, []setting{
			number("privateKey", key.D, key.Params().BitSize/8), //nolint:staticcheck // brainpool
			{publicPoint, hexBytes(cvc.Point(&key.PublicKey))},
		}
	}
	return objectType, append(settings, setting{"keyAvailable", boolean(true)}), nil
}

func anchorSettings(anchor *layout.TrustAnchor) ([]setting, error) {
	expires, err := dateDigits(anchor.Expires)
	if err != nil {
		return nil, report.Errorf("%s: %w", anchorName, err)
	}
	return []setting{
		{"keyIdentifier", hexBytes(anchor.Name[:])}, {publicPoint, hexBytes(anchor.Point)},
		{"CHAT", spellFlags(flagsTI, anchor.Flags)}, {"expirationDate", expires},
	}, nil
}
