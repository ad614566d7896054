package file

import (
	"cmp"

	"github.com/tkpers/tkpers/internal/report"
)

// padded is part of the JSON of a file whose content may be followed by zeros.
type padded struct {
	// Length is that of the whole file. Without it, a file of generation 1 has
	// its full size, and a later one ends with its content.
	Length *int `json:"length,omitempty"`
}

func (f cardFile) usualLength(content int) int {
	if f.Generation.Old() {
		return max(f.room(), content)
	}
	return content
}

// paddingOf describes a file whose content ends at end.
func paddingOf(f cardFile, data []byte, end int) padded {
	if len(data) == f.usualLength(end) {
		return padded{}
	}
	return padded{new(len(data))}
}

// fill appends the zeros. A length of 0 is also allowed for content that is only zeros.
func (p padded) fill(f cardFile, content []byte) ([]byte, error) {
	length := *cmp.Or(p.Length, new(f.usualLength(len(content))))
	if err := f.checkFits(length); err != nil {
		return nil, err
	}
	if length < len(content) && (length != 0 || len(trimZeros(content)) > 0) {
		return nil, report.Msg("length is %d, but the content needs %d bytes", length, len(content)).Advise("leave length out")
	}
	data := make([]byte, length)
	copy(data, content)
	return data, nil
}
