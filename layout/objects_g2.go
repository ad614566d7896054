package layout

import (
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/kdf"
)

// What many rules share.
var (
	always = Rule{{}}
	cms    = Rule{{Channel: kdf.CMS}}
	vsd    = Rule{{Channel: kdf.VSD}}
	home   = Condition{PIN: MRPINHome}
)

// safe is what most files are.
const safe = Transactional | Checksummed

// generation2 states what gematik's published images of G2 and G2.1 cards hold.
func generation2(g Generation) []EF {
	files := slices.Concat(masterFiles(), healthFiles(g), medicalFiles(g), certificateFiles(g))
	onlyG2 := []Name{TTN, EinwilligungAMTS, CIAInfo}
	onlyG21 := []Name{CardAccess, AUTE256, AUTNE256, ENCE256, ENCVE256, QESE256}
	return slices.DeleteFunc(files, func(f EF) bool { return slices.Contains(pick(g, onlyG21, onlyG2), f.Name) })
}

func masterFiles() []EF {
	free, update := allow(always, OpReadBinary), allow(cms, OpUpdateBinary)
	return []EF{
		transparent(ATR, MF, 0x2F01, 0x1D, 0, safe, free, allow(always, OpWriteBinary)),
		transparent(GDO, MF, 0x2F02, 0x02, 12, Checksummed, free),
		structured(Version, MF, 0x2F10, 0x10, fixed(4, 5), safe, readRecords(always), allow(cms, OpUpdateRecord)),
		transparent(Version2, MF, 0x2F11, 0x11, 60, safe, free, update, allow(cms, OpSetLogicalEOF)),
		structured(DIR, MF, 0x2F00, 0x1E, variable(20, 32, 200), safe,
			readRecords(always), allow(cms, OpAppendRecord, OpUpdateRecord, OpDeleteRecord)),
		transparent(CVCA, MF, 0x2F07, 0x07, 220, Transactional, free, update),
		transparent(CVCard, MF, 0x2F06, 0x06, 222, Transactional, free, update),
		transparent(CardAccess, MF, 0x011C, 0x1C, 22, Checksummed, free),
	}
}

// healthFiles are those that lie in DF.HCA itself.
func healthFiles(g Generation) []EF {
	var (
		readGVD     = Rule{home, holder(29), {Role: Flag(30)}, {Channel: kdf.VSD}}
		hideRecords = allow(Rule{home, holder(24)}, OpActivateRecord, OpDeactivateRecord)
		log         = pick(g, Rule{holder(31), {Role: Flag(32)}}, Rule{{Role: Flag(32)}})
		services    = slices.Concat(cms, vsd)
	)
	return []EF{
		transparent(PD, DFHCA, 0xD001, 0x01, 850, Checksummed, document(always, vsd)),
		transparent(VD, DFHCA, 0xD002, 0x02, 1250, Checksummed, document(always, vsd)),
		transparent(GVD, DFHCA, 0xD003, 0x03, 600, Checksummed, document(readGVD, vsd)),
		transparent(StatusVD, DFHCA, 0xD00C, 0x0C, 25, safe, document(always, vsd)),
		transparent(Pruefungsnachweis, DFHCA, 0xD01C, 0x1C, 300, safe, document(always, always)),
		structured(Einwilligung, DFHCA, 0xD005, 0x05, fixed(10, 69), safe|RecordLifeCycle, hideRecords,
			readRecords(Rule{home, holder(25)}), allow(Rule{holder(27)}, OpUpdateRecord),
			allow(Rule{holder(25)}, OpEraseRecord, OpDeleteRecord)),
		structured(Verweis, DFHCA, 0xD009, 0x09, fixed(10, 20), safe|RecordLifeCycle, hideRecords,
			allow(Rule{home, holder(28)}, OpReadRecord, OpSearchRecord, OpUpdateRecord)),
		structured(Logging, DFHCA, 0xD006, 0x06, cyclic(50, 46), safe, readRecords(Rule{home, holder(33)}), allow(log, OpAppendRecord)),
		transparent(Standalone, DFHCA, 0xDA0A, 0x0A, 900, safe, document(always, always)),
		structured(TTN, DFHCA, 0xD00F, 0x0F, fixed(5, 15), safe|RecordLifeCycle, allow(cms, OpDelete),
			allow(append(Rule{home, holder(35), {Role: Flag(36)}}, services...), OpReadRecord), allow(services, OpUpdateRecord)),
	}
}

// medicalFiles are those of the folders in DF.HCA.
func medicalFiles(g Generation) []EF {
	var (
		readNFD  = orKiosk(g, Rule{{Role: Flag(18)}, with(g, MRPINNFDRead, 17)}, 17)
		writeNFD = orKiosk(g, Rule{with(g, MRPINNFD, 15)}, 15)
		readDPE  = Rule{{Role: Flag(23)}, home, pick(g, with(g, MRPINDPERead, 22), holder(33))}
		writeDPE = orKiosk(g, Rule{with(g, MRPINDPE, 20)})
		useGDD   = orKiosk(g, Rule{home, with(g, MRPINGDD, 40)})
		readOSE  = orKiosk(g, Rule{{Role: Flag(42)}, home, with(g, MRPINOSE, 41)})
		writeOSE = orKiosk(g, Rule{with(g, MRPINOSE, 43)})

		readAMTS     = orKiosk(g, Rule{with(g, MRPINAMTS, 46), with(g, PINAMTSRep, 46)}, 46)
		writeAMTS    = orKiosk(g, Rule{with(g, MRPINAMTS, 47), with(g, PINAMTSRep, 47)}, 47)
		listAMTS     = list(append(Rule{home}, readAMTS...), orKiosk(g, Rule{with(g, MRPINAMTS, 47)}, 47))
		statusOfAMTS = join(allow(readAMTS, OpReadBinary), allow(writeAMTS, OpUpdateBinary), allow(cms, OpDelete))
		planOfAMTS   = pick(g, join(statusOfAMTS, allow(writeAMTS, OpEraseBinary)), dataSet(readAMTS, writeAMTS))
	)
	return []EF{
		transparent(NFD, DFNFD, 0xD010, 0x10, 12075, 0, dataSet(readNFD, writeNFD)),
		transparent(StatusNFD, DFNFD, 0xD00E, 0x0E, 25, safe, dataSet(readNFD, writeNFD)),
		transparent(DPE, DFDPE, 0xD01B, 0x1B, 1725, Checksummed, dataSet(readDPE, writeDPE)),
		transparent(StatusDPE, DFDPE, 0xD018, 0x18, 25, safe, dataSet(readDPE, writeDPE)),
		structured(EinwilligungGDD, DFGDD, 0xD013, 0x13, variable(20, 60, 600), safe|RecordLifeCycle, list(useGDD, useGDD)),
		structured(VerweiseGDD, DFGDD, 0xD01A, 0x1A, variable(20, 60, 1200), safe|RecordLifeCycle, list(useGDD, useGDD)),
		transparent(OSE, DFOSE, 0xE001, 0x01, 7000, Checksummed, dataSet(readOSE, writeOSE)),
		transparent(StatusOSE, DFOSE, 0xE002, 0x02, 25, safe, dataSet(readOSE, writeOSE)),
		structured(EinwilligungAMTS, DFAMTS, 0xE004, 0x04, variable(3, 69, 207), safe|RecordLifeCycle, listAMTS),
		transparent(AMTS, DFAMTS, 0xE005, 0x05, pick(g, 13560, 13767), Checksummed, planOfAMTS),
		structured(VerweiseAMTS, DFAMTS, 0xE006, 0x06, variable(5, 120, 600), pick(g, safe|RecordLifeCycle, safe), listAMTS),
		transparent(StatusAMTS, DFAMTS, 0xE007, 0x07, 25, safe, statusOfAMTS),
	}
}

func certificateFiles(g Generation) []EF {
	const room = 1900
	var (
		aut   = document(always, cms)
		autn  = document(Rule{home, holder(8), {Role: Flag(9)}, {Channel: kdf.CMS}}, cms)
		encv  = document(Rule{home, holder(10), {Role: Flag(11)}, {Channel: kdf.CMS}}, cms)
		final = allow(always, OpReadBinary)
	)
	return []EF{
		// In the G2 image, this file is just as long as its certificate.
		transparent(AUTR2048, DFESIGN, 0xC500, 0x01, pick(g, 0, room), Transactional, aut),
		transparent(AUTNR2048, DFESIGN, 0xC509, 0x09, room, Transactional, autn),
		transparent(ENCR2048, DFESIGN, 0xC200, 0x02, room, Transactional, final),
		transparent(ENCVR2048, DFESIGN, 0xC50A, 0x0A, room, Transactional, encv),
		transparent(AUTE256, DFESIGN, 0xC504, 0x04, room, Transactional, aut),
		transparent(AUTNE256, DFESIGN, 0xC50B, 0x0B, room, Transactional, autn),
		transparent(ENCE256, DFESIGN, 0xC205, 0x05, room, Transactional, final),
		transparent(ENCVE256, DFESIGN, 0xC50C, 0x0C, room, Transactional, encv),
		transparent(CIAInfo, DFCIAESIGN, 0x5032, 0x12, 23, Checksummed, final),
		// No image has the rules of an eGK's DF.QES. Its short identifiers are the HBA's.
		transparent(QESR2048, DFQES, 0xC000, 0x10, room, Transactional, final),
		transparent(QESE256, DFQES, 0xC006, 0x06, room, Transactional, final),
	}
}

// pick returns what holds for a generation.
func pick[T any](g Generation, g2, g21 T) T {
	if g == G2 {
		return g2
	}
	return g21
}

// holder is the condition that the holder has entered PIN.CH for someone with the given rights.
func holder(bits ...int) Condition { return Condition{PIN: PINCH, Role: Flag(bits...)} }

// with is the condition that an application's own password has been entered for someone with a right.
func with(g Generation, pin PIN, bit int) Condition {
	return Condition{PIN: pick(g, Local|pin, pin), Role: Flag(bit)}
}

// orKiosk adds what G2.1 allows the holder at an insurer's terminal, which has b33, with further rights.
func orKiosk(g Generation, rule Rule, bits ...int) Rule {
	return pick(g, rule, append(slices.Clip(rule), holder(append(bits, 33)...)))
}

// document returns the rules of a transparent file that can be changed in every way.
func document(read, write Rule) Rules {
	return join(allow(read, OpReadBinary), allow(cms, OpDelete),
		allow(write, OpUpdateBinary, OpWriteBinary, OpEraseBinary, OpSetLogicalEOF))
}

// opEmpty stands for SET LOGICAL EOF to offset 0 until the file's short identifier is known.
const opEmpty Operation = "800E%02X00"

// dataSet is [document] for a file that can be emptied, and not otherwise shortened.
func dataSet(read, write Rule) Rules {
	rules := join(document(read, write), allow(write, opEmpty))
	delete(rules, OpSetLogicalEOF)
	return rules
}

func readRecords(rule Rule) Rules { return allow(rule, OpReadRecord, OpSearchRecord) }

// list returns the rules of a structured file whose records come and go.
func list(read, write Rule) Rules {
	return join(readRecords(read), allow(write, OpAppendRecord, OpUpdateRecord, OpEraseRecord, OpDeleteRecord))
}

func transparent(name Name, folder Folder, fid uint16, sfi byte, size int, traits Traits, rules ...Rules) EF {
	f := EF{Name: name, Folder: folder, FID: fid, SFI: sfi, Size: size, Traits: traits, Rules: join(rules...)}
	f.Read, f.Write = f.Rules[OpReadBinary], f.Rules[OpUpdateBinary]
	if rule, ok := f.Rules[opEmpty]; ok {
		delete(f.Rules, opEmpty)
		f.Rules[Operation(fmt.Sprintf(string(opEmpty), 0x80|sfi))], f.Truncate = rule, TruncateToZero
	}
	if _, ok := f.Rules[OpSetLogicalEOF]; ok {
		f.Truncate = TruncateAnywhere
	}
	return f
}

// structured completes the row that [fixed], [variable] or [cyclic] has begun.
func structured(name Name, folder Folder, fid uint16, sfi byte, f EF, traits Traits, rules ...Rules) EF {
	f.Name, f.Folder, f.FID, f.SFI, f.Traits, f.Rules = name, folder, fid, sfi, traits, join(rules...)
	f.Read, f.Write = f.Rules[OpReadRecord], f.Rules[OpUpdateRecord]
	return f
}

func fixed(records, size int) EF { return EF{Structure: LinearFixed, Records: records, Size: size} }

func cyclic(records, size int) EF { return EF{Structure: Cyclic, Records: records, Size: size} }

func variable(records, size, total int) EF {
	return EF{Structure: LinearVariable, Records: records, Size: size, Total: total}
}
