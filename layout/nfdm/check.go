package nfdm

import (
	"errors"

	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/codec/xsd"
	"github.com/tkpers/tkpers/internal/report"
)

// Fault is a rule of the schema that a document breaks.
type Fault struct {
	// Path is as in [Value], or the root's name for the root itself. It is empty for a
	// document that is not well formed, or is of another kind.
	Path string
	// Reason does not name the path.
	Reason error
}

// Tell returns the path and the reason as a message.
func (f Fault) Tell() report.Message {
	if f.Path == "" {
		return report.Of(f.Reason)
	}
	return report.Msg("%s: %w", f.Path, f.Reason)
}

func (f Fault) Error() string { return f.Tell().String() }

func (f Fault) Unwrap() error { return f.Reason }

// Check validates a document against the schema of its kind, and a signature against the schema
// of XML signatures. Like a validator, it leaves out the rules that stand only in the schema's
// notes, such as that the attributes f and fd exclude each other. It refuses a DOCTYPE.
func Check(k Kind, xml []byte) []Fault {
	_, faults := validate(k, xml)
	return faults
}

// validate returns no root for a document that is malformed or of another kind.
func validate(k Kind, xml []byte) (root *xmldoc.Node, faults []Fault) {
	root, err := parseRoot(k, xml)
	if err != nil {
		return nil, []Fault{{Reason: err}}
	}
	xsd.Validate(root, tables[k]().outer, func(path string, reason error) {
		faults = append(faults, Fault{path, reason})
	})
	return root, faults
}

func join(faults []Fault) error {
	errs := make([]error, len(faults))
	for i, f := range faults {
		errs[i] = f
	}
	return errors.Join(errs...)
}
