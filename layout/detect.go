package layout

import "github.com/tkpers/tkpers/internal/tlv"

// firstG21 is the first version of the object system with the E256 certificates.
var firstG21 = VersionNumber{4, 4, 0}

// DetectGeneration tells a card's generation from EF.Version2 and EF.Version.
// It returns the zero Generation where they name none that tkpers knows.
func DetectGeneration(files map[Name]File) Generation {
	if v, err := ObjectSystemVersion(files[Version2].Data); err == nil {
		switch {
		case v.Major != 4:
			return 0
		case v.Compare(firstG21) >= 0:
			return G21
		}
		return G2
	}
	// The second record is the version of the object system (gemLF_Impl_eGK 4.3).
	if records := files[Version].Records; len(records) > 1 {
		if v, err := ParseVersion(records[1]); err == nil && v.Major == 4 {
			return G2
		}
	}
	return 0
}

// VersionFiles returns EF.Version and EF.Version2 with the versions that
// gematik's cards of a generation state.
func VersionFiles(g Generation) map[Name]File {
	objectSystem := []byte{4, 5, 2}
	if g == G2 {
		objectSystem = []byte{4, 3, 2}
	}
	v4 := VersionNumber{Major: 4}
	return map[Name]File{
		Version: {Records: [][]byte{v4.Bytes(), v4.Bytes(), v4.Bytes(), VersionNumber{}.Bytes()}},
		Version2: {Data: tlv.Encode(tagVersion2,
			tlv.Encode(tagFillingRules, []byte{2, 0, 0}), tlv.Encode(tagObjectSystem, objectSystem))},
	}
}
