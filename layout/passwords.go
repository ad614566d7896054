package layout

// The passwords of the applications in DF.HCA. A G2.1 card has them in the MF, and
// lacks MRPINDPERead. A G2 card has them in their folders, so that they take [Local].
const (
	MRPINNFD     PIN = 0x03
	MRPINDPE     PIN = 0x04
	MRPINGDD     PIN = 0x05
	MRPINNFDRead PIN = 0x07
	MRPINDPERead PIN = 0x08
	MRPINOSE     PIN = 0x09
	MRPINAMTS    PIN = 0x0C
	PINAMTSRep   PIN = 0x0D
)

// Local marks the reference of a password that lies below the MF.
const Local PIN = 0x80

// Password is the row of a password. PIN.CH and PIN.AMTS_REP each have a value and
// a retry counter. All others share those of PIN.CH, but are verified on their own.
type Password struct {
	Name   string
	Ref    PIN
	Folder Folder
	// Optional says that it is delivered switched off. The holder may switch it on.
	Optional bool
	// Switchable says that the holder may switch it on and off.
	Switchable bool
	// WhileDeactivated says that its rules hold in a deactivated folder too.
	WhileDeactivated bool
	// SetUnder is the password with which the holder gives PIN.AMTS_REP to a
	// representative. It is zero for all others.
	SetUnder PIN
}

// Passwords returns all that a card of a generation has, apart from PIN.QES.
func Passwords(g Generation) []Password {
	list := []Password{{Name: "PIN.CH", Ref: PINCH}, {Name: "MRPIN.home", Ref: MRPINHome}}
	if g.Old() {
		return list
	}
	for _, p := range applicationPasswords {
		switch {
		case g == G2:
			p.Ref |= Local
		case p.Ref == MRPINDPERead:
			continue
		default:
			p = p.inG21()
		}
		list = append(list, p)
	}
	return list
}

// inG21 returns what became of a password of G2.
func (p Password) inG21() Password {
	p.Folder, p.WhileDeactivated = MF, false
	p.Switchable = p.Switchable || p.Ref == MRPINAMTS
	if p.SetUnder != 0 {
		p.SetUnder = PINCH
	}
	return p
}

// applicationPasswords have the folders and the rules of G2.
var applicationPasswords = []Password{
	{Name: "MRPIN.NFD", Ref: MRPINNFD, Folder: DFNFD, Optional: true, Switchable: true, WhileDeactivated: true},
	{Name: "MRPIN.NFD_READ", Ref: MRPINNFDRead, Folder: DFNFD},
	{Name: "MRPIN.DPE", Ref: MRPINDPE, Folder: DFDPE, Optional: true, Switchable: true, WhileDeactivated: true},
	{Name: "MRPIN.DPE_READ", Ref: MRPINDPERead, Folder: DFDPE},
	{Name: "MRPIN.GDD", Ref: MRPINGDD, Folder: DFGDD, Switchable: true, WhileDeactivated: true},
	{Name: "MRPIN.OSE", Ref: MRPINOSE, Folder: DFOSE, WhileDeactivated: true},
	{Name: "MRPIN.AMTS", Ref: MRPINAMTS, Folder: DFAMTS, WhileDeactivated: true},
	{Name: "PIN.AMTS_REP", Ref: PINAMTSRep, Folder: DFAMTS, SetUnder: Local | MRPINAMTS},
}

// ID returns the identifier, which is the same in every generation: Ref without [Local].
func (p Password) ID() PIN { return p.Ref &^ Local }

// HasValue reports whether p has a value and a retry counter of its own.
func (p Password) HasValue() bool { return p.ID() == PINCH || p.ID() == PINAMTSRep }

// The operations on a password that some rule allows (gemSpec_COS 14.6).
const (
	OpVerify           Operation = "002000??"
	OpGetPINStatus     Operation = "802000??"
	OpChangePIN        Operation = "002400??" // with the old value
	OpSetPIN           Operation = "002401??" // without the old value
	OpDisablePIN       Operation = "002600??"
	OpEnablePIN        Operation = "002800??"
	OpUnblockAndSetPIN Operation = "002C00??" // with the PUK and a new value
	OpUnblockPIN       Operation = "002C01??" // with the PUK alone
	OpResetPIN         Operation = "002C02??" // with a new value alone
)

// Rules returns the password's rules on the contact interface.
func (p Password) Rules() Rules {
	rules := allow(always, OpVerify, OpGetPINStatus)
	if p.SetUnder != 0 {
		return join(rules, allow(Rule{{PIN: p.SetUnder}}, OpSetPIN, OpResetPIN))
	}
	if p.Switchable {
		rules = join(rules, allow(always, OpDisablePIN, OpEnablePIN))
	}
	return join(rules, allow(always, OpChangePIN, OpUnblockAndSetPIN, OpUnblockPIN))
}
