package layout

import (
	"bytes"
	"cmp"
	"time"

	"github.com/tkpers/tkpers/internal/report"
)

// The first byte of a status file.
const (
	StatusClosed = '0' // the data are consistent
	StatusOpen   = '1' // a write has begun and not ended
)

const (
	statusTime = "20060102150405"
	statusSize = 1 + len(statusTime) + 2*versionSize
)

// Status is the content of EF.StatusVD, EF.StatusNFD or EF.StatusDPE. The zero
// Status is that of a file never used, which holds only zeros.
type Status struct {
	Open bool `json:"open"`
	// Time is that of the last write, to the second.
	Time time.Time `json:"time,omitzero"`
	// Schema is the version of the XML schema. NFD and DPE leave it zero.
	Schema VersionNumber `json:"schema"`
	// Storage is the version of the files' structure.
	Storage VersionNumber `json:"storage"`
}

// Bytes returns the file's content, with the time in UTC.
func (s Status) Bytes() []byte {
	b := make([]byte, 1+len(statusTime), statusSize)
	if !s.Time.IsZero() {
		b = s.Time.UTC().AppendFormat(append(b[:0], StatusClosed), statusTime)
	}
	if s.Open {
		b[0] = StatusOpen
	}
	return append(append(b, s.Schema.Bytes()...), s.Storage.Bytes()...)
}

// ParseStatus reads a status file, which zeros may follow. With an error, which
// names the offset of the first fault, it still returns the other fields.
func ParseStatus(data []byte) (s Status, err error) {
	s.Open = len(data) > 0 && data[0] == StatusOpen
	if len(data) < statusSize || !allZero(data[statusSize:]) {
		err = report.Errorf("offset %d: a status file has %d bytes, not %d", min(len(data), statusSize), statusSize, len(data))
	}
	if len(data) < statusSize {
		return s, err
	}
	const schemaAt = 1 + len(statusTime)
	const storageAt = schemaAt + versionSize
	var badByte, badTime, badSchema, badStorage error
	if !s.Open && data[0] != StatusClosed && !allZero(data[:schemaAt]) {
		badByte = report.Errorf("offset 0: the status byte is %02X, not '0' or '1'", data[0])
	}
	if stamp := data[1:schemaAt]; !allZero(stamp) || data[0] == StatusClosed {
		s.Time, _ = time.Parse(statusTime, string(stamp))
		if s.Time.IsZero() {
			badTime = report.Errorf("offset 1: %q is not a time of the form YYYYMMDDhhmmss", stamp)
		}
	}
	s.Schema, badSchema = versionAt(data, schemaAt)
	s.Storage, badStorage = versionAt(data, storageAt)
	return s, cmp.Or(badByte, badTime, badSchema, badStorage, err)
}

func versionAt(data []byte, at int) (VersionNumber, error) {
	v, err := ParseVersion(data[at : at+versionSize])
	if err != nil {
		return v, report.Errorf("offset %d: %w", at, err)
	}
	return v, nil
}

func allZero(b []byte) bool { return len(bytes.TrimLeft(b, "\x00")) == 0 }
