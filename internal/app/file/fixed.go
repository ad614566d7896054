package file

import (
	"bytes"
	"encoding"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/g1"
)

// A block codes a fixed number of bytes: a record, or all of a small file.
type block[T any] struct {
	parse func([]byte) (T, error)
	// build may return no bytes for a block of zeros.
	build  func(T) ([]byte, error)
	sample T
}

// fixed returns the block for a structure of package g1.
func fixed[T encoding.BinaryMarshaler, P interface {
	*T
	encoding.BinaryUnmarshaler
}](sample T) block[T] {
	return block[T]{sample: sample, build: T.MarshalBinary, parse: func(data []byte) (value T, err error) {
		err = P(&value).UnmarshalBinary(data)
		return value, err
	}}
}

// timed refuses a time that is finer than the file stores.
func (b block[T]) timed(unit time.Duration, timeOf func(T) time.Time) block[T] {
	build := b.build
	b.build = func(value T) ([]byte, error) {
		t := timeOf(value)
		if cut := t.Truncate(unit); !cut.Equal(t) {
			return nil, report.Msg("time: %s is finer than the file stores", t.Format(time.RFC3339Nano)).Advise("write %s", cut.Format(time.RFC3339))
		}
		return build(value)
	}
	return b
}

// whole codes a file that is one block.
func whole[T any](b block[T]) typed[T] {
	return typed[T]{
		sample: b.sample,
		parse: func(f cardFile, data []byte) (value T, err error) {
			if err := f.checkFull(data); err != nil {
				return value, err
			}
			return b.parse(data)
		},
		build: func(_ cardFile, value T) ([]byte, error) { return b.build(value) },
	}
}

// records codes a file of equal records. Those that the JSON leaves out at the end are unused.
func records[T any](b block[T]) typed[[]T] {
	return typed[[]T]{
		sample: []T{b.sample},
		parse: func(f cardFile, data []byte) ([]T, error) {
			if err := f.checkFull(data); err != nil {
				return nil, err
			}
			return b.parseAll(data, f.Size)
		},
		build: func(f cardFile, values []T) ([]byte, error) { return b.buildAll(values, f.Size, f.Records) },
	}
}

func (b block[T]) parseAll(data []byte, size int) (values []T, err error) {
	for record := range slices.Chunk(data, size) {
		value, err := b.parse(record)
		if err != nil {
			return nil, report.Errorf("record %d: %w", len(values)+1, err)
		}
		values = append(values, value)
	}
	return values, nil
}

func (b block[T]) buildAll(values []T, size, count int) ([]byte, error) {
	if len(values) > count {
		return nil, report.Errorf("%d records, but there is room for %d", len(values), count)
	}
	data := make([]byte, size*count)
	for i, value := range values {
		record, err := b.build(value)
		if err == nil && len(record) != 0 && len(record) != size {
			err = report.Errorf("%d bytes, not %d", len(record), size)
		}
		if err != nil {
			return nil, report.Errorf("record %d: %w", i+1, err)
		}
		copy(data[i*size:], record)
	}
	return data, nil
}

// rawRecord is a record whose layout tkpers does not know.
type rawRecord struct {
	Raw layout.Hex `json:"raw,omitempty"`
}

func opaque() block[rawRecord] {
	return block[rawRecord]{
		parse: func(data []byte) (rawRecord, error) {
			if len(trimZeros(data)) == 0 {
				return rawRecord{}, nil
			}
			return rawRecord{data}, nil
		},
		build: func(r rawRecord) ([]byte, error) { return r.Raw, nil },
	}
}

func trimZeros(data []byte) []byte { return bytes.TrimRight(data, "\x00") }

// versions codes EF.Version as strings such as 3.0.3. Its last record is reserved
// and has no type, so it stands in hexadecimal where it is not a version.
func versions(sample layout.File) coding {
	b := block[string]{
		parse: func(data []byte) (string, error) {
			if v, err := layout.ParseVersion(data); err == nil {
				return v.String(), nil
			}
			return fmt.Sprintf("%X", data), nil
		},
		build: func(text string) ([]byte, error) {
			if data, err := hex.DecodeString(text); err == nil && strings.ContainsAny(text, "ABCDEFabcdef") {
				return data, nil
			}
			var v layout.VersionNumber
			err := v.UnmarshalText([]byte(text))
			return v.Bytes(), err
		},
	}
	c := records(b)
	c.sample, _ = b.parseAll(bytes.Join(sample.Records, nil), len(sample.Records[0]))
	build := c.build
	c.build = func(f cardFile, texts []string) ([]byte, error) {
		for i, text := range texts[:min(len(texts), f.Records-1)] {
			if err := new(layout.VersionNumber).UnmarshalText([]byte(text)); err != nil {
				return nil, report.Errorf("record %d: %w", i+1, err)
			}
		}
		return build(f, texts)
	}
	return c
}

// status codes a status file of generation 2.
func status(sample layout.Status) coding {
	b := block[layout.Status]{sample: sample, parse: layout.ParseStatus, build: func(s layout.Status) ([]byte, error) {
		data := s.Bytes()
		if _, err := layout.ParseStatus(data); err != nil {
			return nil, report.Errorf("time: the year %d does not fit four digits", s.Time.UTC().Year())
		}
		return data, nil
	}}
	return whole(b.timed(time.Second, func(s layout.Status) time.Time { return s.Time }))
}

// prescriptions is EF.eVerordnungsContainer.
type prescriptions struct {
	Pointers []g1.Pointer `json:"pointers"`
	// Data follow the pointers, and are followed by zeros.
	Data layout.Hex `json:"data"`
}

func prescriptionsCoding() coding {
	pointer := fixed(g1.Pointer{PrescriptionStart: 64, PrescriptionEnd: 65, CertificateStart: 66, CertificateEnd: 67})
	one, _ := pointer.build(pointer.sample)
	tickets, _ := layout.Lookup(layout.G1, layout.EVerordnungTickets)
	dataAt := len(one) * tickets.Records
	return typed[prescriptions]{
		sample: prescriptions{[]g1.Pointer{pointer.sample}, layout.Hex{1, 2, 3, 4}},
		parse: func(f cardFile, data []byte) (prescriptions, error) {
			if err := f.checkFull(data); err != nil {
				return prescriptions{}, err
			}
			pointers, err := pointer.parseAll(data[:dataAt], len(one))
			return prescriptions{pointers, trimZeros(data[dataAt:])}, err
		},
		build: func(f cardFile, p prescriptions) ([]byte, error) {
			data, err := pointer.buildAll(p.Pointers, len(one), tickets.Records)
			if err != nil {
				return nil, report.Errorf("pointers: %w", err)
			}
			return padded{}.fill(f, append(data, p.Data...))
		},
	}
}
