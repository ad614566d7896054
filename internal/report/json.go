package report

import (
	"encoding/json"
	"errors"
)

// OfJSON puts an error of package json into words that a [Wording] can replace.
// Any other error, and nil, stays as it is.
func OfJSON(err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return Errorf("it is not valid JSON at byte %d", syntax.Offset)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return Errorf("its JSON has a value of the wrong kind at byte %d", wrong.Offset)
	}
	return err
}
