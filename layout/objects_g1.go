package layout

// The files of gemeGK_Fach 1.6.0 that G2.1 lacks. A G2 card still has EF.TTN.
const (
	EVerordnungTickets    Name = "EF.eVerordnungTickets"
	EVerordnungsContainer Name = "EF.eVerordnungsContainer"
	StatusVerordnungen    Name = "EF.StatusVerordnungen"
	ENotfalldaten         Name = "EF.eNotfalldaten"
	StatusNotfalldaten    Name = "EF.StatusNotfalldaten"
	TTN                   Name = "EF.TTN"
)

// generation1 has the files of gemeGK_Fach 1.6.0, in the sizes of its Annex A.
//
// The short identifiers of gemLF_Impl_eGK's Table 15 hold for G1, G1plus and G2
// alike. All other identifiers and rules are in gemSpec_eGK_P2, which tkpers
// does not follow. So a file in gematik's image of a G2 card takes them from
// there, less the roles, and the rest are not [EF.Addressable]. Nothing may be
// written.
func generation1() []EF {
	pin := Rule{home}
	return []EF{
		transparent(ATR, MF, 0x2F01, 0x1D, 0, 0, allow(always, OpReadBinary)), // Annex A has 32 bytes, the guide's card 34
		transparent(GDO, MF, 0x2F02, 0x02, 12, 0, allow(always, OpReadBinary)),
		structured(Version, MF, 0x2F10, 0x10, fixed(4, 5), 0, allow(always, OpReadRecord)),
		structured(DIR, MF, 0x2F00, 0x1E, variable(10, 19, 190), 0, allow(always, OpReadRecord)), // Annex A gives only the product

		transparent(PD, DFHCA, 0xD001, 0x01, 850, 0, allow(always, OpReadBinary)),
		transparent(VD, DFHCA, 0xD002, 0x02, 1250, 0, allow(always, OpReadBinary)),
		transparent(GVD, DFHCA, 0xD003, 0x03, 450, 0, allow(pin, OpReadBinary)),
		transparent(StatusVD, DFHCA, 0xD00C, 0x0C, 25, 0, allow(always, OpReadBinary)),
		structured(Einwilligung, DFHCA, 0xD005, 0x05, fixed(10, 69), 0, allow(pin, OpReadRecord)),
		structured(Verweis, DFHCA, 0xD009, 0x09, fixed(10, 20), 0, allow(pin, OpReadRecord)),
		structured(Logging, DFHCA, 0xD006, 0x06, cyclic(50, 46), 0, allow(pin, OpReadRecord)),
		structured(TTN, DFHCA, 0xD00F, 0x0F, fixed(5, 15), 0, allow(pin, OpReadRecord)),

		{Name: EVerordnungTickets, Folder: DFHCA, Structure: LinearFixed, Size: 165, Records: 8},
		{Name: EVerordnungsContainer, Folder: DFHCA, Size: 30000},
		{Name: StatusVerordnungen, Folder: DFHCA, Size: 25},
		{Name: ENotfalldaten, Folder: DFHCA, Size: 9000},
		{Name: StatusNotfalldaten, Folder: DFHCA, Size: 25},

		transparent(AUTR2048, DFESIGN, 0xC500, 0x01, 1900, 0, allow(always, OpReadBinary)),
		transparent(AUTNR2048, DFESIGN, 0xC509, 0x09, 1900, 0, allow(pin, OpReadBinary)),
		transparent(ENCR2048, DFESIGN, 0xC200, 0x02, 1900, 0, allow(always, OpReadBinary)),
		transparent(ENCVR2048, DFESIGN, 0xC50A, 0x0A, 1900, 0, allow(pin, OpReadBinary)),
		transparent(QESR2048, DFQES, 0xC000, 0x10, 1900, 0, allow(always, OpReadBinary)),
	}
}

// Addressable reports whether the file's identifiers are known, so that a command can reach it.
func (f EF) Addressable() bool { return f.FID != 0 }
