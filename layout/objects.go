package layout

import (
	"slices"

	"github.com/tkpers/tkpers/kdf"
)

// Name is the name of a file in gematik's specifications and card images.
type Name string

// The files.
const (
	ATR               Name = "EF.ATR"
	GDO               Name = "EF.GDO"
	Version           Name = "EF.Version"
	Version2          Name = "EF.Version2"
	DIR               Name = "EF.DIR"
	CVCA              Name = "EF.C.CA_eGK.CS.E256"
	CVCard            Name = "EF.C.eGK.AUT_CVC.E256"
	PD                Name = "EF.PD"
	VD                Name = "EF.VD"
	GVD               Name = "EF.GVD"
	StatusVD          Name = "EF.StatusVD"
	Pruefungsnachweis Name = "EF.Pruefungsnachweis"
	Einwilligung      Name = "EF.Einwilligung"
	Verweis           Name = "EF.Verweis"
	Logging           Name = "EF.Logging"
	NFD               Name = "EF.NFD"
	StatusNFD         Name = "EF.StatusNFD"
	DPE               Name = "EF.DPE"
	StatusDPE         Name = "EF.StatusDPE"
	AUTR2048          Name = "EF.C.CH.AUT.R2048"
	AUTNR2048         Name = "EF.C.CH.AUTN.R2048"
	ENCR2048          Name = "EF.C.CH.ENC.R2048"
	ENCVR2048         Name = "EF.C.CH.ENCV.R2048"
	AUTE256           Name = "EF.C.CH.AUT.E256"
	AUTNE256          Name = "EF.C.CH.AUTN.E256"
	ENCE256           Name = "EF.C.CH.ENC.E256"
	ENCVE256          Name = "EF.C.CH.ENCV.E256"
	QESR2048          Name = "EF.C.CH.QES.R2048"
	QESE256           Name = "EF.C.CH.QES.E256"
)

// Structure says how a file is organised.
type Structure uint8

// The structures.
const (
	Transparent Structure = iota
	LinearFixed
	LinearVariable
	Cyclic
)

// EF is the row of one file in the object system.
type EF struct {
	Name      Name
	Folder    Folder
	FID       uint16
	SFI       byte
	Structure Structure
	// Size is the room of a transparent file in bytes, or of one record. It is
	// 0 where the manufacturer decides.
	Size int
	// Records is the greatest number of records.
	Records int
	// Write governs UPDATE BINARY and UPDATE RECORD.
	Read, Write Rule
	Truncate    Truncation
}

// Files returns the object system of a generation, with the files of
// [Folder.Optional] folders. Callers must not change it.
func Files(g Generation) []EF { return objectSystems[g] }

// Lookup returns the row of a file, and whether the generation has it.
func Lookup(g Generation, name Name) (EF, bool) {
	files := Files(g)
	i := slices.IndexFunc(files, func(f EF) bool { return f.Name == name })
	if i < 0 {
		return EF{}, false
	}
	return files[i], true
}

var objectSystems = map[Generation][]EF{G1: generation1(), G1Plus: generation1(), G2: generation2(G2), G21: generation2(G21)}

// generation2 states what gematik's published images of G2 and G2.1 cards hold.
func generation2(g Generation) []EF {
	var (
		always = Rule{{}}
		cms    = Rule{{Channel: kdf.CMS}}
		vsd    = Rule{{Channel: kdf.VSD}}
		home   = Condition{PIN: MRPINHome}

		readGVD  = Rule{home, holder(29), {Role: Flag(30)}, {Channel: kdf.VSD}}
		readAUTN = Rule{home, holder(8), {Role: Flag(9)}, {Channel: kdf.CMS}}
		readENCV = Rule{home, holder(10), {Role: Flag(11)}, {Channel: kdf.CMS}}

		readNFD  = Rule{{Role: Flag(18)}, {PIN: MRPINNFDRead, Role: Flag(17)}, holder(17, 33)}
		writeNFD = Rule{{PIN: MRPINNFD, Role: Flag(15)}, holder(15, 33)}
		readDPE  = Rule{{Role: Flag(23)}, home, holder(33)}
		writeDPE = Rule{{PIN: MRPINDPE, Role: Flag(20)}, holder(33)}
	)
	if g == G2 {
		readNFD = Rule{{Role: Flag(18)}, {PIN: Local | MRPINNFDRead, Role: Flag(17)}}
		writeNFD = Rule{{PIN: Local | MRPINNFD, Role: Flag(15)}}
		readDPE = Rule{{Role: Flag(23)}, home, {PIN: Local | MRPINDPERead, Role: Flag(22)}}
		writeDPE = Rule{{PIN: Local | MRPINDPE, Role: Flag(20)}}
	}
	const certificate = 1900
	roomForAUT := certificate
	if g == G2 {
		roomForAUT = 0 // the image's file is just as long as its certificate
	}
	files := []EF{
		{ATR, MF, 0x2F01, 0x1D, Transparent, 0, 0, always, nil, TruncateNever},
		{GDO, MF, 0x2F02, 0x02, Transparent, 12, 0, always, nil, TruncateNever},
		{Version, MF, 0x2F10, 0x10, LinearFixed, 5, 4, always, cms, TruncateNever},
		{Version2, MF, 0x2F11, 0x11, Transparent, 60, 0, always, cms, TruncateAnywhere},
		{DIR, MF, 0x2F00, 0x1E, LinearVariable, 32, 20, always, cms, TruncateNever},
		{CVCA, MF, 0x2F07, 0x07, Transparent, 220, 0, always, cms, TruncateNever},
		{CVCard, MF, 0x2F06, 0x06, Transparent, 222, 0, always, cms, TruncateNever},

		{PD, DFHCA, 0xD001, 0x01, Transparent, 850, 0, always, vsd, TruncateAnywhere},
		{VD, DFHCA, 0xD002, 0x02, Transparent, 1250, 0, always, vsd, TruncateAnywhere},
		{GVD, DFHCA, 0xD003, 0x03, Transparent, 600, 0, readGVD, vsd, TruncateAnywhere},
		{StatusVD, DFHCA, 0xD00C, 0x0C, Transparent, 25, 0, always, vsd, TruncateAnywhere},
		{Pruefungsnachweis, DFHCA, 0xD01C, 0x1C, Transparent, 300, 0, always, always, TruncateAnywhere},
		{Einwilligung, DFHCA, 0xD005, 0x05, LinearFixed, 69, 10, Rule{home, holder(25)}, Rule{holder(27)}, TruncateNever},
		{Verweis, DFHCA, 0xD009, 0x09, LinearFixed, 20, 10, Rule{home, holder(28)}, Rule{home, holder(28)}, TruncateNever},
		{Logging, DFHCA, 0xD006, 0x06, Cyclic, 46, 50, Rule{home, holder(33)}, nil, TruncateNever},

		{NFD, DFNFD, 0xD010, 0x10, Transparent, 12075, 0, readNFD, writeNFD, TruncateToZero},
		{StatusNFD, DFNFD, 0xD00E, 0x0E, Transparent, 25, 0, readNFD, writeNFD, TruncateToZero},
		{DPE, DFDPE, 0xD01B, 0x1B, Transparent, 1725, 0, readDPE, writeDPE, TruncateToZero},
		{StatusDPE, DFDPE, 0xD018, 0x18, Transparent, 25, 0, readDPE, writeDPE, TruncateToZero},

		{AUTR2048, DFESIGN, 0xC500, 0x01, Transparent, roomForAUT, 0, always, cms, TruncateAnywhere},
		{AUTNR2048, DFESIGN, 0xC509, 0x09, Transparent, certificate, 0, readAUTN, cms, TruncateAnywhere},
		{ENCR2048, DFESIGN, 0xC200, 0x02, Transparent, certificate, 0, always, nil, TruncateNever},
		{ENCVR2048, DFESIGN, 0xC50A, 0x0A, Transparent, certificate, 0, readENCV, cms, TruncateAnywhere},
	}
	if g == G21 {
		files = append(files, []EF{
			{AUTE256, DFESIGN, 0xC504, 0x04, Transparent, certificate, 0, always, cms, TruncateAnywhere},
			{AUTNE256, DFESIGN, 0xC50B, 0x0B, Transparent, certificate, 0, readAUTN, cms, TruncateAnywhere},
			{ENCE256, DFESIGN, 0xC205, 0x05, Transparent, certificate, 0, always, nil, TruncateNever},
			{ENCVE256, DFESIGN, 0xC50C, 0x0C, Transparent, certificate, 0, readENCV, cms, TruncateAnywhere},
		}...)
	}
	// No image has the rules of an eGK's DF.QES. Its short identifiers are the HBA's.
	files = append(files, EF{QESR2048, DFQES, 0xC000, 0x10, Transparent, certificate, 0, always, nil, TruncateNever})
	if g == G21 {
		files = append(files, EF{QESE256, DFQES, 0xC006, 0x06, Transparent, certificate, 0, always, nil, TruncateNever})
	}
	return files
}

// holder is the condition that the holder has entered PIN.CH for someone with the given rights.
func holder(bits ...int) Condition { return Condition{PIN: PINCH, Role: Flag(bits...)} }

// VSDFiles returns the three files that hold the VSD's documents. [StatusVD] guards them.
func VSDFiles() []Name { return []Name{PD, VD, GVD} }
