// Package cvc reads, issues and verifies the card-verifiable certificates of
// gemSpec_PKI 6.4 on brainpoolP256r1, and signs and checks a role authentication.
package cvc

import (
	"crypto/ecdsa"
	"fmt"
	"time"
)

// The flag lists of gemSpec_PKI 6.4. The list in an eGK's own certificate is empty.
const (
	RootFlags        = 0xFFFFFFFFFFFFFF
	CAFlags          = 0x80000000000000 // a CA adds those of all it issues
	PhysicianCAFlags = 0x805D29DAA0BB0C
	PhysicianFlags   = 0x005D29DAA0BB00
	DentistFlags     = 0x005D20DAA08300
	// AnchorFlags are those of the root key in an eGK, PuK.RCA.CS.E256.
	AnchorFlags = 0xFFFFFFFFFFFFC3
)

// An OID is the value of an object identifier, as bytes.
type OID string

// The purposes of a key, and the meanings of a flag list.
const (
	Signing        OID = "\x2A\x86\x48\xCE\x3D\x04\x03\x02" // ecdsa-with-SHA256: a root or CA
	Authentication OID = "\x2B\x24\x03\x05\x03\x01"         // 1.3.36.3.5.3.1: a card
	FlagsTI        OID = "\x2A\x82\x14\x00\x4C\x04\x81\x18" // oid_cvc_fl_ti
	FlagsCMS       OID = "\x2A\x82\x14\x00\x4C\x04\x81\x19" // oid_cvc_fl_cms
)

// A Name is a CAR or CHR, as bytes: 8 for a root or CA, 12 for a card's key.
type Name string

func (n Name) String() string { return fmt.Sprintf("%X", string(n)) }

// RootName names a root key by five letters, a free digit and its year.
func RootName(provider [5]byte, digit, year int) Name { return signerName(provider, 8, digit, year) }

// CAName names a CA's key by five letters, a free digit and its year.
func CAName(provider [5]byte, digit, year int) Name { return signerName(provider, 1, digit, year) }

func signerName(provider [5]byte, service, digit, year int) Name {
	return Name(append(provider[:], byte(service<<4|digit%10), 0x02, byte(year/10%10<<4|year%10)))
}

// The ids of the keys that CV certificates name.
const (
	EGKKeyID  = 0x09
	RoleKeyID = 0x06 // in an HBA
)

// CardName names a key of the card that has this ICCSN, in BCD.
func CardName(keyID byte, iccsn [10]byte) Name {
	return Name(append([]byte{0, keyID}, iccsn[:]...))
}

// A Key is what a card keeps of a certificate that it has imported, or as its
// trust anchor.
type Key struct {
	Name    Name // CHR
	Public  *ecdsa.PublicKey
	Purpose OID
	// FlagsOID says how Flags are to be read.
	FlagsOID OID
	Flags    uint64
	// NotAfter is the last day of validity, at 00:00 UTC.
	NotAfter time.Time
}

// A Certificate is a key with its issuer's signature.
type Certificate struct {
	Key
	Issuer Name // CAR
	// NotBefore is the first day of validity, at 00:00 UTC.
	NotBefore time.Time
	// Raw is the 7F21 object, as a card's file holds it.
	Raw []byte
	// Content is the value of Raw, as PSO VERIFY CERTIFICATE carries it.
	Content []byte

	body, signature []byte
}

// IsRoot reports whether the key is a root's: flags b0 and b1 are set.
func (k Key) IsRoot() bool { return k.Flags&rootRole == rootRole }

// rootRole is the two top bits of the flags. Only a root has both set.
const rootRole = 0xC0000000000000

// Expired reports whether the key's last day lies before the day of t.
func (k Key) Expired(t time.Time) bool { return k.NotAfter.Before(day(t)) }

// day returns the start of t's day in UTC.
func day(t time.Time) time.Time { return t.UTC().Truncate(24 * time.Hour) }
