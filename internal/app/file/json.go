package file

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"reflect"
	"time"

	"github.com/tkpers/tkpers/internal/codec/textfile"
	"github.com/tkpers/tkpers/internal/report"
)

// unmarshal reads exactly one value, which has no field that a T lacks.
func unmarshal[T any](text []byte) (zero T, err error) {
	text = textfile.Decode(text)
	if err := textfile.CheckLetters(text); err != nil {
		return zero, err
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	var value *T
	err = decoder.Decode(&value)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		place := report.Msg("the JSON")
		if wrong.Field != "" {
			place = report.Msg("%s", wrong.Field)
		}
		return zero, report.Errorf("%v must be %v, not this %s", place, expected(wrong.Type), wrong.Value)
	}
	if wrong, ok := errors.AsType[*time.ParseError](err); ok {
		return zero, report.Errorf("%q is not a time such as 2008-03-18T09:30:00Z", wrong.Value)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return zero, report.Errorf("the input is not JSON, at byte %d: %w", syntax.Offset, err)
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return zero, report.Errorf("the JSON ends too early")
	case errors.Is(err, io.EOF) || err == nil && value == nil:
		return zero, report.Errorf("the input holds no JSON value")
	case err != nil:
		return zero, err
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return zero, report.Errorf("more follows the JSON value")
	}
	return *value, nil
}

// expected names the JSON that a type takes.
func expected(t reflect.Type) report.Message {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	_, isText := reflect.PointerTo(t).MethodByName("UnmarshalText")
	switch kind := t.Kind(); {
	case isText || kind == reflect.String:
		return report.Msg("a string")
	case kind == reflect.Uint8 || kind == reflect.Uint16:
		return report.Msg("a whole number from 0 to %d", 1<<t.Bits()-1)
	case kind == reflect.Int:
		return report.Msg("a whole number")
	case kind == reflect.Bool:
		return report.Msg("true or false")
	case kind == reflect.Slice:
		return report.Msg("an array")
	}
	return report.Msg("an object")
}

// marshal returns one line of JSON in which XML stays readable.
func marshal[T any](value T) (json.RawMessage, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return bytes.TrimSpace(text.Bytes()), err
}
