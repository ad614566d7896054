package kdf

import (
	"fmt"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// Service is one of the two parties that share keys with a card.
type Service uint8

// The services. The zero value is neither.
const (
	CMS Service = iota + 1 // card management: locks and unlocks DF.HCA
	VSD                    // the insurer's data service: writes the VSD files
)

func (s Service) String() string {
	switch s {
	case CMS:
		return "CMS"
	case VSD:
		return "VSD"
	}
	return "no service"
}

// Pair is one key object of a card: a key to encipher with and a key for MACs.
type Pair uint8

// The key objects. A card need hold only one length for each service.
const (
	CMS128 Pair = iota
	CMS256
	VSD128
	VSD256
)

// Pairs lists the key objects.
func Pairs() [4]Pair { return [...]Pair{CMS128, CMS256, VSD128, VSD256} }

// Service returns the party that shares p with the card.
func (p Pair) Service() Service { return CMS + Service(p/2) }

// Size returns the length of each of the two keys in bytes.
func (p Pair) Size() int { return 16 << (p % 2) }

// ENC names the pair's key to encipher with.
func (p Pair) ENC() Name { return Name(2 * p) }

// MAC names the pair's key for MACs.
func (p Pair) MAC() Name { return Name(2*p + 1) }

// String returns the object's name, such as SK.VSD.AES128.
func (p Pair) String() string { return fmt.Sprintf("SK.%v.AES%d", p.Service(), 8*p.Size()) }

// Name is one of a card's eight keys. Get one from [Names], a [Pair] or [ParseName].
type Name uint8

const keyCount = 8

// Names lists the keys in the order of gemSpec_TK_FD Table 4.
func Names() (names [keyCount]Name) {
	for i := range names {
		names[i] = Name(i)
	}
	return names
}

// ParseName reads a name such as SK.CMS.AES128.ENC, in any letter case.
func ParseName(s string) (Name, error) {
	for _, name := range Names() {
		if strings.EqualFold(s, name.String()) {
			return name, nil
		}
	}
	return 0, report.Errorf("%q is not a key name, such as %v", s, CMS128.ENC())
}

// Pair returns the key object that holds the key.
func (n Name) Pair() Pair { return Pair(n / 2) }

// String returns the key's identifier, such as SK.CMS.AES128.ENC.
func (n Name) String() string { return n.Pair().String() + [...]string{".ENC", ".MAC"}[n%2] }
