package prescription

import (
	"cmp"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/g1"
)

// A Block is a run of bytes in the container. End is the offset of the last one, as in EF.VD.
type Block struct {
	Start int `json:"start"`
	End   int `json:"end"`
}

// Len returns the number of bytes.
func (b Block) Len() int { return b.End - b.Start + 1 }

func blockAt(start, length int) Block { return Block{start, start + length - 1} }

func (b Block) overlaps(other Block) bool { return b.Start <= other.End && other.Start <= b.End }

func (b Block) in(container []byte) []byte { return container[b.Start : b.End+1] }

// pointer is a slot's entry at the start of the container.
type pointer struct{ data, certificate Block }

const (
	pointerSize = 8
	firstBlock  = Slots * pointerSize
	capacity    = ContainerSize - firstBlock
)

func (p pointer) used() bool { return p != pointer{} }

func pointerOffset(slot int) int { return (slot - 1) * pointerSize }

func readPointer(container []byte, slot int) pointer {
	var p g1.Pointer
	_ = p.UnmarshalBinary(container[pointerOffset(slot):][:pointerSize]) // any eight bytes are a pointer
	return pointer{
		data:        Block{int(p.PrescriptionStart), int(p.PrescriptionEnd)},
		certificate: Block{int(p.CertificateStart), int(p.CertificateEnd)},
	}
}

func (p pointer) bytes() []byte {
	b, _ := g1.Pointer{ // numbers always encode
		PrescriptionStart: uint16(p.data.Start), PrescriptionEnd: uint16(p.data.End),
		CertificateStart: uint16(p.certificate.Start), CertificateEnd: uint16(p.certificate.End),
	}.MarshalBinary()
	return b
}

// space holds the pointers of the slots, that of slot 1 first. A slot without a ticket has the
// zero pointer.
type space [Slots]pointer

// blocks returns each block in use once, the lowest first.
func (s space) blocks() (blocks []Block) {
	for _, p := range s {
		if p.used() {
			blocks = append(blocks, p.data, p.certificate)
		}
	}
	slices.SortFunc(blocks, func(a, b Block) int { return cmp.Compare(a.Start, b.Start) })
	return slices.Compact(blocks)
}

// gaps returns the free runs, the lowest first.
func (s space) gaps() (gaps []Block) {
	next := firstBlock
	for _, b := range append(s.blocks(), Block{Start: ContainerSize}) {
		if b.Start > next {
			gaps = append(gaps, Block{next, b.Start - 1})
		}
		next = b.End + 1
	}
	return gaps
}

// Room is the container's free space in bytes.
type Room struct {
	Free    int // in all
	Largest int // in one piece
}

func (r Room) String() string { return r.Tell().String() }

// Tell returns the room as a message.
func (r Room) Tell() report.Message {
	return report.Msg("%d bytes are free, at most %d in one piece", r.Free, r.Largest)
}

func (s space) room() (r Room) {
	for _, gap := range s.gaps() {
		r.Free += gap.Len()
		r.Largest = max(r.Largest, gap.Len())
	}
	return r
}

// place returns the lowest free blocks of the lengths, trying every choice of gaps.
func place(gaps []Block, lengths ...int) (blocks []Block, ok bool) {
	if len(lengths) == 0 {
		return nil, true
	}
	for i, gap := range gaps {
		if gap.Len() < lengths[0] {
			continue
		}
		left := slices.Clone(gaps)
		left[i].Start += lengths[0]
		if others, ok := place(left, lengths[1:]...); ok {
			return append([]Block{blockAt(gap.Start, lengths[0])}, others...), true
		}
	}
	return nil, false
}
