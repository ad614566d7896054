package file

import (
	"bytes"
	"encoding/json"

	"github.com/tkpers/tkpers/internal/report"
)

// A coding converts between a file's bytes and JSON.
type coding interface {
	decode(f cardFile, data []byte) (json.RawMessage, error)
	encode(f cardFile, text []byte) ([]byte, error)
	example() json.RawMessage
}

// typed is a coding whose JSON is that of a T.
type typed[T any] struct {
	parse  func(cardFile, []byte) (T, error)
	build  func(cardFile, T) ([]byte, error)
	sample T
	// packed is set where the same content has many codings, as with gzip. Any
	// other file decodes only if it encodes to the same bytes again.
	packed bool
}

func (c typed[T]) decode(f cardFile, data []byte) (json.RawMessage, error) {
	value, err := c.parse(f, data)
	if err != nil {
		return nil, err
	}
	if !c.packed {
		again, err := c.build(f, value)
		if err != nil {
			return nil, err
		}
		if !bytes.Equal(again, data) {
			at := 0
			for at < min(len(again), len(data)) && again[at] == data[at] {
				at++
			}
			return nil, report.Errorf("offset %d: the bytes from here on do not follow the file's layout", at)
		}
	}
	return marshal(value)
}

func (c typed[T]) encode(f cardFile, text []byte) ([]byte, error) {
	value, err := unmarshal[T](text)
	if err != nil {
		return nil, report.Msg("%w", err).Advise(SeeExample)
	}
	return c.build(f, value)
}

func (c typed[T]) example() json.RawMessage {
	text, _ := marshal(c.sample) // the samples are constants, and tested
	return text
}
