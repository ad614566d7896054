package prescription

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
)

// ErrNoSlot is the error of [Files.Add] when every slot has a ticket.
var ErrNoSlot = report.Errorf("the container is full: all 8 slots are taken, and defragmenting would not help: delete a prescription")

// A NoRoomError is the error of [Files.Add] when no gaps take the new blocks.
type NoRoomError struct {
	Data, Certificate int // the bytes needed; none for a certificate that is stored already
	Room              Room
	DefragmentHelps   bool // after [Files.Defragment] the same Add succeeds
}

func (e *NoRoomError) Error() string {
	needed := fmt.Sprintf("%d bytes", e.Data)
	if e.Certificate > 0 {
		needed += fmt.Sprintf(" and its certificate %d", e.Certificate)
	}
	advice := "defragmenting would not help: delete a prescription"
	switch {
	case e.DefragmentHelps:
		advice = "defragmenting would help: defragment, then add it again"
	case e.Data+e.Certificate > capacity:
		advice = fmt.Sprintf("defragmenting would not help: even an empty container takes only %d", capacity)
	case e.Data+e.Certificate <= e.Room.Free:
		advice = "defragmenting would not help, since blocks cannot be moved safely: delete a prescription"
	}
	return fmt.Sprintf("the container is full: the prescription needs %s, but %v; %s", needed, e.Room, advice)
}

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
