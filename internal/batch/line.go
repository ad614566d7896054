package batch

import (
	"bytes"
	"encoding/json"
	"slices"
	"strconv"

	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
)

// AppendLine appends the record's line, with its line ending.
//
// The line is what encoding/json gives. Only the files of the first state are
// written by hand, since they are most of it and their hex needs no escaping.
func (r *Record) AppendLine(line []byte) ([]byte, error) {
	identity, err := json.Marshal(&r.Identity)
	if err != nil {
		return nil, err
	}
	line = append(line, identity[:len(identity)-1]...)
	line = strconv.AppendBool(append(line, `,"hca_locked":`...), r.Locked)
	line = append(appendFiles(append(line, `,"files":{`...), r.Files), '}')
	extras, err := json.Marshal(&r.Extras)
	if err != nil {
		return nil, err
	}
	if len(extras) > len("{}") {
		line = append(line, ',')
	}
	return append(append(line, extras[1:]...), '\n'), nil
}

func appendFiles(line []byte, files map[layout.Name]layout.Hex) []byte {
	names := make([]layout.Name, 0, 32)
	for name := range files {
		names = append(names, name)
	}
	slices.Sort(names)
	for i, name := range names {
		if i > 0 {
			line = append(line, ',')
		}
		line = append(append(append(line, '"'), name...), `":"`...)
		line, _ = files[name].AppendText(line) // it never fails
		line = append(line, '"')
	}
	return line
}

// entryOf reads a line that [Record.AppendLine] wrote, without decoding its files.
// It needs no JSON parser, since no value of an identity has anything to escape.
func entryOf(text []byte) (e Entry, err error) {
	identity, state, _ := bytes.Cut(text, []byte(`,"hca_locked":`))
	if _, extras, _ := bytes.Cut(state, []byte("}")); bytes.HasPrefix(extras, []byte(`,"update":`)) {
		e.Update = new(struct{})
	}
	e.KVNR = kvnr.KVNR(between(identity, `"kvnr":"`, '"'))
	e.Category = string(between(identity, `"category":"`, '"'))
	e.Virtual = bytes.HasSuffix(identity, []byte(`"virtual":true`))
	err = e.ICCSN.UnmarshalText(between(identity, `"iccsn":"`, '"'))
	return e, err
}

// digitsOf returns a file of the first state, from a line that [Record.AppendLine] wrote.
func digitsOf(text []byte, name layout.Name) []byte {
	return between(text, `"`+string(name)+`":"`, '"')
}

// between returns what follows the first start in text, up to end. It is empty without a start.
func between(text []byte, start string, end byte) []byte {
	_, rest, _ := bytes.Cut(text, []byte(start))
	value, _, _ := bytes.Cut(rest, []byte{end})
	return value
}
