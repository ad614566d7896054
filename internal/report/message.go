// Package report is what the program tells people: messages, verdicts, faults,
// progress and tables.
//
// A [Message] is a value. It keeps what happened, its arguments and the advice
// apart, and becomes text only at the edge, in the [Wording] of a front end.
// No code looks at that text.
package report

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Message says what happened and, apart from that, what to do next. It is
// also an error. The zero Message says nothing.
type Message struct {
	cause, advice *sentence
	wording       *Wording
	unadvised     bool // the advice of the arguments is left out too
}

// A sentence is a phrase with its arguments, or a list of arguments with a separator.
type sentence struct {
	phrase    Phrase
	separator string
	args      []any
	wrapped   []error
}

func newSentence(format string, args ...any) *sentence {
	s := &sentence{phrase: Phrase(format), args: slices.Clone(args)}
	for i, arg := range s.args {
		if data, ok := arg.([]byte); ok {
			s.args[i] = bytes.Clone(data) // the caller may reuse its buffer
		}
	}
	if strings.Contains(format, "%w") || strings.Contains(format, "]w") {
		s.wrapped = unwrap(fmt.Errorf(format, args...))
	}
	return s
}

func unwrap(err error) []error {
	if several, ok := err.(interface{ Unwrap() []error }); ok {
		return several.Unwrap()
	}
	return []error{errors.Unwrap(err)}
}

// Msg returns a message. It takes the verbs of [fmt.Errorf]. The format is a
// constant, since it is the key by which a [Wording] replaces it. The arguments
// are formatted later, and must not change.
func Msg(format string, args ...any) Message { return Message{cause: newSentence(format, args...)} }

// Errorf is [Msg] where an error is wanted.
func Errorf(format string, args ...any) error { return Msg(format, args...) }

// Of returns the message of an error, or the zero Message for nil.
func Of(err error) Message {
	switch err := err.(type) { //nolint:errorlint // a wrapper has words of its own
	case nil:
		return Message{}
	case Teller:
		return err.Tell()
	}
	if isJoined(err) {
		return List("\n", unwrap(err))
	}
	return Message{cause: &sentence{phrase: "%s", args: []any{err}, wrapped: []error{err}}}
}

// List returns the items as one message, with the separator between them.
// Items are messages, errors, or values that %v prints.
func List[T any](separator string, items []T) Message {
	if len(items) == 0 {
		return Message{}
	}
	s := &sentence{separator: separator}
	for _, item := range items {
		s.args = append(s.args, item)
		if err, ok := any(item).(error); ok {
			s.wrapped = append(s.wrapped, err)
		}
	}
	return Message{cause: s}
}

// Counted returns "1 card" or "2 cards". The noun is a constant with a regular plural.
func Counted(n int, noun string) Message {
	if n != 1 {
		noun += "s"
	}
	return Msg("%d "+noun, n)
}

// Advise returns the message with what to do next.
func (m Message) Advise(format string, args ...any) Message {
	if m.advice != nil || m.unadvised {
		m = Msg("%w", m)
	}
	m.advice = newSentence(format, args...)
	return m
}

// WithoutAdvice returns only what happened, for a caller that knows better what to do.
func (m Message) WithoutAdvice() Message {
	m.advice, m.unadvised = nil, true
	return m
}

// A Teller is a value that can put itself into words, such as an error that
// carries data. As an argument of a message it is worded with that message.
// A type that embeds a Message is one.
type Teller interface{ Tell() Message }

// Tell returns m.
func (m Message) Tell() Message { return m }

// IsZero reports whether the message says nothing.
func (m Message) IsZero() bool { return m.cause == nil && m.advice == nil }

// Unwrap returns the errors that the message was given with %w.
func (m Message) Unwrap() []error {
	if m.cause == nil {
		return nil
	}
	return m.cause.wrapped
}

// String returns the cause and the advice as text.
func (m Message) String() string { return m.wording.whole(m) }

func (m Message) Error() string { return m.String() }

// MarshalText returns the text.
func (m Message) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// Cause returns what happened as text, without any advice.
func (m Message) Cause() string { return m.wording.cause(m) }

// Advice returns what to do next as text. That includes the advice of the
// messages among the arguments.
func (m Message) Advice() string {
	var texts []string
	for _, advice := range m.allAdvice() {
		if text := m.wording.format(advice, m.wording.whole); !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return strings.Join(texts, "; ")
}

func (m Message) allAdvice() (all []*sentence) {
	if m.cause != nil && !m.unadvised {
		for _, arg := range m.cause.args {
			if inner, ok := asMessage(arg); ok {
				all = append(all, inner.allAdvice()...)
			}
		}
	}
	if m.advice != nil {
		all = append(all, m.advice)
	}
	return all
}

// In returns the message in a front end's wording.
func (m Message) In(w *Wording) Message {
	if !m.IsZero() {
		m.wording = w
	}
	return m
}
