package picture

import (
	"bytes"
	"encoding/binary"
	"iter"
)

const (
	jpegMagic = "\xFF\xD8"
	pngMagic  = "\x89PNG\r\n\x1A\n"
	exifMagic = "Exif\x00\x00"
)

// JPEG's markers.
const (
	baselineFrame      = 0xC0
	progressiveFrame   = 0xC2
	huffmanTables      = 0xC4
	endOfImage         = 0xD9
	startOfScan        = 0xDA
	quantizationTables = 0xDB
	restartInterval    = 0xDD
	app0               = 0xE0
	app1               = 0xE1
	app14              = 0xEE
)

func isRestart(marker byte) bool { return 0xD0 <= marker && marker <= 0xD7 }

// segments yields the markers and contents of a JPEG file, up to its first scan.
func segments(file []byte) iter.Seq2[byte, []byte] {
	return func(yield func(byte, []byte) bool) {
		for rest := file[len(jpegMagic):]; len(rest) >= 4; {
			marker, end := rest[1], 2+int(binary.BigEndian.Uint16(rest[2:]))
			// Decoders pass over stray bytes, padding and restart markers.
			if rest[0] != 0xFF || marker == 0xFF || marker == 0 || isRestart(marker) {
				rest = rest[1:]
				continue
			}
			if marker == startOfScan || end < 4 || end > len(rest) || !yield(marker, rest[4:end]) {
				return
			}
			rest = rest[end:]
		}
	}
}

// chunks yields the types and contents of a PNG file's chunks.
func chunks(file []byte) iter.Seq2[string, []byte] {
	const frame = 12 // length, type and checksum
	return func(yield func(string, []byte) bool) {
		for rest := file[len(pngMagic):]; len(rest) >= frame; {
			n := uint64(binary.BigEndian.Uint32(rest))
			if frame+n > uint64(len(rest)) || !yield(string(rest[4:8]), rest[8:8+n]) {
				return
			}
			rest = rest[frame+n:]
		}
	}
}

// orientations has the meaning of each value of EXIF's tag.
var orientations = map[uint16]orientation{
	2: {mirrorX: true},
	3: {mirrorX: true, mirrorY: true},
	4: {mirrorY: true},
	5: {transpose: true},
	6: {transpose: true, mirrorX: true},
	7: {transpose: true, mirrorX: true, mirrorY: true},
	8: {transpose: true, mirrorY: true},
}

// exifOrientation reads the first directory of EXIF data. Damaged data means
// upright, as it does to a viewer.
func exifOrientation(exif []byte) orientation {
	const orientationTag, longType, entrySize = 0x0112, 4, 12
	exif = bytes.TrimPrefix(exif, []byte(exifMagic))
	if len(exif) < 8 {
		return orientation{}
	}
	order := binary.ByteOrder(binary.BigEndian)
	if exif[0] == 'I' {
		order = binary.LittleEndian
	}
	start := uint64(order.Uint32(exif[4:]))
	if start+2 > uint64(len(exif)) {
		return orientation{}
	}
	entries := exif[start+2:]
	for n := order.Uint16(exif[start:]); n > 0 && len(entries) >= entrySize; n, entries = n-1, entries[entrySize:] {
		switch {
		case order.Uint16(entries) != orientationTag:
		case order.Uint16(entries[2:]) == longType:
			return orientations[uint16(order.Uint32(entries[8:]))]
		default:
			return orientations[order.Uint16(entries[8:])]
		}
	}
	return orientation{}
}
