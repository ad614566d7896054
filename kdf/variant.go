package kdf

import (
	"fmt"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// Variant is a way to derive a card's keys. An issuer chooses one for all its
// test cards (Card-G2-A_3533).
type Variant uint8

// The variants. The specification contradicts itself about the 128-bit keys of
// variant 3 and gives no example, so both readings are here. Their 256-bit keys
// are the same.
const (
	Gematik Variant = iota // variant 1 (gemSpec_TK_FD 4.3.2)
	Atos                   // variant 2 (gemSpec_TK_FD 4.3.3)
	GD                     // variant 3 with 32-byte master keys throughout (gemSpec_TK_FD 4.3.4)
	GDMK128                // variant 3 with 16-byte master keys for 128-bit keys (gemSpec_TK_FD 4.2.1)
)

var variantNames = [...]string{Gematik: "gematik", Atos: "atos", GD: "gd", GDMK128: "gd-mk128"}

// Variants lists the variants.
func Variants() []Variant { return []Variant{Gematik, Atos, GD, GDMK128} }

// ParseVariant reads gematik, atos, gd or gd-mk128, in any letter case.
func ParseVariant(s string) (Variant, error) {
	for _, v := range Variants() {
		if strings.EqualFold(s, v.String()) {
			return v, nil
		}
	}
	return 0, report.Msg("%q is not a variant of key derivation", s).Advise("use one of %v", report.List(", ", variantNames[:]))
}

// String returns the name that [ParseVariant] reads.
func (v Variant) String() string {
	if int(v) >= len(variantNames) {
		return fmt.Sprintf("Variant(%d)", uint8(v))
	}
	return variantNames[v]
}

// MarshalText returns the variant's name.
func (v Variant) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalText is [ParseVariant].
func (v *Variant) UnmarshalText(text []byte) (err error) {
	*v, err = ParseVariant(string(text))
	return err
}
