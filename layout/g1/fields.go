package g1

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/codec/latin9"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// Hex has the text form of [layout.Hex]. In a structure, an empty value stands for zeros.
type Hex []byte

// MarshalText returns upper-case digits.
func (h Hex) MarshalText() ([]byte, error) { return layout.Hex(h).MarshalText() }

// UnmarshalText reads digits in either case.
func (h *Hex) UnmarshalText(text []byte) error { return (*layout.Hex)(h).UnmarshalText(text) }

// Date is a day in the form 2008-03-18, or empty for a field of zeros.
type Date string

// DateOf returns the day of t in t's time zone.
func DateOf(t time.Time) Date { return Date(t.Format(time.DateOnly)) }

func allZero(b []byte) bool { return len(bytes.TrimLeft(b, "\x00")) == 0 }

// alpha is text in ISO 8859-15, filled up with zeros. Bytes after the first
// zero stay in the string, behind U+0000.
func alpha(name string, size int, s *string) field {
	return field{name, size, func(b []byte) error {
		text, err := latin9.Encode(*s)
		if len(text) > size {
			return report.Errorf("%q has %d characters, but there is room for %d", *s, len(text), size)
		}
		copy(b, text)
		return err
	}, func(b []byte) error {
		*s = latin9.Decode(bytes.TrimRight(b, "\x00"))
		return nil
	}}
}

func raw(name string, size int, h *Hex) field {
	return field{name, size, func(b []byte) error {
		if len(*h) != 0 && len(*h) != size {
			return report.Errorf("%d bytes, not %d", len(*h), size)
		}
		copy(b, *h)
		return nil
	}, func(b []byte) error {
		*h = nil
		if !allZero(b) {
			*h = bytes.Clone(b)
		}
		return nil
	}}
}

func number[T uint8 | uint16](name string, n *T) field {
	return field{name, binary.Size(*n), func(b []byte) error {
		_, err := binary.Encode(b, binary.BigEndian, *n)
		return err
	}, func(b []byte) error {
		_, err := binary.Decode(b, binary.BigEndian, n)
		return err
	}}
}

// digits is a number in BCD, and empty for zeros.
func digits(name string, size int, s *string) field {
	check := func() error {
		if *s != "" && (len(*s) != 2*size || strings.Trim(*s, "0123456789") != "") {
			return report.Errorf("%q is not %d decimal digits", *s, 2*size)
		}
		return nil
	}
	return field{name, size, func(b []byte) error {
		if err := check(); err != nil {
			return err
		}
		_, err := hex.Decode(b, []byte(*s))
		return err
	}, func(b []byte) error {
		*s = ""
		if !allZero(b) {
			*s = fmt.Sprintf("%X", b)
		}
		return check()
	}}
}

func version(name string, v *layout.VersionNumber) field {
	return field{name, len(v.Bytes()), func(b []byte) error {
		copy(b, v.Bytes())
		if stored, _ := layout.ParseVersion(b); stored != *v {
			return report.Errorf("%v does not fit the form XXX.YYY.ZZZZ", *v)
		}
		return nil
	}, func(b []byte) (err error) {
		*v, err = layout.ParseVersion(b)
		return err
	}}
}

// A clock is a way to store a time, as a layout of package time and as the document writes it.
type clock struct {
	layout, form string
	bcd          bool
}

var (
	bcdDay       = clock{"20060102", "YYYYMMDD", true}
	bcdMinute    = clock{"200601021504", "YYYYMMDDhhmm", true}
	alphaSeconds = clock{"20060102150405", "YYYYMMDDhhmmss", false}
)

func (c clock) size() int {
	if c.bcd {
		return len(c.layout) / 2
	}
	return len(c.layout)
}

func (c clock) put(b []byte, t time.Time) error {
	text := []byte(t.UTC().Format(c.layout))
	if _, err := time.Parse(c.layout, string(text)); err != nil {
		return report.Errorf("%v does not fit the form %s", t, c.form)
	}
	if !c.bcd {
		copy(b, text)
		return nil
	}
	_, err := hex.Decode(b, text)
	return err
}

func (c clock) get(b []byte) (time.Time, error) {
	text := string(b)
	if c.bcd {
		text = fmt.Sprintf("%X", b)
	}
	t, err := time.Parse(c.layout, text)
	if err != nil || t.IsZero() {
		return t, report.Errorf("%q is not a time of the form %s", text, c.form)
	}
	return t, nil
}

// timestamp is a time in UTC, cut to what the clock shows. The zero time is zeros.
func timestamp(name string, c clock, t *time.Time) field {
	return field{name, c.size(), func(b []byte) error {
		if t.IsZero() {
			return nil
		}
		return c.put(b, *t)
	}, func(b []byte) (err error) {
		*t = time.Time{}
		if !allZero(b) {
			*t, err = c.get(b)
		}
		return err
	}}
}

func date(name string, d *Date) field {
	return field{name, bcdDay.size(), func(b []byte) error {
		if *d == "" {
			return nil
		}
		t, err := time.Parse(time.DateOnly, string(*d))
		if err != nil || t.IsZero() {
			return report.Errorf("%q is not a date such as 2008-03-18", *d)
		}
		return bcdDay.put(b, t)
	}, func(b []byte) error {
		*d = ""
		if allZero(b) {
			return nil
		}
		t, err := bcdDay.get(b)
		*d = DateOf(t)
		return err
	}}
}

// choice is one of two characters, or empty for a zero.
func choice(name string, s *string, one, other rune) field {
	text := alpha(name, 1, s)
	check := func() error {
		if *s != "" && *s != string(one) && *s != string(other) {
			return report.Errorf(`%q is neither "%c" nor "%c"`, *s, one, other)
		}
		return nil
	}
	return field{name, text.size,
		func(b []byte) error { return cmp.Or(check(), text.put(b)) },
		func(b []byte) error { return cmp.Or(text.get(b), check()) },
	}
}
