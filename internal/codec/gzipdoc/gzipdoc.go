// Package gzipdoc packs and unpacks the gzip members in which a card stores
// its XML documents.
package gzipdoc

import (
	"bytes"
	"encoding/binary"
	"io"
	"sync"
	"time"

	"github.com/klauspost/compress/gzip"

	"github.com/tkpers/tkpers/internal/report"
)

// UnpackLimit is the size of the largest document. The largest file, EF.NFD,
// holds about a tenth of it when it is full of ordinary XML.
const UnpackLimit = 1 << 20

// LengthSize is the size of the big-endian length before the gzip member in
// EF.PD, EF.GVD, EF.NFD and EF.DPE. The length does not count itself.
const LengthSize = 2

// ErrEmpty means that a file states the length 0.
var ErrEmpty = report.Errorf("the file holds no document")

// A compressor takes far longer to make than to use on one document.
type compressor struct {
	zip *gzip.Writer
	out bytes.Buffer
}

var quick, thorough = compressors(gzip.DefaultCompression), compressors(gzip.BestCompression)

func compressors(level int) *sync.Pool {
	return &sync.Pool{New: func() any {
		zip, _ := gzip.NewWriterLevel(nil, level) // fails only for an unknown level
		return &compressor{zip: zip}
	}}
}

// appendMember appends doc as one gzip member, which is the same for the same
// input. It compresses harder if the result would be longer than room; the
// caller checks whether that was enough.
func appendMember(dst, doc []byte, room int) []byte {
	if out := compress(quick, dst, doc); len(out) <= room {
		return out
	}
	return compress(thorough, dst, doc)
}

func compress(pool *sync.Pool, dst, doc []byte) []byte {
	c := pool.Get().(*compressor)
	defer pool.Put(c)
	c.out.Reset()
	c.zip.Reset(&c.out)
	c.zip.ModTime = time.Unix(0, 0) // RFC 1952: no time stamp
	_, _ = c.zip.Write(doc)         // a bytes.Buffer takes everything
	_ = c.zip.Close()
	return append(dst, c.out.Bytes()...)
}

// Bound returns a size that the member of a document of n bytes, below 32 KiB,
// does not exceed: gzip's header and trailer, a stored block and a final one.
func Bound(n int) int { return 10 + 5 + n + 5 + 8 }

// Pack returns the length and the member. The caller checks the result against
// room, which must be below 64 KiB.
func Pack(doc []byte, room int) []byte {
	return withLength(appendMember(make([]byte, LengthSize), doc, room))
}

func withLength(file []byte) []byte {
	binary.BigEndian.PutUint16(file, uint16(len(file)-LengthSize))
	return file
}

// Unpack reads what Pack wrote, and ignores whatever follows the stated length. If that length
// runs past the end of the file but the member is complete, Unpack returns the document
// together with the error.
func Unpack(file []byte) ([]byte, error) {
	if len(file) < LengthSize {
		return nil, report.Errorf("offset %d: the file ends before its %d bytes of length", len(file), LengthSize)
	}
	length := int(binary.BigEndian.Uint16(file))
	if length == 0 {
		return nil, report.Errorf("offset 0: the length is 0: %w", ErrEmpty)
	}
	if rest := len(file) - LengthSize; length > rest {
		doc, _ := Member(file, LengthSize, len(file)) // the length is the first fault
		return doc, report.Errorf("offset 0: the length is %d, but only %d bytes follow", length, rest)
	}
	return Member(file, LengthSize, LengthSize+length)
}

var decompressors = sync.Pool{New: func() any { return new(gzip.Reader) }}

// Member unpacks the gzip member at the start of file[start:end].
func Member(file []byte, start, end int) ([]byte, error) {
	zip := decompressors.Get().(*gzip.Reader)
	defer decompressors.Put(zip)
	if err := zip.Reset(bytes.NewReader(file[start:end])); err != nil {
		return nil, report.Errorf("offset %d: no gzip data: %w", start, err)
	}
	zip.Multistream(false)
	doc, err := io.ReadAll(io.LimitReader(zip, UnpackLimit+1))
	if err != nil {
		return nil, report.Errorf("offset %d: the gzip data are damaged: %w", start, err)
	}
	if len(doc) > UnpackLimit {
		return nil, report.Errorf("offset %d: the gzip data unpack to more than %d bytes", start, UnpackLimit)
	}
	return doc, nil
}
