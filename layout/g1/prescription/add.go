package prescription

import (
	"bytes"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
)

// ErrNoSlot is the error of [Files.Add] when every slot has a ticket.
var ErrNoSlot error = report.Msg("the container is full: all 8 slots are taken, and defragmenting would not help").Advise("delete a prescription")

// A NoRoomError is the error of [Files.Add] when no gaps take the new blocks.
type NoRoomError struct {
	Data, Certificate int // the bytes needed; none for a certificate that is stored already
	Room              Room
	DefragmentHelps   bool // after [Files.Defragment] the same Add succeeds
}

// Tell says what is needed, and whether defragmenting would help.
func (e *NoRoomError) Tell() report.Message {
	needed := report.Msg("%d bytes", e.Data)
	if e.Certificate > 0 {
		needed = report.Msg("%d bytes and its certificate %d", e.Data, e.Certificate)
	}
	full := report.Msg("the container is full: the prescription needs %v, but %v", needed, e.Room)
	switch {
	case e.DefragmentHelps:
		return report.Msg("%v; defragmenting would help", full).Advise("defragment, then add it again")
	case e.Data+e.Certificate > capacity:
		return report.Msg("%v; defragmenting would not help: even an empty container takes only %d", full, capacity)
	case e.Data+e.Certificate <= e.Room.Free:
		return report.Msg("%v; defragmenting would not help, since blocks cannot be moved safely", full).Advise("delete a prescription")
	}
	return report.Msg("%v; defragmenting would not help", full).Advise("delete a prescription")
}

func (e *NoRoomError) Error() string { return e.Tell().String() }

// Add returns the lowest free slot and the writes that store p in it: the certificate,
// unless another prescription has the same bytes, the data, the pointer, and last the
// ticket. Until that is written, the slot is free.
func (f Files) Add(p Prescription) (slot int, writes []Write, err error) {
	record, err := p.record()
	if err != nil {
		return 0, nil, err
	}
	s, err := f.space()
	if err != nil {
		return 0, nil, err
	}
	slot = slices.Index(s[:], pointer{}) + 1
	if slot == 0 {
		return 0, nil, ErrNoSlot
	}

	var to pointer
	for _, other := range s {
		if other.used() && bytes.Equal(other.certificate.in(f.Container), p.Certificate) {
			to.certificate = other.certificate
		}
	}
	shared := to.certificate != Block{}
	lengths := []int{len(p.Certificate), len(p.Data)}
	if shared {
		lengths = lengths[1:]
	}
	blocks, ok := place(s.gaps(), lengths...)
	if !ok {
		full := &NoRoomError{Data: len(p.Data), Room: s.room()}
		if !shared {
			full.Certificate = len(p.Certificate)
		}
		_, joined := s.defragment()
		_, full.DefragmentHelps = place(joined.gaps(), lengths...)
		return 0, nil, full
	}
	if !shared {
		to.certificate, blocks = blocks[0], blocks[1:]
		writes = append(writes, updateBinary(to.certificate.Start, p.Certificate))
	}
	to.data = blocks[0]
	return slot, append(writes,
		updateBinary(to.data.Start, p.Data),
		updateBinary(pointerOffset(slot), to.bytes()),
		Write{Command: UpdateRecord, Record: slot, Data: record},
	), nil
}
