package virtual

import (
	"bytes"
	"slices"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// The instructions on records that only a card needs to name (gemSpec_COS 14.4).
const (
	insDeactivateRecord = 0x06
	insActivateRecord   = 0x08
	insEraseRecord      = 0x0C // DELETE RECORD in the proprietary class
	insSearchRecord     = 0xA2
	insUpdateRecord     = 0xDC
	insAppendRecord     = 0xE2
)

// P2 of a record command is a short file identifier, and then one of these modes.
const (
	modeBits   = 3
	modeMask   = 1<<modeBits - 1
	newRecord  = 0x00
	recordInP1 = 0x04
	fromP1     = 0x05
)

// openRecords is open for a structured file, and a command with one of the given modes.
func (c *Card) openRecords(cmd sm.Command, modes ...byte) (access, apdu.Status) {
	if !slices.Contains(modes, cmd.P2&modeMask) {
		return access{}, apdu.WrongParameters
	}
	return c.open(cmd, cmd.P2>>modeBits, true)
}

// openFrom is openRecords for a command whose P1 is the number of a record that exists.
func (c *Card) openFrom(cmd sm.Command, modes ...byte) (access, apdu.Status) {
	a, s := c.openRecords(cmd, modes...)
	a.number = int(cmd.P1)
	if s == apdu.OK && (a.number == 0 || a.number > len(a.Records)) {
		s = apdu.RecordNotFound
	}
	return a, s
}

// openRecord is openFrom for a command that uses that one record, which must be activated.
func (c *Card) openRecord(cmd sm.Command) (access, apdu.Status) {
	a, s := c.openFrom(cmd, recordInP1)
	if s == apdu.OK && slices.Contains(a.Inactive, a.number) {
		s = apdu.RecordDeactivated
	}
	return a, s
}

// readRecord is READ RECORD (gemSpec_COS 14.4.6).
func (c *Card) readRecord(cmd sm.Command) reply {
	a, s := c.openRecord(cmd)
	if s != apdu.OK {
		return status(s)
	}
	return a.give(cmd, a.Records[a.number-1])
}

// searchRecord is SEARCH RECORD (gemSpec_COS 14.4.7). It passes over deactivated records.
func (c *Card) searchRecord(cmd sm.Command) reply {
	const longestPattern = 255
	if len(cmd.Data) > longestPattern {
		return status(apdu.WrongLength)
	}
	a, s := c.openFrom(cmd, recordInP1)
	if s != apdu.OK {
		return status(s)
	}
	var found []byte
	for number := a.number; number <= len(a.Records); number++ {
		if bytes.Contains(a.Records[number-1], cmd.Data) && !slices.Contains(a.Inactive, number) {
			found = append(found, byte(number))
		}
	}
	if len(found) == 0 {
		return status(apdu.EndOfFileWarning)
	}
	r := success(found[:min(len(found), cmd.Ne)])
	r.secret = a.secret
	return r
}

// updateRecord is UPDATE RECORD (gemSpec_COS 14.4.8).
func (c *Card) updateRecord(cmd sm.Command) reply {
	a, s := c.openRecord(cmd)
	if s == apdu.OK {
		s = takes(*c.file, cmd.Data, a.used()-len(a.Records[a.number-1]))
	}
	if s != apdu.OK {
		return status(s)
	}
	a.Records[a.number-1] = bytes.Clone(cmd.Data)
	return c.store(a.File)
}

// appendRecord is APPEND RECORD (gemSpec_COS 14.4.2). In a cyclic file the new
// record becomes the first, and the oldest gives way to it.
func (c *Card) appendRecord(cmd sm.Command) reply {
	if cmd.P1 != 0 {
		return status(apdu.WrongParameters)
	}
	a, s := c.openRecords(cmd, newRecord)
	if s == apdu.OK {
		s = takes(*c.file, cmd.Data, a.used())
	}
	if s != apdu.OK {
		return status(s)
	}
	record, full := bytes.Clone(cmd.Data), len(a.Records) == c.file.Records
	switch {
	case c.file.Structure == layout.Cyclic:
		if full {
			a.remove(len(a.Records))
		}
		a.Records = slices.Insert(a.Records, 0, record)
		a.renumber(1, +1)
	case full:
		return status(apdu.DataTooBig)
	default:
		a.Records = append(a.Records, record)
	}
	return c.store(a.File)
}

// eraseRecord is ERASE RECORD (gemSpec_COS 14.4.5). The record keeps its length.
func (c *Card) eraseRecord(cmd sm.Command) reply {
	a, s := c.openRecord(cmd)
	if s != apdu.OK {
		return status(s)
	}
	clear(a.Records[a.number-1])
	return c.store(a.File)
}

// deleteRecord is DELETE RECORD (gemSpec_COS 14.4.4).
func (c *Card) deleteRecord(cmd sm.Command) reply {
	a, s := c.openRecord(cmd)
	if s != apdu.OK {
		return status(s)
	}
	a.remove(a.number)
	return c.store(a.File)
}

// switchRecords is ACTIVATE RECORD and DEACTIVATE RECORD (gemSpec_COS 14.4.1, 14.4.3).
func (c *Card) switchRecords(cmd sm.Command) reply {
	a, s := c.openFrom(cmd, recordInP1, fromP1)
	switch {
	case s != apdu.OK:
		return status(s)
	case c.file.Traits&layout.RecordLifeCycle == 0:
		return status(apdu.ConditionsNotSatisfied)
	}
	last := a.number
	if cmd.P2&modeMask == fromP1 {
		last = len(a.Records)
	}
	for number := a.number; number <= last; number++ {
		a.Inactive = withMember(a.Inactive, number, cmd.INS == insDeactivateRecord)
	}
	slices.Sort(a.Inactive)
	return c.store(a.File)
}

// takes says whether a file has room for a record, beside others that use so many bytes.
func takes(ef layout.EF, record []byte, used int) apdu.Status {
	switch {
	case !isRecordOf(ef, record):
		return apdu.WrongLength
	case ef.Structure == layout.LinearVariable && used+len(record) > ef.Total:
		return apdu.DataTooBig
	}
	return apdu.OK
}

func isRecordOf(ef layout.EF, record []byte) bool {
	return len(record) == ef.Size || len(record) < ef.Size && ef.Structure == layout.LinearVariable
}

// used returns the bytes of all records.
func (a *access) used() (n int) {
	for _, record := range a.Records {
		n += len(record)
	}
	return n
}

// remove drops a record. Those after it move up, and keep their life cycle.
func (a *access) remove(number int) {
	a.Records = slices.Delete(a.Records, number-1, number)
	a.Inactive = withMember(a.Inactive, number, false)
	a.renumber(number, -1)
}

// renumber notes that the records from a number on have moved.
func (a *access) renumber(from, by int) {
	for i, number := range a.Inactive {
		if number >= from {
			a.Inactive[i] += by
		}
	}
}
