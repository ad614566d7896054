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

// Password is the row of PIN.CH, or of a password that shares its value and its
// retry counter but is verified on its own.
type Password struct {
	Name   string
	Ref    PIN
	Folder Folder
	// Optional says that the holder may switch it on and off. It is delivered off.
	Optional bool
}

// Passwords returns those that the rules of a generation's [Files] name.
func Passwords(g Generation) []Password {
	list := []Password{{"PIN.CH", PINCH, MF, false}, {"MRPIN.home", MRPINHome, MF, false}}
	if g.Old() {
		return list
	}
	if g == G2 {
		return append(list,
			Password{"MRPIN.NFD", Local | MRPINNFD, DFNFD, true},
			Password{"MRPIN.NFD_READ", Local | MRPINNFDRead, DFNFD, false},
			Password{"MRPIN.DPE", Local | MRPINDPE, DFDPE, true},
			Password{"MRPIN.DPE_READ", Local | MRPINDPERead, DFDPE, false})
	}
	return append(list,
		Password{"MRPIN.NFD", MRPINNFD, MF, true},
		Password{"MRPIN.NFD_READ", MRPINNFDRead, MF, false},
		Password{"MRPIN.DPE", MRPINDPE, MF, true})
}
