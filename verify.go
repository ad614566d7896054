package tkpers

import (
	"context"

	"github.com/tkpers/tkpers/internal/app/verify"
	"github.com/tkpers/tkpers/internal/reader/role"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
)

// VerifyOptions say what is tried on a card. The zero value only reads it.
type VerifyOptions struct {
	// Batch, if set, has the card's record and keys, against which it is held.
	Batch *Batch
	// Keys are tried if any are given.
	Keys Keys
	// PKI is the folder of a test PKI. Its CAs are trusted, and its physician reads NFD and DPE.
	PKI string
	// PIN tries the test PIN, once, and never as the card's last try.
	PIN bool
	// Unlock unlocks a locked card to read it, and locks it again even if the context ends.
	Unlock bool
	// OCSP asks the responder that each certificate names. Nothing else uses the network.
	OCSP bool
	// MaxAPDU is the longest command or answer that the reader carries. 0 is no limit.
	MaxAPDU int
	// CAN opens the card in a contactless reader, and is checked in any reader. Without it, the batch's is.
	CAN string
}

// A Verdict is what a rule says of a card.
type Verdict string

// The verdicts. Only Fail makes a card unfit.
const (
	Pass       Verdict = "pass"
	NotChecked Verdict = "not checked"
	Note       Verdict = "note"
	Fail       Verdict = "fail"
)

// A Finding is the outcome of one rule.
type Finding struct {
	Rule string
	// Requirement is the ID of what the rule checks, or its place in a specification.
	Requirement string
	Verdict     Verdict
	Detail      string
}

// A Report has a finding for each rule.
type Report struct{ Findings []Finding }

// Failed returns the findings that make the card unfit.
func (r Report) Failed() (failed []Finding) {
	for _, f := range r.Findings {
		if f.Verdict == Fail {
			failed = append(failed, f)
		}
	}
	return failed
}

// Verify holds a card against the specifications. A rule that fails is not an error.
func Verify(ctx context.Context, card apdu.Transport, o VerifyOptions) (Report, error) {
	if card == nil {
		return Report{}, errNoCard
	}
	keys, err := o.Keys.load(ctx)
	if err != nil {
		return Report{}, worded(err)
	}
	options := verify.Options{Source: source(card, o.MaxAPDU, o.CAN), Keys: keys, Role: role.Options{PKI: o.PKI}, PIN: o.PIN, Unlock: o.Unlock, OCSP: o.OCSP}
	if o.Batch != nil {
		options.Batch = o.Batch.Dir()
	}
	findings, err := verify.Card(ctx, options, report.UI{})
	var r Report
	for _, f := range report.AllIn(wording, findings) {
		r.Findings = append(r.Findings, Finding{f.Rule, f.Requirement, Verdict(f.Result.String()), f.Detail.String()})
	}
	return r, worded(err)
}
