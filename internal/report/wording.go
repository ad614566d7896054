package report

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"reflect"
	"strings"
)

// A Phrase is the English format of a message. As a message's argument it is
// the name of something that each front end calls differently, such as an option.
type Phrase string

// Phrases give a front end's own words for some phrases. A replacement gets the
// arguments of the original, and may leave out those that it does not index.
type Phrases map[Phrase]Phrase

// A Wording turns messages into the text of one front end: the terminal says
// "give --pki DIR" where the use case has said "name a test PKI". The nil
// Wording keeps every phrase as it is.
type Wording struct{ phrases Phrases }

// NewWording returns the wording that has all of the given phrases.
func NewWording(parts ...Phrases) *Wording {
	w := &Wording{phrases: Phrases{}}
	for _, part := range parts {
		maps.Copy(w.phrases, part)
	}
	return w
}

// Translated returns the wording in the language of a catalogue: each phrase gets
// the translation of what w says for it.
func (w *Wording) Translated(catalogue Phrases) *Wording {
	translated := NewWording(catalogue)
	for phrase, own := range w.phrases {
		translated.phrases[phrase] = cmp.Or(catalogue[own], own)
	}
	return translated
}

// Say returns a phrase that takes no arguments as text.
func (w *Wording) Say(p Phrase) string { return w.replaceOr(p, string(p)) }

// Text returns an error or a message as text.
func (w *Wording) Text(err error) string { return w.whole(Of(err)) }

// Worded is a result that holds messages. In returns a copy that has them in a wording.
type Worded[T any] interface{ In(*Wording) T }

// AllIn returns the items in a wording. Items that are not [Worded] stay as they are.
func AllIn[T any](w *Wording, items []T) []T {
	if len(items) == 0 {
		return items
	}
	worded := make([]T, len(items))
	for i, item := range items {
		worded[i] = in(w, item)
	}
	return worded
}

// EachIn is [AllIn] for a sequence.
func EachIn[T any](w *Wording, items iter.Seq2[T, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for item, err := range items {
			if err == nil {
				item = in(w, item)
			}
			if !yield(item, err) {
				return
			}
		}
	}
}

func in[T any](w *Wording, item T) T {
	if holder, ok := any(item).(Worded[T]); ok {
		return holder.In(w)
	}
	return item
}

func (w *Wording) whole(m Message) string {
	if m.unadvised {
		return w.cause(m)
	}
	text := w.format(m.cause, w.whole)
	if m.advice == nil {
		return text
	}
	separator := ": "
	switch {
	case m.cause == nil:
		separator = ""
	case len(m.allAdvice()) > 1:
		separator = "; "
	}
	return text + separator + w.format(m.advice, w.whole)
}

func (w *Wording) cause(m Message) string { return w.format(m.cause, w.cause) }

// format makes the text of a sentence. The function inner makes that of the messages in it.
func (w *Wording) format(s *sentence, inner func(Message) string) string {
	if s == nil {
		return ""
	}
	args := make([]any, len(s.args))
	for i, arg := range s.args {
		args[i] = w.argument(arg, inner)
	}
	if s.phrase != "" {
		return fmt.Errorf(w.Say(s.phrase), args...).Error() // unlike Sprintf, it takes %w
	}
	items := make([]string, len(args))
	for i, arg := range args {
		items[i] = fmt.Sprint(arg)
	}
	return strings.Join(items, s.separator)
}

func (w *Wording) argument(arg any, inner func(Message) string) any {
	if m, ok := asMessage(arg); ok {
		return finished(inner(m))
	}
	switch arg := arg.(type) {
	case Phrase:
		return w.Say(arg)
	case Term:
		return w.Cell(arg.Column, arg.Value)
	case error:
		if text, ok := w.systemError(arg); ok {
			return finished(text)
		}
		if text, ok := withoutFullStop(arg); ok {
			return finished(w.Conceal(text))
		}
	}
	return w.concealArgument(arg)
}

func (w *Wording) replaceOr(p Phrase, otherwise string) string {
	if w != nil {
		if own, ok := w.phrases[p]; ok {
			return string(own)
		}
	}
	return otherwise
}

// finished is a text that fits the verbs %s, %v and %w.
type finished string

func (t finished) Error() string { return string(t) }

// asMessage returns the message in an argument, if there is one.
func asMessage(arg any) (Message, bool) {
	switch arg := arg.(type) {
	case Teller:
		return arg.Tell(), true
	case error:
		if isJoined(arg) {
			return Of(arg), true
		}
	}
	return Message{}, false
}

var joinedType = reflect.TypeOf(errors.Join(io.EOF))

// isJoined reports whether err comes from [errors.Join], and so has no words of its own.
func isJoined(err error) bool { return reflect.TypeOf(err) == joinedType }
