package deliver

import (
	"context"
	"errors"
	"slices"

	"github.com/tkpers/tkpers/internal/app/verify"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
)

// The rules of a set whose findings are not faults of the batch.
const completeRule, yearRule = "complete", "year"

// namedFaults is how many faults a refusal names.
const namedFaults = 20

// check refuses a batch that a lab would fail. It notes which categories are lacking.
func (d *delivery) check(ctx context.Context, ui report.UI) error {
	judged, err := verify.Batch(ctx, d.batch)
	if err != nil {
		return err
	}
	if d.predecessors == nil {
		d.set, d.lacking = judged.Set, judged.Missing
	}
	var faults []error
	for _, f := range judged.Findings {
		switch {
		case f.Result == report.Fail && f.Rule != completeRule:
			faults = append(faults, report.Errorf("%s: %w", f.Name(), f.Detail.Message))
		case f.Result == report.Note && f.Rule == yearRule:
			ui.Warn(report.Msg("the categories' dates are those of %d, and a test in another year needs other dates", judged.Year))
		}
	}
	for _, c := range judged.Cards {
		_, replaced := d.replaced[c.ICCSN]
		for _, f := range c.Findings {
			if f.Result == report.Fail && !replaced {
				faults = append(faults, report.Errorf("card %v: %s: %w", c.Source, f.Name(), f.Detail.Message))
			}
		}
	}
	revocations, err := d.revocationFaults(ctx, ui)
	if err != nil {
		return err
	}
	if faults = append(faults, revocations...); faults != nil {
		return refusal(report.Msg("a lab would fail %s, so it is not delivered:", d.batch.Dir), faults)
	}
	return d.checkList()
}

func refusal(heading report.Message, faults []error) error {
	if more := len(faults) - namedFaults; more > 0 {
		faults = append(faults[:namedFaults], report.Errorf("and %d more", more))
	}
	return errors.Join(slices.Insert(faults, 0, error(heading))...)
}

// revocationFaults asks the batch's PKI what its responder would tell a lab.
func (d *delivery) revocationFaults(ctx context.Context, ui report.UI) (faults []error, err error) {
	if !d.certified() {
		return nil, nil
	}
	if d.batch.PKIFolder() == "" {
		ui.Warn(report.Msg("%s does not name its PKI, so it was not checked which certificates are revoked", d.batch.Dir))
		return nil, nil
	}
	unchecked := func(cause error) {
		ui.Warn(report.Msg("it was not checked which certificates are revoked: %s", report.Of(cause).In(ui.Wording).Cause()))
	}
	if err := (order.Options{Within: d.Within}).ConfineTree(d.batch.PKIFolder()); err != nil {
		unchecked(err)
		return nil, nil
	}
	issuer, err := pki.Open(d.batch.PKIFolder())
	if err != nil {
		unchecked(err)
		return nil, nil
	}
	for _, c := range d.cards {
		aut, err := cert.Parse(c.aut)
		if err != nil {
			return nil, err
		}
		entry, err := issuer.Lookup(ctx, aut.Serial)
		switch revoked := !entry.Revoked.IsZero(); {
		case errors.Is(err, pki.ErrNotIssued):
			unchecked(err)
			return faults, nil
		case err != nil:
			return nil, err
		case revoked && !d.needsRevocation(c):
			faults = append(faults, report.Errorf("card %v: its AUT certificate is revoked", c.ICCSN))
		case !revoked && d.needsRevocation(c):
			faults = append(faults, report.Errorf("card %v: its AUT certificate is not revoked, as category %s demands", c.ICCSN, c.Category))
		}
	}
	return faults, nil
}

func (d *delivery) needsRevocation(c *card) bool {
	if c.category == nil {
		return false
	}
	rule := c.category.Certificates(d.year())
	return rule != nil && rule.Revoked
}

// missing says what the batch lacks.
func (d *delivery) missing() []report.Message {
	all := d.openPoints()
	b := d.batch
	for _, part := range []struct {
		missing bool
		message report.Message
	}{
		{b.Print.Logo == "", report.Msg("the logo, for the fronts and the letterhead")},
		{b.Print.Background == "" && !b.Print.Overlay, report.Msg("gematik's template for the fronts")},
		{b.Print.Release == "", report.Msg("the release on the fronts (Card-G2-A_3553)")},
		{len(b.Sender) == 0, report.Msg("the sender's address")},
		{len(b.Recipient) == 0, report.Msg("the recipient's address")},
	} {
		if part.missing {
			all = append(all, part.message)
		}
	}
	return all
}

// openPoints are what is missing and concerns the recipient too.
func (d *delivery) openPoints() (points []report.Message) {
	if len(d.lacking) > 0 {
		points = append(points, report.Msg("the categories %s of the set %s", report.List(", ", d.lacking), d.setName()))
	}
	if !d.certified() {
		points = append(points, report.Msg("the certificates, unless the cards' manufacturer supplies them (Card-G2-A_3543)"))
	}
	return points
}
