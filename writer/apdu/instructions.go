package apdu

// Instruction bytes (gemSpec_COS 14).
const (
	InsDeactivate          = 0x04
	InsEraseBinary         = 0x0E // with [ClaProprietary]: SET LOGICAL EOF
	InsVerify              = 0x20
	InsManageSecurity      = 0x22
	InsResetRetryCounter   = 0x2C
	InsActivate            = 0x44
	InsAuthenticate        = 0x82 // EXTERNAL and MUTUAL AUTHENTICATE
	InsGetChallenge        = 0x84
	InsGeneralAuthenticate = 0x86
	InsSelect              = 0xA4
	InsReadBinary          = 0xB0
	InsReadRecord          = 0xB2
	InsGetResponse         = 0xC0
	InsUpdateBinary        = 0xD6
)

// ClaProprietary is the class of the commands that gemSpec_COS adds to ISO 7816.
const ClaProprietary = 0x80

// ClaChained is the class of a step after which a protocol goes on.
const ClaChained = 0x10

// MaxSFIOffset is the greatest offset in a command that also selects its file.
const MaxSFIOffset = 255

// Select selects an application, and asks for no data.
func Select(aid []byte) Command { return Command{INS: InsSelect, P1: 0x04, P2: 0x0C, Data: aid} }

// ReadBinary reads ne bytes. An sfi of 0 means the current file; any other
// selects its file and allows an offset up to [MaxSFIOffset].
func ReadBinary(sfi byte, offset, ne int) Command {
	return at(Command{INS: InsReadBinary, Ne: ne}, sfi, offset)
}

// UpdateBinary writes data. See [ReadBinary] for sfi and offset.
func UpdateBinary(sfi byte, offset int, data []byte) Command {
	return at(Command{INS: InsUpdateBinary, Data: data}, sfi, offset)
}

// SetLogicalEOF cuts a file off at offset. See [ReadBinary] for sfi and offset.
func SetLogicalEOF(sfi byte, offset int) Command {
	return at(Command{CLA: ClaProprietary, INS: InsEraseBinary}, sfi, offset)
}

// ReadRecord reads a whole record. The first has number 1.
func ReadRecord(sfi byte, number int) Command {
	return Command{INS: InsReadRecord, P1: byte(number), P2: sfi<<3 | 0x04, Ne: WildcardShort}
}

// Activate unlocks the selected application.
func Activate() Command { return Command{INS: InsActivate} }

// Deactivate locks the selected application.
func Deactivate() Command { return Command{INS: InsDeactivate} }

// GetChallenge asks for n random bytes.
func GetChallenge(n int) Command { return Command{INS: InsGetChallenge, Ne: n} }

// Position returns the short file identifier, or 0, and the offset that a
// command on a transparent file addresses.
func (c Command) Position() (sfi byte, offset int) {
	if c.P1&0x80 != 0 {
		return c.P1 & 0x1F, int(c.P2)
	}
	return 0, int(c.P1)<<8 | int(c.P2)
}

func at(c Command, sfi byte, offset int) Command {
	c.P1, c.P2 = byte(offset>>8), byte(offset)
	if sfi != 0 {
		c.P1 = 0x80 | sfi
	}
	return c
}
