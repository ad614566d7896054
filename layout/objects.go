package layout

import "slices"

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
	CardAccess        Name = "EF.CardAccess"
	Standalone        Name = "EF.Standalone"
	EinwilligungGDD   Name = "EF.EinwilligungGDD"
	VerweiseGDD       Name = "EF.VerweiseGDD"
	OSE               Name = "EF.OSE"
	StatusOSE         Name = "EF.StatusOSE"
	AMTS              Name = "EF.AMTS"
	VerweiseAMTS      Name = "EF.VerweiseAMTS"
	StatusAMTS        Name = "EF.StatusAMTS"
	EinwilligungAMTS  Name = "EF.EinwilligungAMTS" // only on a G2 card
	CIAInfo           Name = "EF.CIA_Info"         // only on a G2 card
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
	// Total is the room of all records of a linear variable file together, in bytes.
	Total  int
	Traits Traits
	// Rules are those of every operation on the contact interface. Read, Write
	// and Truncate repeat the most common ones.
	Rules Rules
}

// Traits are the flags among a file's attributes (gemSpec_COS 8.3.2).
type Traits uint8

// The traits.
const (
	// Transactional means that a write takes effect as a whole or not at all.
	Transactional Traits = 1 << iota
	// Checksummed means that the card notices damage to the content.
	Checksummed
	// RecordLifeCycle means that single records can be deactivated.
	RecordLifeCycle
)

// ContactlessRules returns the rules without contacts of a G2.1 card's file.
// They follow [Rule.Contactless], with three exceptions.
func (f EF) ContactlessRules() Rules {
	if slices.Contains([]Name{ATR, CardAccess, Version, Version2}, f.Name) {
		return f.Rules // A host needs these before PACE.
	}
	rules := f.Rules.Contactless()
	for _, op := range []Operation{OpReadBinary, OpReadRecord, OpSearchRecord} {
		// The channel that writes a file may read it, if with contacts everybody may.
		if slices.Equal(f.Rules[op], always) && len(f.Write) > 0 && f.Write[0].Channel != 0 {
			rules[op] = append(rules[op], f.Write...)
		}
	}
	if f.Name == StatusOSE { // So it is in gematik's image, unlike EF.OSE.
		rules[OpReadBinary] = slices.DeleteFunc(rules[OpReadBinary], func(c Condition) bool { return c.PIN == MRPINOSE })
	}
	return rules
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

// VSDFiles returns the three files that hold the VSD's documents. [StatusVD] guards them.
func VSDFiles() []Name { return []Name{PD, VD, GVD} }
