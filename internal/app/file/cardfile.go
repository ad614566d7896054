package file

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/g1"
)

// generations are those that have files, in the order in which a name is looked up.
var generations = []layout.Generation{layout.G21, layout.G2, layout.G1, layout.G1Plus}

// cardFile is a card file in the layout of one generation.
type cardFile struct {
	layout.EF
	Generation layout.Generation
	coding     coding
}

// filesOf returns the files that [List] shows.
func filesOf(g layout.Generation) (files []cardFile) {
	for _, candidate := range generations {
		if g != 0 && g != candidate {
			continue
		}
		for _, ef := range layout.Files(candidate) {
			unspecified := g == 0 && ef.Name == layout.Logging && !candidate.Old()
			unspecified = unspecified || codingOf(ef, candidate) == nil
			if !unspecified && !slices.ContainsFunc(files, func(f cardFile) bool { return f.Name == ef.Name }) {
				files = append(files, cardFile{ef, candidate, codingOf(ef, candidate)})
			}
		}
	}
	return files
}

// find returns one of [filesOf] by its name, in any letter case and with or
// without "EF.". Any other name is a usage error.
func find(name string, g layout.Generation) (cardFile, error) {
	for _, f := range filesOf(g) {
		if strings.EqualFold(name, string(f.Name)) || strings.EqualFold("EF."+name, string(f.Name)) {
			return f, nil
		}
	}
	if g == 0 {
		return cardFile{}, report.UsageError{Message: report.Msg("%q is not a file of a card", name).Advise(SeeNames)}
	}
	f, err := find(name, 0)
	if err != nil {
		return cardFile{}, err
	}
	return cardFile{}, report.Usagef("a %v card has no %s", g, f.Name)
}

// room returns the size of the whole file, or 0 where the manufacturer decides.
func (f cardFile) room() int { return f.Size * max(f.Records, 1) }

// example returns one line of JSON that [cardFile.encode] takes.
func (f cardFile) example() json.RawMessage { return f.coding.example() }

// decode returns the JSON for the file's bytes. Its records follow one another.
func (f cardFile) decode(data []byte) (json.RawMessage, error) {
	if err := f.checkFits(len(data)); err != nil {
		return nil, f.named(err)
	}
	text, err := f.coding.decode(f, data)
	return text, f.named(err)
}

// encode returns the bytes for JSON as [cardFile.decode] gives it.
func (f cardFile) encode(text []byte) ([]byte, error) {
	data, err := f.coding.encode(f, text)
	if err == nil {
		err = f.checkFits(len(data))
	}
	if err != nil {
		return nil, f.named(err)
	}
	return data, nil
}

// initial returns the bytes that gemeGK_Fach gives the file on a card made at t.
func (f cardFile) initial(t time.Time) ([]byte, error) {
	file, err := g1.Initial(f.Name, t)
	return append(file.Data, bytes.Join(file.Records, nil)...), err
}

// largestFile bounds a file whose size the manufacturer decides, as two bytes of offset do.
const largestFile = 1 << 16

func (f cardFile) checkFits(length int) error {
	room := f.room()
	if room == 0 {
		room = largestFile
	}
	if length > room {
		return report.Errorf("the length is %d bytes, but the file holds %d on a %v card", length, room, f.Generation)
	}
	return nil
}

// checkFull refuses data that do not fill a file of fixed length.
func (f cardFile) checkFull(data []byte) error {
	switch {
	case len(data) == f.room():
		return nil
	case f.Records > 0:
		return report.Msg("the length is %d bytes, not %d", len(data), f.room()).Advise("give all %d records of %d bytes", f.Records, f.Size)
	}
	return report.Errorf("the length is %d bytes, not %d", len(data), f.room())
}

// A namedError comes from a parser that names the file itself.
type namedError struct{ report.Message }

// alreadyNamed marks err as a [namedError].
func alreadyNamed(err error) error { return namedError{report.Msg("%w", err)} }

// named puts the file's name before an error, unless a parser has done so.
func (f cardFile) named(err error) error {
	if err == nil || errors.As(err, new(namedError)) {
		return err
	}
	return report.Errorf("%s: %w", f.Name, err)
}
