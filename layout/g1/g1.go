// Package g1 codes the fixed structures of a generation 1 card
// (gemeGK_Fach 1.6.0). The codings lose nothing: whatever UnmarshalBinary
// accepts, MarshalBinary gives back byte for byte.
//
// The zero value of a record is the unused record, which holds only zeros.
// [Initial] gives each file's content on a new card.
package g1

import "github.com/tkpers/tkpers/internal/report"

// A field is one row of a table in the document, bound to a variable.
type field struct {
	name string
	size int
	// put is given size bytes of zeros, and get size bytes of data.
	put, get func(b []byte) error
}

// A structure is a sequence of fields.
type structure []field

func (s structure) size() (n int) {
	for _, f := range s {
		n += f.size
	}
	return n
}

func (s structure) marshal() ([]byte, error) {
	data := make([]byte, s.size())
	rest := data
	for _, f := range s {
		if err := f.put(rest[:f.size]); err != nil {
			return nil, report.Errorf("%s: %w", f.name, err)
		}
		rest = rest[f.size:]
	}
	return data, nil
}

func (s structure) unmarshal(data []byte) error {
	if len(data) != s.size() {
		return report.Errorf("the length is %d bytes, not %d", len(data), s.size())
	}
	at := 0
	for _, f := range s {
		if err := f.get(data[at : at+f.size]); err != nil {
			return report.Errorf("offset %d, %s: %w", at, f.name, err)
		}
		at += f.size
	}
	return nil
}
