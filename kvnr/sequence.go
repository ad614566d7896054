package kvnr

import (
	"strings"

	"github.com/tkpers/tkpers/internal/report"
)

// MaxPrefix is the length of the longest prefix: it leaves one digit to count with.
const MaxPrefix = Length - 2

// ErrExhausted means that a [Sequence] has no number left.
var ErrExhausted = report.Errorf("no allowed KVNR is left")

// A Sequence gives the allowed numbers that start with a prefix, in rising order.
type Sequence struct {
	prefix string
	next   []byte // a letter and eight digits; nil at the end
}

// NewSequence starts at the first number with the prefix, which is a capital
// letter and up to seven digits.
func NewSequence(prefix string) (*Sequence, error) {
	if len(prefix) > MaxPrefix || !isPrefix(prefix) {
		return nil, report.Errorf("a KVNR prefix is a capital letter and up to %d digits", MaxPrefix-1)
	}
	if repeats(prefix) {
		return nil, ErrRepetition
	}
	return &Sequence{prefix, []byte(prefix + strings.Repeat("0", Length-1-len(prefix)))}, nil
}

// Next returns the next number, or an error that wraps [ErrExhausted].
func (s *Sequence) Next() (KVNR, error) {
	for s.next != nil {
		body := string(s.next)
		if end := runEnd(body); end >= 0 {
			s.advance(end) // past every number that shares the run
			continue
		}
		s.advance(len(body) - 1)
		// The check digit can still complete a run.
		if number, err := Complete(body); err == nil {
			return number, nil
		}
	}
	return "", report.Errorf("%w that starts with %s", ErrExhausted, s.prefix)
}

// advance moves to the first number that differs at or before the given place.
func (s *Sequence) advance(place int) {
	for i := len(s.next) - 1; i >= len(s.prefix); i-- {
		if i <= place && s.next[i] < '9' {
			s.next[i]++
			return
		}
		s.next[i] = '0'
	}
	s.next = nil
}
