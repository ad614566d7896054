// Package doctor checks the way from the program to a card, and says what to fix.
package doctor

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// Result is the verdict of a check, in the words of verify.
type Result string

// The results. Only Fail is a fault.
const (
	Pass       Result = "pass"
	Note       Result = "note"
	Fail       Result = "fail"
	NotChecked Result = "not checked"
)

// The checks, each of which needs those before it.
const (
	library  = "library"
	daemon   = "daemon"
	readers  = "readers"
	card     = "card"
	extended = "extended length"
)

// A Finding is the outcome of one check.
type Finding struct {
	Check  string `json:"check"`
	Reader string `json:"reader,omitempty"`
	Result Result `json:"result"`
	Detail string `json:"detail"`
	Fix    string `json:"fix,omitempty"`
}

// Header names the cells of a [Finding].
var Header = []string{"check", "reader", "result", "detail", "fix"}

// Cells returns the finding as a row.
func (f Finding) Cells() []string {
	return []string{f.Check, f.Reader, string(f.Result), f.Detail, f.Fix}
}

// Failed reports whether there is a fault among the findings.
func Failed(findings []Finding) bool {
	return slices.ContainsFunc(findings, func(f Finding) bool { return f.Result == Fail })
}

// Examine checks the library, the service, and the named readers or all of them.
// It only reads from cards. Its error is that of ctx.
func Examine(ctx context.Context, names []string) ([]Finding, error) {
	service, err := pcsc.Open()
	if errors.Is(err, pcsc.ErrNoLibrary) {
		return stopAt(nil, err, library, daemon, readers, card), nil
	}
	findings := []Finding{{Check: library, Result: Pass, Detail: pcsc.LibraryName}}
	if err != nil {
		return stopAt(findings, err, daemon, readers, card), nil
	}
	_ = service.Close() // it has answered
	findings = append(findings, Finding{Check: daemon, Result: Pass, Detail: "the PC/SC service answers"})

	slots, err := reader.Open(names)
	if err != nil {
		return stopAt(findings, err, readers, card), nil
	}
	defer reader.CloseAll(slots)
	var found []string
	var cards []Finding
	for _, s := range slots {
		found = append(found, s.Name())
		for _, f := range examineCard(ctx, s.Name()) {
			f.Reader = s.Name()
			cards = append(cards, f)
		}
	}
	findings = append(findings, Finding{Check: readers, Result: Pass, Detail: strings.Join(found, ", ")})
	return append(findings, cards...), ctx.Err()
}

// stopAt adds a check that failed, and those that cannot be made without it.
func stopAt(findings []Finding, err error, failed string, rest ...string) []Finding {
	findings = append(findings, explain(failed, Fail, err))
	for _, check := range rest {
		findings = append(findings, Finding{Check: check, Result: NotChecked, Detail: "needs the " + failed})
	}
	return findings
}

// explain splits a message of the form "what happened: what to do".
func explain(check string, result Result, err error) Finding {
	if code := pcsc.Error(0); errors.As(err, &code) {
		err = code // without the reader's name, which has its own column
	}
	detail, fix, _ := strings.Cut(err.Error(), ": ")
	return Finding{Check: check, Result: result, Detail: detail, Fix: fix}
}
