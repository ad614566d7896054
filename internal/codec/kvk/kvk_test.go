package kvk_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/kvk"
)

// 60^0C^85^03^4A^7C^72^87^02^5D^7E^8E^01 is 87.
const (
	fields   = "\x85\x03J|r\x87\x02]~"
	checksum = "\x8E\x01\x87"
	template = "\x60\x0C" + fields + checksum
)

func TestParse(t *testing.T) {
	want := kvk.Fields{{"Vorname", "Jör"}, {"Familienname", "Üß"}}
	for data, wantRest := range map[string]string{
		template:                  "",
		template + "\xC0\x01\x20": "\xC0\x01\x20",
		"\xA2" + strings.Repeat("\x00", 29) + template: "",
		"\x60\x0E" + fields + checksum + "\x91\x00":    "\x91\x00",
	} {
		if got, rest, err := kvk.Parse([]byte(data)); err != nil || !slices.Equal(got, want) || string(rest) != wantRest {
			t.Errorf("%X: got %v, %X, %v", data, got, rest, err)
		}
	}
}

func TestParseNamesFaults(t *testing.T) {
	for data, want := range map[string]string{
		"":                                   "do not start with",
		template[:9]:                         "claims 12 bytes",
		"\x60\x09" + fields:                  "has no checksum",
		"\x60\x0C" + fields + "\x8E\x01\x86": "is 86, and its data give 87",
		"\x60\x02\x8E\x00":                   "has 0 bytes",
		"\x60\x04\x85\x00\x85\x00":           "Vorname twice",
		"\x60\x03\x85\x01\xF6":               "outside DIN 66003",
	} {
		if _, _, err := kvk.Parse([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%X: got %v, want %q", data, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(template))
	f.Add([]byte("\x60\x06\x5F\x20\x01\x22\x8E\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		got, _, _ := kvk.Parse(data)
		var back map[string]string
		text, err := json.Marshal(got)
		if err != nil || json.Unmarshal(text, &back) != nil || len(back) != len(got) {
			t.Fatalf("%v as JSON: %s, %v", got, text, err)
		}
		for _, field := range got {
			if back[field.Name] != field.Value {
				t.Errorf("%s is %q in JSON, want %q", field.Name, back[field.Name], field.Value)
			}
		}
	})
}
