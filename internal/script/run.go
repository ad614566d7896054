package script

import (
	"fmt"
	"slices"
	"strings"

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

// Run hands each command to send, and stops at the first answer whose status
// word its line does not expect.
func (p *Program) Run(send func(Command) ([]byte, error)) error {
	for _, c := range p.Commands {
		answer, err := send(c)
		var r apdu.Response
		if err == nil {
			r, err = apdu.ParseResponse(answer)
		}
		if err == nil && !c.expect.allows(r.Status) {
			err = fmt.Errorf("the card answered %w, and the script expects %s", r.Status, strings.Join(c.expect, " or "))
		}
		if err != nil {
			return p.script.errorAt(c.Line, err)
		}
	}
	return nil
}

// An expectation lists status words in upper case, with x for any digit.
type expectation []string

func (e expectation) allows(status apdu.Status) bool {
	digits := fmt.Appendf(nil, "%04X", uint16(status))
	return slices.ContainsFunc(e, func(pattern string) bool {
		return slices.EqualFunc([]byte(pattern), digits, func(want, got byte) bool { return want == 'x' || want == got })
	})
}
