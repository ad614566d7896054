// Package doctor checks the way from the program to a card, and says what to fix.
// [Run] makes the checks, and [Readers] only lists the readers.
package doctor

import (
	"context"
	"errors"
	"slices"

	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/pcsc"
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
	Check string
	// Reader is empty for a check that concerns all readers.
	Reader string
	Result report.Verdict
	// Message has what was found as its cause, and the fix as its advice.
	Message report.Message
}

// Options say what to check.
type Options struct {
	// Readers are parts of readers' names. None means all readers.
	Readers []string
	// CAN opens a contactless card. Without it, the UI is asked.
	CAN string
}

// Failed reports whether there is a fault among the findings.
func Failed(findings []Finding) bool {
	return slices.ContainsFunc(findings, func(f Finding) bool { return f.Result == report.Fail })
}

// Run checks the library, the service, and the named readers or all of them.
// It only reads from cards. Its error is that of ctx, or of a malformed CAN.
func Run(ctx context.Context, o Options, ui report.UI) ([]Finding, error) {
	if err := (reader.CANs{Given: o.CAN}).Check(); err != nil {
		return nil, err
	}
	service, err := pcsc.Open()
	if errors.Is(err, pcsc.ErrNoLibrary) {
		return stopAt(nil, err, library, daemon, readers, card), nil
	}
	findings := []Finding{{Check: library, Result: report.Pass, Message: report.Msg("%s", pcsc.LibraryName)}}
	if err != nil {
		return stopAt(findings, err, daemon, readers, card), nil
	}
	_ = service.Close() // it has answered
	findings = append(findings, Finding{Check: daemon, Result: report.Pass, Message: report.Msg("the PC/SC service answers")})

	slots, err := reader.OpenSlots(ui, o.Readers, "")
	if err != nil {
		return stopAt(findings, err, readers, card), nil
	}
	defer slots.Close()
	var found []string
	var cards []Finding
	for _, s := range slots {
		found = append(found, s.Name())
		for _, f := range o.examineSlot(ctx, ui, s) {
			f.Reader = s.Name()
			cards = append(cards, f)
		}
	}
	findings = append(findings, Finding{Check: readers, Result: report.Pass, Message: report.List(", ", found)})
	return append(findings, cards...), ctx.Err()
}

// stopAt adds a check that failed, and those that cannot be made without it.
func stopAt(findings []Finding, err error, failed string, rest ...string) []Finding {
	findings = append(findings, explain(failed, report.Fail, err))
	for _, check := range rest {
		findings = append(findings, Finding{Check: check, Result: report.NotChecked, Message: report.Msg("needs the %s", report.Phrase(failed))})
	}
	return findings
}

// explain returns an error as a finding.
func explain(check string, result report.Verdict, err error) Finding {
	if code := pcsc.Error(0); errors.As(err, &code) {
		err = code // without the reader's name, which has its own column
	}
	return Finding{Check: check, Result: result, Message: report.Of(err)}
}
