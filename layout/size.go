package layout

import (
	"encoding/binary"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/tlv"
)

// StatedSize returns how many bytes a file must have by the length, the offsets
// or the data object with which it starts. Where start is too short to tell, the
// result is greater than its length. It is 0 for a file that states no end.
func StatedSize(name Name, start []byte) int {
	const lengthSize, offsetsSize, noOffset = 2, 8, 0xFFFF
	field := func(i int) int { return int(binary.BigEndian.Uint16(start[2*i:])) }
	switch name {
	case StatusVD, StatusNFD, StatusDPE:
		return statusSize
	case PD, GVD, NFD, DPE, Pruefungsnachweis:
		if len(start) < lengthSize {
			return lengthSize
		}
		return lengthSize + field(0)
	case VD:
		if len(start) < offsetsSize {
			return offsetsSize
		}
		last := field(1)
		if field(3) != noOffset {
			last = max(last, field(3))
		}
		return max(offsetsSize, last+1)
	case ATR, GDO, Version2, CVCA:
		return objectSize(start)
	}
	if slices.ContainsFunc(PrivateKeys(G21), func(k PrivateKey) bool { return k.Certificate == name }) {
		return objectSize(start)
	}
	return 0
}

// objectSize is [StatedSize] for a data object whose tag has one or two bytes.
func objectSize(start []byte) int {
	const longTag, longLength, widestLength = 0x1F, 0x80, 3
	lengthAt := 1
	if len(start) > 0 && start[0]&longTag == longTag {
		lengthAt = 2
	}
	valueAt := lengthAt + 1
	if len(start) < valueAt {
		return valueAt
	}
	first := int(start[lengthAt])
	switch width := first - longLength; {
	case width < 0:
		return valueAt + first
	case width > widestLength:
		return 0
	case len(start) < valueAt+width:
		return valueAt + width
	default:
		return valueAt + width + tlv.Int(start[valueAt:valueAt+width])
	}
}
