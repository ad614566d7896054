package picture

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/jpeg"
)

// ready returns a JPEG without its metadata, if it needs no other change to fill
// the frame. It is then neither scaled nor compressed again.
func (h header) ready(file []byte, frame Size) (data []byte, ok bool) {
	p := covering(h.size, frame)
	spare, most := h.size.Sub(pixels(frame, p.dpi)), pixels(frame, photoDPI)
	if !h.ycbcr || h.orientation != (orientation{}) || p.dpi > nearly*photoDPI || max(spare.X, spare.Y) > 1 {
		return nil, false
	}
	// Allow one byte for each printed pixel, which bounds the memory of a PDF.
	data, ok = bareBaseline(file)
	if !ok || len(data) > most.X*most.Y {
		return nil, false
	}
	img, err := jpeg.Decode(bytes.NewReader(data))
	_, ok = img.(*image.YCbCr) // the metadata may have had a say in that
	return data, ok && err == nil
}

// bareBaseline returns the tables and the scan of a JPEG, if it is baseline and
// has a single scan. It returns file itself if that holds nothing else.
func bareBaseline(file []byte) (bare []byte, ok bool) {
	head, rest := []byte(jpegMagic), file[len(jpegMagic):]
	for marker, data := range segments(file) {
		switch {
		case rest[0] != 0xFF || rest[1] != marker:
			return nil, false
		case marker == baselineFrame, marker == huffmanTables, marker == quantizationTables, marker == restartInterval:
			head = append(head, rest[:4+len(data)]...)
		case marker < app0:
			return nil, false
		}
		rest = rest[4+len(data):]
	}
	if len(rest) < 4 || rest[0] != 0xFF || rest[1] != startOfScan {
		return nil, false
	}
	for end := 2 + int(binary.BigEndian.Uint16(rest[2:])); end+1 < len(rest); end++ {
		switch next := rest[end+1]; {
		case rest[end] != 0xFF || next == 0 || isRestart(next):
		case next != endOfImage:
			return nil, false
		case len(head)+end+2 == len(file):
			return file, true
		default:
			return append(head, rest[:end+2]...), true
		}
	}
	return nil, false
}
