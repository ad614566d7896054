package iccsn_test

import (
	"encoding/json"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tkpers/tkpers/iccsn"
)

// The numbers are the examples of gemSpec_TK_FD 4.3.
func TestPublishedNumbers(t *testing.T) {
	for _, c := range []struct {
		text, bcd string
		issuer    iccsn.Issuer
		serial    uint64
		test      bool
	}{
		{"80276883110761400005", "\x80\x27\x68\x83\x11\x07\x61\x40\x00\x05", "88311", 761400005, true},
		{"80276881031971421010", "\x80\x27\x68\x81\x03\x19\x71\x42\x10\x10", "88103", 1971421010, true},
		{"80276001040000000001", "\x80\x27\x60\x01\x04\x00\x00\x00\x00\x01", "00104", 1, false},
	} {
		n, err := iccsn.Parse(c.text)
		if err != nil {
			t.Fatal(err)
		}
		last := n.Last8()
		if string(n[:]) != c.bcd || string(last[:]) != c.bcd[2:] {
			t.Errorf("%s is stored as % X and ends with % X", c.text, n[:], last)
		}
		if n.Issuer() != c.issuer || n.Serial() != c.serial || n.IsTest() != c.test {
			t.Errorf("%s: issuer %s, serial %d, test %t", c.text, n.Issuer(), n.Serial(), n.IsTest())
		}
	}
}

func TestWrongNumbers(t *testing.T) {
	for s, want := range map[string]string{
		"":                      "20 digits, not 0",
		"8027688311076140000":   "20 digits, not 19",
		"802768831107614000050": "20 digits, not 21",
		"8027688311076140000A":  "only digits, not 'A'",
		"8.02769E+19":           "only digits, not '.'",
		"802768831107614000٥":   "only digits",
		"80040883110761400005":  "starts with 80276, not 80040",
	} {
		if _, err := iccsn.Parse(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q): %v, want %q", s, err, want)
		}
	}
	for _, s := range []string{"", "123", "001234", "-0123"} {
		if _, err := iccsn.ParseIssuer(s); err == nil {
			t.Errorf("ParseIssuer(%q) was accepted", s)
		}
	}
	for _, s := range []string{"88123", "8127688123", "802768812x"} {
		if _, err := iccsn.ParseIIN(s); err == nil {
			t.Errorf("ParseIIN(%q) was accepted", s)
		}
	}
	if _, err := iccsn.FromBCD([]byte("\x80\x27\x68\x83\x11\x07\x61\x40\x00\x0F")); err == nil {
		t.Error("a nibble above 9 was accepted")
	}
}

func TestTheLastSerialNumber(t *testing.T) {
	if n, err := iccsn.New("88123", iccsn.MaxSerial); n.String() != "80276881239999999999" || err != nil {
		t.Errorf("got %v, %v", n, err)
	}
	if n, err := iccsn.New("88123", iccsn.MaxSerial+1); err == nil {
		t.Errorf("past the end: %v", n)
	}
}

func TestEveryFormGivesTheSameNumber(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		issuer := iccsn.Issuer(rapid.StringMatching(`[0-9]{5}`).Draw(t, "issuer"))
		serial := rapid.Uint64Max(iccsn.MaxSerial).Draw(t, "serial")
		n, err := iccsn.New(issuer, serial)
		if err != nil || n.Issuer() != issuer || n.Serial() != serial {
			t.Fatalf("got %v, %v", n, err)
		}
		if got, err := iccsn.FromBCD(n[:]); got != n || err != nil {
			t.Fatalf("from BCD: %v, %v", got, err)
		}
		text, err := json.Marshal(n)
		if string(text) != `"`+n.String()+`"` || err != nil {
			t.Fatalf("as JSON: %s, %v", text, err)
		}
		var got iccsn.ICCSN
		if err := json.Unmarshal(text, &got); got != n || err != nil {
			t.Fatalf("from JSON: %v, %v", got, err)
		}
		if got, err := iccsn.ParseIIN(n.String()[:10]); got != issuer || err != nil {
			t.Fatalf("from the IIN: %v, %v", got, err)
		}
	})
}

func TestTestIssuerKeepsTheLastThreeDigits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		digits := rapid.StringMatching(`[0-9]{5}`).Draw(t, "issuer")
		issuer, err := iccsn.ParseIssuer(digits)
		if err != nil {
			t.Fatal(err)
		}
		test := issuer.Test()
		if test.IIN() != "8027688"+digits[2:] || !test.IsTest() || issuer.IsTest() != (issuer == test) {
			t.Fatalf("%s becomes %s", issuer, test)
		}
	})
}
