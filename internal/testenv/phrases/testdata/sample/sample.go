// Package sample has one phrase for each way in which a phrase can be written.
package sample

import "github.com/tkpers/tkpers/internal/report"

const named report.Phrase = "a named " + "constant"

var table = map[int]report.Phrase{1: "in a table"}

type state string

const (
	first  state = "first state"
	second state = "second state"
)

type rule struct{ id, text string }

var rules = []rule{{"not a phrase", "in a field"}}

func wrapper(format string, args ...any) error { return report.Errorf(format, args...) }

func all(s state, typed func() string) []error {
	closure := func(format string) error { return wrapper(format) }
	return []error{
		report.Msg("a cause %s", "an argument").Advise("advice"),
		wrapper("through a wrapper"),
		closure("through a closure"),
		report.Msg("%s", report.Phrase(s)),
		report.Msg(rules[0].text),
		report.Counted(2, "sample"),
		report.Msg(typed()), // the only phrase that is not constant
	}
}
