// Package tlv codes the BER-TLV data objects of ISO 7816.
package tlv

import (
	"slices"

	"github.com/tkpers/tkpers/internal/report"
)

// Object is one data object. Its slices point into the parsed bytes.
type Object struct {
	Tag   uint32
	Value []byte
	// Raw is the whole object, with tag and length.
	Raw []byte
}

var errTruncated = report.Errorf("a data object is cut short")

// Next reads the first object of b, and returns what follows it.
func Next(b []byte) (o Object, rest []byte, err error) {
	if len(b) < 2 {
		return o, nil, errTruncated
	}
	tag, at := uint32(b[0]), 1
	for more := b[0]&0x1F == 0x1F; more; at++ {
		if at == len(b)-1 || at == 4 {
			return o, nil, errTruncated
		}
		tag, more = tag<<8|uint32(b[at]), b[at]&0x80 != 0
	}
	length := int(b[at])
	at++
	if length >= 0x80 {
		width := length - 0x80
		if width == 0 || width > 3 || at+width > len(b) {
			return o, nil, report.Errorf("data object %02X has no valid length", tag)
		}
		length = Int(b[at : at+width])
		at += width
	}
	end := at + length
	if end > len(b) {
		return o, nil, report.Errorf("data object %02X claims %d bytes, and %d follow", tag, length, len(b)-at)
	}
	return Object{Tag: tag, Value: b[at:end:end], Raw: b[:end:end]}, b[end:], nil
}

// Split reads all of b as a sequence of objects.
func Split(b []byte) ([]Object, error) {
	var objects []Object
	for len(b) > 0 {
		o, rest, err := Next(b)
		if err != nil {
			return nil, err
		}
		objects, b = append(objects, o), rest
	}
	return objects, nil
}

// Encode returns the object whose value is the concatenated parts.
func Encode(tag uint32, parts ...[]byte) []byte {
	value := slices.Concat(parts...)
	length := bigEndian(uint32(len(value)))
	if len(value) >= 0x80 {
		length = append([]byte{0x80 | byte(len(length))}, length...)
	}
	return slices.Concat(bigEndian(tag), length, value)
}

// Int reads up to three bytes as an unsigned big-endian number.
func Int(b []byte) (n int) {
	for _, digit := range b {
		n = n<<8 | int(digit)
	}
	return n
}

// bigEndian returns n in as few bytes as it needs, and at least one.
func bigEndian(n uint32) []byte {
	b := []byte{byte(n)}
	for n >>= 8; n > 0; n >>= 8 {
		b = slices.Insert(b, 0, byte(n))
	}
	return b
}
