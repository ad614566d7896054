package verify

import (
	"context"
	"slices"

	"github.com/tkpers/tkpers/internal/app/cardkeys"
	"github.com/tkpers/tkpers/internal/app/read"
	"github.com/tkpers/tkpers/internal/app/signoff"
	"github.com/tkpers/tkpers/internal/keys/check"
	"github.com/tkpers/tkpers/internal/report"
)

// SurveyOptions say which card is both read and verified.
type SurveyOptions struct {
	Options
	// AskPIN and Force are those of [read.Options].
	AskPIN, Force bool
}

// Surveyed is what a card holds, with the verdict on it.
type Surveyed struct {
	Data read.Card
	CardReport
	Paper signoff.Report
	// Identity names the variants that fit the card. It is sought only if the keys that were tried do not.
	Identity check.Identity
}

// Survey reads all that a card gives, and then verifies it. A forerunner of the
// eGK has only its data, since no rule applies to it.
func Survey(ctx context.Context, o SurveyOptions, ui report.UI) (s Surveyed, err error) {
	if err := o.Check(); err != nil {
		return s, err
	}
	// The card is opened up to three times, and its CAN is sought once.
	o.Source.CAN.Shared = o.sharedCAN
	o.Source.CAN.Ask = o.Source.CardCAN(ctx, ui).CAN
	s.Data, err = read.Run(ctx, read.Options{From: o.Source, All: true, Force: o.Force, AskPIN: o.AskPIN, Role: o.Role}, ui)
	if err != nil || s.Data.Forerunner {
		return s, err
	}
	if s.CardReport, s.Paper, err = o.card(ctx, ui); err != nil {
		return Surveyed{}, err
	}
	if s.ICCSN != s.Data.ICCSN {
		return Surveyed{}, report.Msg("the card was changed while it was examined").Advise("leave it in the reader, and try again")
	}
	if slices.Contains(s.Findings.rules(report.Fail), keysRule) {
		s.Identity = o.identify(ctx, ui)
	}
	return s, nil
}

// identify puts an error into its note, since the verdict stands without a variant.
func (o Options) identify(ctx context.Context, ui report.UI) check.Identity {
	asked := cardkeys.IdentifyOptions{Masters: o.Keys.Masters}
	if o.Source.Image != "" {
		asked.File.Path = o.Source.Image
	} else {
		asked.Card = &o.Source
	}
	identity, err := cardkeys.Identify(ctx, asked, ui)
	if err != nil {
		return check.Identity{Note: report.Of(err)}
	}
	return identity
}
