package replace

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/app/build"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout"
)

// choosePKI lets the successors get certificates like those of the old cards,
// and finds the PKI that can revoke those of lost ones.
func (j *job) choosePKI(ctx context.Context, options *build.Options) error {
	options.PKI = j.PKI
	sample := &j.cards[0]
	for _, family := range cert.Families {
		for _, profile := range cert.CardProfiles {
			if c, err := cert.Parse(sample.Files[layout.Name(profile.FileName(family))]); err == nil {
				options.QES = options.QES || profile == cert.QES
				options.OCSPURL = cmp.Or(options.OCSPURL, c.OCSP)
			}
		}
	}
	if options.OCSPURL == "" {
		return nil // the cards have no certificates
	}
	issuer, err := j.findIssuer(ctx, sample, j.PKI, j.old.PKIFolder())
	if err != nil {
		return err
	}
	options.PKI = cmp.Or(j.PKI, issuer)
	if options.PKI == "" || j.Why == batch.Lost && issuer == "" {
		return report.Msg("the PKI that issued the certificates of %s was not found", j.Batch).Advise("name its folder with %s", option.PKI)
	}
	if j.Why == batch.Lost {
		options.FollowUp.RevokeIn = batch.PathFrom(j.Batch, issuer)
	}
	_, err = pki.Open(options.PKI) // a mistyped name must not become a new PKI
	return err
}

// findIssuer returns the first of the folders whose PKI has issued a card's certificates, or "".
func (j *job) findIssuer(ctx context.Context, card *batch.Record, folders ...string) (string, error) {
	onCard := func(e pki.Entry) bool { return bytes.Equal(e.DER, card.Files[layout.Name(e.Name)]) }
	for _, dir := range folders {
		if dir == "" {
			continue
		}
		if err := (order.Options{Within: j.Within}).ConfineTree(dir); err != nil {
			return "", report.Errorf("the PKI of %s: %w", j.Batch, err)
		}
		var entries []pki.Entry
		p, err := pki.Open(dir)
		if err == nil {
			entries, err = p.Issued(ctx, pki.Selection{ICCSN: card.ICCSN.String()})
		}
		if err != nil && !errors.Is(err, pki.ErrNone) && !errors.Is(err, pki.ErrNotIssued) {
			return "", err
		}
		if slices.ContainsFunc(entries, onCard) {
			return dir, nil
		}
	}
	return "", nil
}

// revoke revokes the certificates that an intent names, and returns how many were still good.
func (j *job) revoke(ctx context.Context, intent *batch.Intent) (int, error) {
	if intent.RevokeIn == "" {
		return 0, nil
	}
	index, err := j.old.Index()
	if err != nil {
		return 0, err
	}
	sample, err := index.Record(intent.Cards[0].ICCSN)
	if err != nil {
		return 0, err
	}
	noted := j.old.Beyond(intent.RevokeIn)
	dir, err := j.findIssuer(ctx, &sample, noted, j.PKI)
	if err != nil {
		return 0, err
	}
	if dir == "" {
		return 0, report.Msg("the certificates of lost cards are still to be revoked, and their PKI is no longer in %s", noted).Advise("name its folder with %s", option.PKI)
	}
	p, err := pki.Open(dir)
	if err := cmp.Or(err, durable.BeforeStep()); err != nil {
		return 0, err
	}
	var cards []pki.Selection
	for _, r := range intent.Cards {
		cards = append(cards, pki.Selection{ICCSN: r.ICCSN.String()})
	}
	return p.Revoke(ctx, time.Now(), cards...)
}
