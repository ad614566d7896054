package script

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/writer/apdu"
)

// Program is a script filled in for one card.
type Program struct {
	Commands []Command
	script   *Script
}

// Command is one command of a [Program].
type Command struct {
	Line int
	// Bytes may hold secrets.
	Bytes  []byte
	expect expectation
}

// Run sends each command through the transport for its line, and stops at the
// first answer whose status word that line does not expect.
func (p *Program) Run(transport func(line int) apdu.Transport) error {
	for _, c := range p.Commands {
		r, err := c.exchange(transport(c.Line))
		if err == nil && !c.expect.allows(r.Status) {
			err = report.Errorf("the card answered %w, and the script expects %s", r.Status, c.expect)
		}
		if errors.Is(err, apdu.ErrNotCarried) && c.extended() {
			err = report.Of(err).WithoutAdvice().Advise("if the reader has no extended length, use another, or send smaller pieces and give %v 261", option.MaxAPDU)
		}
		if err != nil {
			return p.script.errorAt(c.Line, err)
		}
	}
	return nil
}

func (c Command) extended() bool {
	parsed, _ := apdu.ParseCommand(c.Bytes) // Fill has checked it
	return parsed.Extended()
}

// exchange sends the bytes as they are, and follows a 61xx or 6Cxx that the line does not expect.
func (c Command) exchange(t apdu.Transport) (apdu.Response, error) {
	answer, err := t.Transmit(c.Bytes)
	if err != nil {
		return apdu.Response{}, err
	}
	if r, err := apdu.ParseResponse(answer); err != nil || c.expect.allows(r.Status) {
		return r, err
	}
	parsed, _ := apdu.ParseCommand(c.Bytes) // Fill has checked it
	return apdu.Exchange(&answered{t, answer}, parsed)
}

// answered is a transport whose first command has been sent already.
type answered struct {
	apdu.Transport
	first []byte
}

func (a *answered) Transmit(command []byte) ([]byte, error) {
	if answer := a.first; answer != nil {
		a.first = nil
		return answer, nil
	}
	return a.Transport.Transmit(command)
}

// An expectation lists status words in upper case, with x for any digit.
type expectation []string

// Tell lists the status words.
func (e expectation) Tell() report.Message {
	words := report.Msg("%s", e[0])
	for _, word := range e[1:] {
		words = report.Msg("%v or %v", words, word)
	}
	return words
}

func (e expectation) allows(status apdu.Status) bool {
	digits := fmt.Appendf(nil, "%04X", uint16(status))
	return slices.ContainsFunc(e, func(pattern string) bool {
		return slices.EqualFunc([]byte(pattern), digits, func(want, got byte) bool { return want == 'x' || want == got })
	})
}
