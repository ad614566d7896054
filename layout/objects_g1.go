package layout

// The files of gemeGK_Fach 1.6.0 that only the table of generation 1 has.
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
	always, home := Rule{{}}, Rule{{PIN: MRPINHome}}
	return []EF{
		{ATR, MF, 0x2F01, 0x1D, Transparent, 0, 0, always, nil, TruncateNever}, // Annex A has 32 bytes, the guide's card 34
		{GDO, MF, 0x2F02, 0x02, Transparent, 12, 0, always, nil, TruncateNever},
		{Version, MF, 0x2F10, 0x10, LinearFixed, 5, 4, always, nil, TruncateNever},
		{DIR, MF, 0x2F00, 0x1E, LinearVariable, 19, 10, always, nil, TruncateNever}, // Annex A gives only the product

		{PD, DFHCA, 0xD001, 0x01, Transparent, 850, 0, always, nil, TruncateNever},
		{VD, DFHCA, 0xD002, 0x02, Transparent, 1250, 0, always, nil, TruncateNever},
		{GVD, DFHCA, 0xD003, 0x03, Transparent, 450, 0, home, nil, TruncateNever},
		{StatusVD, DFHCA, 0xD00C, 0x0C, Transparent, 25, 0, always, nil, TruncateNever},
		{Einwilligung, DFHCA, 0xD005, 0x05, LinearFixed, 69, 10, home, nil, TruncateNever},
		{Verweis, DFHCA, 0xD009, 0x09, LinearFixed, 20, 10, home, nil, TruncateNever},
		{Logging, DFHCA, 0xD006, 0x06, Cyclic, 46, 50, home, nil, TruncateNever},
		{TTN, DFHCA, 0xD00F, 0x0F, LinearFixed, 15, 5, home, nil, TruncateNever},

		{Name: EVerordnungTickets, Folder: DFHCA, Structure: LinearFixed, Size: 165, Records: 8},
		{Name: EVerordnungsContainer, Folder: DFHCA, Size: 30000},
		{Name: StatusVerordnungen, Folder: DFHCA, Size: 25},
		{Name: ENotfalldaten, Folder: DFHCA, Size: 9000},
		{Name: StatusNotfalldaten, Folder: DFHCA, Size: 25},

		{AUTR2048, DFESIGN, 0xC500, 0x01, Transparent, 1900, 0, always, nil, TruncateNever},
		{AUTNR2048, DFESIGN, 0xC509, 0x09, Transparent, 1900, 0, home, nil, TruncateNever},
		{ENCR2048, DFESIGN, 0xC200, 0x02, Transparent, 1900, 0, always, nil, TruncateNever},
		{ENCVR2048, DFESIGN, 0xC50A, 0x0A, Transparent, 1900, 0, home, nil, TruncateNever},
		{QESR2048, DFQES, 0xC000, 0x10, Transparent, 1900, 0, always, nil, TruncateNever},
	}
}

// Addressable reports whether the file's identifiers are known, so that a command can reach it.
func (f EF) Addressable() bool { return f.FID != 0 }
