package virtual

import (
	"slices"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

const insWriteBinary = 0xD0

// access is a granted access to the current file.
type access struct {
	layout.File
	// room and offset are those of a transparent file.
	room, offset int
	// number is that of the record which the command names.
	number int
	// secret says that what is read must leave enciphered.
	secret bool
}

// open finds a command's file, which must be structured or not, and evaluates its rule.
// A file found by its sfi stays selected even if the rule refuses.
func (c *Card) open(cmd sm.Command, sfi byte, structured bool) (access, apdu.Status) {
	if sfi != 0 {
		if s := c.selectEF(func(ef layout.EF) bool { return ef.SFI == sfi }); s != apdu.OK {
			return access{}, s
		}
	}
	if c.file == nil {
		return access{}, apdu.NoCurrentEF
	}
	if structured == (c.file.Structure == layout.Transparent) {
		return access{}, apdu.WrongFileType
	}
	granted, secret := c.fileGrants(cmd)
	if !granted {
		return access{}, apdu.SecurityStatusNotSatisfied
	}
	return access{File: c.content.Files[c.file.Name], secret: secret}, apdu.OK
}

// openBinary is open for a transparent file, at an offset within its room.
func (c *Card) openBinary(cmd sm.Command) (access, apdu.Status) {
	sfi, offset := cmd.Position()
	if cmd.P1&0x80 != 0 && (sfi == 0 || cmd.P1 != 0x80|sfi) {
		return access{}, apdu.WrongParameters
	}
	a, s := c.open(cmd, sfi, false)
	if s != apdu.OK {
		return access{}, s
	}
	a.room, a.offset = room(*c.file, a.File), offset
	if offset >= a.room {
		return access{}, apdu.OffsetTooBig
	}
	return a, apdu.OK
}

// store replaces the content of the current file.
func (c *Card) store(file layout.File) reply {
	c.content.Files[c.file.Name], c.unsaved = file, true
	return status(apdu.OK)
}

// give answers a read, and warns if a stated length exceeds what there is.
func (a *access) give(cmd sm.Command, data []byte) reply {
	r := success(data[:min(len(data), cmd.Ne)])
	if cmd.Ne > len(data) && !cmd.Wildcard() {
		r.Status = apdu.EndOfFileWarning
	}
	r.secret = a.secret
	return r
}

// readBinary is READ BINARY (gemSpec_COS 14.3.2).
func (c *Card) readBinary(cmd sm.Command) reply {
	a, s := c.openBinary(cmd)
	switch {
	case s != apdu.OK:
		return status(s)
	case a.offset >= len(a.Data):
		return status(apdu.OffsetTooBig)
	}
	return a.give(cmd, a.Data[a.offset:])
}

// exceedsBuffer reports whether a plain answer is too long to be given. A card
// before G2 gives a whole file to a read with the extended wildcard, on which
// software for those cards relies, unless its EF.ATR states unusual buffers.
func (c *Card) exceedsBuffer(cmd sm.Command, r reply) bool {
	g := c.content.Generation
	whole := g.Old() && c.buffers == layout.DefaultBuffers(g) && cmd.INS == apdu.InsReadBinary && cmd.Wildcard()
	return len(r.Bytes()) > c.buffers.Response && !whole
}

// updateBinary is UPDATE BINARY (gemSpec_COS 14.3.5). It never shortens a file,
// and fills a gap after the logical end with zeros.
func (c *Card) updateBinary(cmd sm.Command) reply {
	a, s := c.openBinary(cmd)
	end := a.offset + len(cmd.Data)
	switch {
	case s != apdu.OK:
		return status(s)
	case end > a.room:
		return status(apdu.DataTooBig)
	}
	data := make([]byte, max(end, len(a.Data)))
	copy(data, a.Data)
	copy(data[a.offset:], cmd.Data)
	return c.store(layout.File{Data: data})
}

// writeBinary is WRITE BINARY (gemSpec_COS 14.3.6), which appends at the logical end.
func (c *Card) writeBinary(cmd sm.Command) reply {
	if _, offset := cmd.Position(); offset != 0 {
		return status(apdu.WrongParameters)
	}
	a, s := c.openBinary(cmd)
	switch {
	case s != apdu.OK:
		return status(s)
	case len(a.Data)+len(cmd.Data) > a.room:
		return status(apdu.DataTooBig)
	}
	return c.store(layout.File{Data: slices.Concat(a.Data, cmd.Data)})
}

// eraseBinary is ERASE BINARY (gemSpec_COS 14.3.1). The logical end stays.
func (c *Card) eraseBinary(cmd sm.Command) reply {
	a, s := c.openBinary(cmd)
	if s != apdu.OK {
		return status(s)
	}
	clear(a.Data[min(a.offset, len(a.Data)):])
	return c.store(layout.File{Data: a.Data})
}

// setLogicalEOF is SET LOGICAL EOF (gemSpec_COS 14.3.4). It never lengthens a file.
func (c *Card) setLogicalEOF(cmd sm.Command) reply {
	a, s := c.openBinary(cmd)
	if s != apdu.OK {
		return status(s)
	}
	return c.store(layout.File{Data: a.Data[:min(a.offset, len(a.Data))]})
}
