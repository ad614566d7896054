package batch

import (
	"encoding/json"
	"slices"
	"strconv"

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
