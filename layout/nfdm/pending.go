package nfdm

import (
	"errors"

	"github.com/tkpers/tkpers/internal/report"
)

// XML returns the unsigned document in ISO 8859-15. The error joins a [Fault] for each rule that it breaks.
func (e *Emergency) XML() ([]byte, error) { return nil, errors.ErrUnsupported }

// XML is [Emergency.XML] for a DPE.
func (d *Declarations) XML() ([]byte, error) { return nil, errors.ErrUnsupported }

// ParseEmergency reads an NFD. With an error, which joins the faults of [Check], it still returns what it could read.
func ParseEmergency([]byte) (Emergency, error) { return Emergency{}, errors.ErrUnsupported }

// ParseDeclarations is [ParseEmergency] for a DPE.
func ParseDeclarations([]byte) (Declarations, error) { return Declarations{}, errors.ErrUnsupported }

// Fault is a rule of the schema that a document breaks.
type Fault struct {
	// Path is as in [Value]. It is empty for a document that is not well formed.
	Path string
	// Reason does not name the path.
	Reason error
}

// Tell returns the path and the reason as a message.
func (f Fault) Tell() report.Message { return report.Msg("%s: %w", f.Path, f.Reason) }

func (f Fault) Error() string { return f.Tell().String() }

// Check returns the faults of a document.
func Check(Kind, []byte) []Fault { return nil }

// Value is an attribute, or an element without children.
type Value struct {
	// Path starts below the root. An element that may repeat has its number, from 1:
	// Notfalldaten/NFD_Medikationseintrag[2]/M/@a.
	Path string
	Text string
	// Nil is true for an element with xsi:nil.
	Nil bool
}

// Values lists a well-formed document, valid or not, in its order and without its signature.
func Values(Kind, []byte) ([]Value, error) { return nil, errors.ErrUnsupported }

// Rule is what the schema says of an element or an attribute.
type Rule struct {
	// Path is as in [Value], without numbers.
	Path string
	// MinOccurs is 0 for what is optional in its parent. MaxOccurs is math.MaxInt for a list without a limit.
	MinOccurs, MaxOccurs int
	// HasValue is false for an element that only holds others.
	HasValue bool
	// MinLength and MaxLength count characters. MaxLength is 0 where there is no limit.
	MinLength, MaxLength int
	Codes                []Code
	// Fixed is the only value allowed, if there is one.
	Fixed    string
	Nillable bool
}

// Check returns why the element or attribute cannot have a value. The error does not name it.
func (r Rule) Check(string) error { return nil }

// Rules lists all elements and attributes in the schema's order, without the signature.
func Rules(Kind) []Rule { return nil }

// Lookup returns the first rule whose path ends in the given steps, such as Diagnose_Text or M/@a. Numbers in brackets are ignored.
func Lookup(Kind, string) (Rule, bool) { return Rule{}, false }
