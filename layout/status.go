package layout

import (
	"bytes"
	"fmt"
	"time"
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

// ParseStatus reads a status file. Its errors name the offset.
func ParseStatus(data []byte) (s Status, err error) {
	if len(data) != statusSize {
		return s, fmt.Errorf("a status file has %d bytes, not %d", statusSize, len(data))
	}
	const schemaAt = 1 + len(statusTime)
	stamp := data[1:schemaAt]
	unused := len(bytes.Trim(stamp, "\x00")) == 0
	s.Open = data[0] == StatusOpen
	if !s.Open && data[0] != StatusClosed && (data[0] != 0 || !unused) {
		return s, fmt.Errorf("offset 0: the status byte is %02X, not '0' or '1'", data[0])
	}
	if !unused || data[0] == StatusClosed {
		if s.Time, err = time.Parse(statusTime, string(stamp)); err != nil {
			return s, fmt.Errorf("offset 1: %q is no time of the form YYYYMMDDhhmmss", stamp)
		}
	}
	for i, version := range []*VersionNumber{&s.Schema, &s.Storage} {
		at := schemaAt + i*versionSize
		if *version, err = ParseVersion(data[at : at+versionSize]); err != nil {
			return s, fmt.Errorf("offset %d: %w", at, err)
		}
	}
	return s, nil
}
