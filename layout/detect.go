package layout

import "github.com/tkpers/tkpers/internal/codec/tlv"

// firstG21 is the first version of the object system with the E256 certificates.
var firstG21 = VersionNumber{4, 4, 0}

// versionRecords are the first three records of EF.Version in gemLF_Impl_eGK's
// Table 9. Those of G1 are upper bounds.
var versionRecords = map[Generation][3]VersionNumber{
	G1:     {{3, 0, 0}, {3, 0, 0}, {3, 0, 2}},
	G1Plus: {{3, 0, 0}, {3, 0, 1}, {3, 0, 3}},
	G2:     {{4, 0, 0}, {4, 0, 0}, {4, 0, 0}},
}

// firstG1Schema is the oldest VSD schema on a card after G0.
var firstG1Schema = VersionNumber{5, 1, 0}

// GenerationOf returns the generation that record 2 of EF.Version stands for, or
// zero. That record, the version of the object system, decides (gemLF_Impl_eGK
// 4.3). It does not tell G2.1 from G2, and a later version with the same major
// number stays in the generation.
func GenerationOf(objectSystem VersionNumber) Generation {
	switch plus := versionRecords[G1Plus][1]; {
	case objectSystem.Major == versionRecords[G2][1].Major:
		return G2
	case objectSystem.Major == plus.Major && objectSystem.Compare(plus) >= 0:
		return G1Plus
	case objectSystem != VersionNumber{} && objectSystem.Compare(versionRecords[G1][1]) <= 0:
		return G1
	}
	return 0
}

// DetectGeneration tells a card's generation from EF.Version2 and EF.Version,
// and G0, which has neither, from the schema in EF.StatusVD.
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
	version, ok := files[Version]
	if len(version.Records) > 1 {
		v, _ := ParseVersion(version.Records[1]) // zero if damaged
		return GenerationOf(v)
	}
	status, _ := ParseStatus(files[StatusVD].Data)
	if !ok && status.Schema != (VersionNumber{}) && status.Schema.Compare(firstG1Schema) < 0 {
		return G0
	}
	return 0
}

// VersionFiles returns EF.Version and, from G2 on, EF.Version2, with the versions
// that gematik's cards of a generation state, and tkpers as the product. G0 has neither.
func VersionFiles(g Generation) map[Name]File {
	switch g {
	case G0:
		return map[Name]File{}
	case G1, G1Plus:
		return map[Name]File{Version: versionFile(g)}
	}
	objectSystem := pick(g, []byte{4, 3, 2}, []byte{4, 5, 2})
	return map[Name]File{
		Version: versionFile(G2),
		Version2: {Data: tlv.Encode(tagVersion2,
			tlv.Encode(tagFillingRules, []byte{2, 0, 0}),
			tlv.Encode(tagObjectSystem, objectSystem),
			tlv.Encode(tagProduct, []byte(pick(g, "TKPERS_G2    ", "TKPERS_G2.1  ")), objectSystem),
			tlv.Encode(tagGDORules, []byte{1, 0, 0}),
			tlv.Encode(tagATRRules, []byte{2, 0, 0}),
			tlv.Encode(tagLoggingRules, []byte{1, 0, 0}))},
	}
}

func versionFile(g Generation) File {
	v, reserved := versionRecords[g], VersionNumber{}
	return File{Records: [][]byte{v[0].Bytes(), v[1].Bytes(), v[2].Bytes(), reserved.Bytes()}}
}
