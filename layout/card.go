// Package layout describes what a health card holds: the [Card] value that
// building, reading and verifying share, the object system as a table, and the
// codings of the small files. It does no I/O.
package layout

import (
	"cmp"
	"slices"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
)

// Card is the content of one card. Keys and PINs travel in [Secrets].
type Card struct {
	Generation Generation
	// Locked is true while DF.HCA is deactivated.
	Locked bool
	// Hidden lists the folders in DF.HCA that the holder has deactivated, as far as that is known.
	Hidden []Folder `json:",omitempty"`
	// Files has no entry for a file that is absent.
	Files map[Name]File
}

// Deactivated reports whether a folder is hidden, or is covered by the lock.
func (c Card) Deactivated(f Folder) bool {
	return c.Locked && f.InHCA() || slices.Contains(c.Hidden, f)
}

// File is the content of one file, or the reason why it is not known.
type File struct {
	// Data is a transparent file up to its logical end.
	Data []byte
	// Records are those of a structured file.
	Records [][]byte
	// Inactive lists the numbers of the records that are deactivated. The first record has number 1.
	Inactive []int `json:",omitempty"`
	// Unreadable says why a file that exists could not be read. Data
	// may then hold bytes that the card gave with a warning.
	Unreadable string
	// Err is the error behind Unreadable, if there is one, such as the card's status word.
	Err error `json:"-"`
}

// UnreadableFile returns a file that exists, and that err kept from being read.
func UnreadableFile(err error) File { return File{Unreadable: err.Error(), Err: err} }

// Cause returns why the file could not be read, or nil if it could.
func (f File) Cause() error {
	if f.Unreadable == "" {
		return nil
	}
	return cmp.Or(f.Err, report.Errorf("%s", f.Unreadable))
}

// ErrAbsent means that a card does not have a file.
var ErrAbsent = report.Errorf("the card has no such file")

// Data returns a transparent file's bytes. The error for a file that is absent
// wraps [ErrAbsent]; that for an unreadable one wraps its [File.Err].
func (c Card) Data(name Name) ([]byte, error) {
	file, ok := c.Files[name]
	switch {
	case !ok:
		return nil, report.Errorf("%s: %w", name, ErrAbsent)
	case file.Unreadable != "":
		return nil, report.Errorf("%s could not be read: %w", name, file.Cause())
	}
	return file.Data, nil
}

// ICCSN returns the serial number in EF.GDO.
func (c Card) ICCSN() (iccsn.ICCSN, error) {
	data, err := c.Data(GDO)
	if err != nil {
		return iccsn.ICCSN{}, err
	}
	return ParseGDO(data)
}

// The PIN and PUK of every test card (Card-G2-A_3536, _3537).
const (
	TestPIN = "123456"
	TestPUK = "12345678"
)

// Secrets are the parts of a card that no command reads.
type Secrets struct {
	Keys kdf.Keys
	PIN  string
	PUK  string
	// CAN is the card access number of SK.CAN. A card without one has no PACE.
	CAN string
	// PrivateKeys are PKCS#8 in DER, by the file of their certificate. The
	// card's own CV key is that of [CVCard].
	PrivateKeys map[Name][]byte
	// TrustAnchor is nil for a card that trusts no root, and so no role.
	TrustAnchor *TrustAnchor
	// PointInTime is the card's idea of today: the latest start of a CV
	// certificate that it has seen. With the zero value nothing has expired.
	PointInTime time.Time
	// RepresentativePIN is the value of PIN.AMTS_REP. Empty means [TestPIN], as on gematik's test cards.
	RepresentativePIN string
	// Passwords has the counters and switches. Its zero value is that of a new card.
	Passwords PasswordStates
}

// TrustAnchor is PuK.RCA.CS.E256, the key of the root whose CV certificates a card accepts.
type TrustAnchor struct {
	// Name is the root's CHR, which its certificates give as their CAR.
	Name [8]byte
	// Point is uncompressed, on brainpoolP256r1.
	Point []byte
	// Flags limit the rights of every certificate below the root.
	Flags Flags
	// Expires is the last day, at midnight UTC.
	Expires time.Time
}
