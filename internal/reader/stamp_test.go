package reader

import (
	"bytes"
	"strings"
	"testing"
)

// The checksum is 91^08^"24122013"^92^02^"Z1"^93^01.
const (
	status   = "\xA0\x02ab"
	date     = "\x91\x0824122013"
	approval = "\x92\x02Z1"
	checksum = "\x93\x01\xF5"
)

func TestParseStatus(t *testing.T) {
	for _, data := range []string{status + date + approval + checksum, approval + date + checksum + status} {
		got, stamp, err := parseStatus([]byte(data))
		if err != nil || string(got) != "ab" || stamp != (Stamp{"2013-12-24", "Z1"}) {
			t.Errorf("%X: got %q, %v, %v", data, got, stamp, err)
		}
	}
	for data, want := range map[string]string{
		status + date + approval + "\x93\x01\x00":         "is 00, and its data give F5",
		status + date + approval:                          "lacks data object 93",
		date + approval + checksum:                        "lacks data object A0",
		status + "\x91\x0820131224" + approval + checksum: "not of the form DDMMYYYY",
		status + status:                                   "A0 comes twice",
		"020090710144441":                                 "not in the TLV form",
	} {
		if _, _, err := parseStatus([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%X: got %v, want %q", data, err, want)
		}
	}
}

func TestParseTrailer(t *testing.T) {
	if stamp, err := parseTrailer([]byte("\xC0\x01\x20\x00")); err != nil || stamp != (Stamp{}) {
		t.Errorf("a filler: got %v, %v", stamp, err)
	}
	if stamp, err := parseTrailer([]byte(date + approval + "\x93\x01\x00")); err == nil || stamp.Approval != "Z1" {
		t.Errorf("a wrong checksum: got %v, %v", stamp, err)
	}
}

func FuzzParseStatus(f *testing.F) {
	f.Add([]byte(status + date + approval + checksum))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, stamp, err := parseStatus(data)
		if !bytes.Contains(data, file) {
			t.Errorf("%X is not from the input", file)
		}
		if again, trailerErr := parseTrailer(data); err == nil && (trailerErr != nil || again != stamp || stamp.Read == "") {
			t.Errorf("%v is sound in a status, and %v, %v behind a KVK", stamp, again, trailerErr)
		}
	})
}
