// Package file works on single card files, away from any card.
//
// [List] names the files, [Encode] turns JSON into the bytes of one, and
// [Decode] turns the bytes into JSON. [AddPrescription] and its relatives keep
// prescriptions in the two files that a generation 1 card has for them.
package file

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"time"

	"github.com/tkpers/tkpers/internal/codec/textfile"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout"
)

// The advice that a front end may put into its own words.
const (
	SeeNames   = "the list of files shows the names"
	SeeExample = "the list of files shows an example"
)

// EncodeOptions say which file to encode, and from what.
type EncodeOptions struct {
	// Name may be in any letter case, and with or without "EF.".
	Name string
	// Generation chooses the layout. The zero value is the layout that [List]
	// shows, or that of G1 for an initial value.
	Generation layout.Generation
	// Input is the JSON, in UTF-8 or UTF-16.
	Input io.Reader
	// Initial asks for the file's value on a new card of generation 1. Input is not read.
	Initial bool
	// Time is when that card is made. The zero value is now.
	Time time.Time
}

// Check refuses options that do not go together, and a file that the card does not have.
func (o EncodeOptions) Check() error {
	f, err := o.file()
	switch {
	case !o.Initial && !o.Time.IsZero():
		return report.Usagef("%v goes with %v: otherwise the time stands in the JSON", option.Time, option.Initial)
	case err == nil && o.Initial && !f.Generation.Old():
		return report.UsageError{Message: report.Msg("%v gives the values of generation 1", option.Initial).Advise("leave out %v", option.Generation)}
	}
	return err
}

func (o EncodeOptions) file() (cardFile, error) {
	if o.Initial {
		return find(o.Name, cmp.Or(o.Generation, layout.G1))
	}
	return find(o.Name, o.Generation)
}

// Encode returns the bytes of a file. Its records follow one another.
func Encode(_ context.Context, o EncodeOptions, _ report.UI) ([]byte, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	f, _ := o.file() // Check has found it
	if o.Initial {
		if o.Time.IsZero() {
			o.Time = time.Now()
		}
		return f.initial(o.Time)
	}
	text, err := readInput(o.Input)
	if err != nil {
		return nil, err
	}
	return f.encode(text)
}

// DecodeOptions say which file to decode, and from what.
type DecodeOptions struct {
	// Name and Generation choose the file as in [EncodeOptions].
	Name       string
	Generation layout.Generation
	// Input is the file's bytes.
	Input io.Reader
	// Hex is true if Input has hexadecimal digits. White space is ignored then.
	Hex bool
}

// Decode returns the JSON of a file, which [Encode] takes.
func Decode(_ context.Context, o DecodeOptions, _ report.UI) (json.RawMessage, error) {
	f, err := find(o.Name, o.Generation)
	if err != nil {
		return nil, err
	}
	data, err := readInput(o.Input)
	if err != nil {
		return nil, err
	}
	if o.Hex {
		if data, err = parseHex(data); err != nil {
			return nil, err
		}
		return f.decode(data)
	}
	if err := textfile.CheckBinary(data); err != nil {
		return nil, err
	}
	text, err := f.decode(data)
	return text, textfile.Explain(data, err)
}
