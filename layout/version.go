package layout

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"strconv"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/report"
)

// VersionNumber is a version such as 5.2.0. Cards store it as five bytes of
// BCD, in the form XXXYYYZZZZ.
type VersionNumber struct{ Major, Minor, Patch int }

const versionSize = 5

// ParseVersion reads the five bytes of a version.
func ParseVersion(bcd []byte) (VersionNumber, error) {
	n, err := strconv.ParseUint(hex.EncodeToString(bcd), 10, 64)
	if err != nil || len(bcd) != versionSize {
		return VersionNumber{}, report.Errorf("%X is not a version, which has %d bytes of BCD", bcd, versionSize)
	}
	return VersionNumber{int(n / 1e7), int(n / 1e4 % 1e3), int(n % 1e4)}, nil
}

// Bytes returns the five bytes of v, whose parts must fit their digits.
func (v VersionNumber) Bytes() []byte {
	digits := [2 * versionSize]int{
		v.Major / 100, v.Major / 10, v.Major,
		v.Minor / 100, v.Minor / 10, v.Minor,
		v.Patch / 1000, v.Patch / 100, v.Patch / 10, v.Patch,
	}
	bcd := make([]byte, versionSize)
	for i := range bcd {
		bcd[i] = byte(digits[2*i]%10<<4 | digits[2*i+1]%10)
	}
	return bcd
}

// Compare returns -1, 0 or 1 as v is older than, the same as or newer than w.
func (v VersionNumber) Compare(w VersionNumber) int {
	return cmp.Or(cmp.Compare(v.Major, w.Major), cmp.Compare(v.Minor, w.Minor), cmp.Compare(v.Patch, w.Patch))
}

func (v VersionNumber) String() string { return fmt.Sprintf("%d.%d.%d", v.Major, v.Minor, v.Patch) }

// MarshalText returns the form 5.2.0.
func (v VersionNumber) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalText reads the form 5.2.0.
func (v *VersionNumber) UnmarshalText(text []byte) error {
	var n VersionNumber
	_, err := fmt.Sscanf(string(text), "%3d.%3d.%4d", &n.Major, &n.Minor, &n.Patch)
	if err != nil || n.String() != string(text) || min(n.Major, n.Minor, n.Patch) < 0 {
		return report.Errorf("%q is not a version such as 5.2.0", text)
	}
	*v = n
	return nil
}

// The data objects of EF.Version2 that tkpers reads and writes.
const (
	tagVersion2     = 0xEF
	tagFillingRules = 0xC0 // the version of the rules for this file's content
	tagObjectSystem = 0xC1
	tagProduct      = 0xC2 // 13 characters and a version
	tagGDORules     = 0xC4
	tagATRRules     = 0xC5
	tagLoggingRules = 0xC7
)

// ObjectSystemVersion returns the version of the card's object system from EF.Version2.
func ObjectSystemVersion(version2 []byte) (VersionNumber, error) {
	objects, err := template(Version2, version2, tagVersion2)
	if err != nil {
		return VersionNumber{}, err
	}
	for _, o := range objects {
		if o.Tag == tagObjectSystem && len(o.Value) == 3 {
			return VersionNumber{int(o.Value[0]), int(o.Value[1]), int(o.Value[2])}, nil
		}
	}
	return VersionNumber{}, report.Errorf("%s, offset 0: there is no version of the object system (tag %X)", Version2, tagObjectSystem)
}

// template returns the objects inside the one with which a file starts.
func template(name Name, data []byte, tag uint32) ([]tlv.Object, error) {
	outer, _, err := tlv.Next(data)
	if err != nil {
		return nil, report.Errorf("%s, offset 0: %w", name, err)
	}
	if outer.Tag != tag {
		return nil, report.Errorf("%s, offset 0: tag %02X, not %02X", name, outer.Tag, tag)
	}
	var objects []tlv.Object
	for rest := outer.Value; len(rest) > 0; {
		o, after, err := tlv.Next(rest)
		if err != nil {
			return nil, report.Errorf("%s, offset %d: %w", name, len(outer.Raw)-len(rest), err)
		}
		objects, rest = append(objects, o), after
	}
	return objects, nil
}
