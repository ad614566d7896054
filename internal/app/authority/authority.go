// Package authority runs a test PKI as its certificate authority: it makes the
// PKI, lists and revokes its certificates, answers OCSP requests about them, and
// writes its trust list.
package authority

import (
	"context"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
)

// NamePKI is the refusal of options without a PKI. A front end may put it into its own words.
const NamePKI = "%v must name the folder of a test PKI"

func checkDir(dir string) error {
	if dir == "" {
		return report.Usagef(NamePKI, option.PKI)
	}
	return nil
}

// InitOptions describe a new PKI.
type InitOptions struct {
	// Dir is a folder that is missing or empty.
	Dir string
	// Existing CAs take the place of the eGK CA of their key family.
	Existing []pki.ExistingCA
}

// Check demands the folder.
func (o InitOptions) Check() error { return checkDir(o.Dir) }

// Init makes a test PKI.
func Init(ctx context.Context, o InitOptions, ui report.UI) error {
	if err := o.Check(); err != nil {
		return err
	}
	if _, err := pki.Init(ctx, o.Dir, pki.Options{Existing: o.Existing}); err != nil {
		return err
	}
	ui.Notice(pki.Created(o.Dir))
	return nil
}

// ShowOptions choose the certificates to list. By default they are the PKI's own.
type ShowOptions struct {
	Dir string
	// Selections pick some of the issued certificates.
	Selections []pki.Selection
	// Issued picks all of them, unless there are Selections.
	Issued bool
}

// Check demands the folder.
func (o ShowOptions) Check() error { return checkDir(o.Dir) }

// A Listing has the chosen certificates, and the totals of the whole PKI.
type Listing struct {
	Rows   []pki.Row
	Totals pki.Totals
}

// Summary returns the totals in words.
func (l Listing) Summary() report.Message {
	return report.Msg("issued %v for %v, %d revoked",
		report.Counted(l.Totals.Certificates, "certificate"), report.Counted(l.Totals.Cards, "card"), l.Totals.Revoked)
}

// Show lists certificates of a PKI.
func Show(ctx context.Context, o ShowOptions, _ report.UI) (l Listing, err error) {
	if err := o.Check(); err != nil {
		return l, err
	}
	p, err := pki.Open(o.Dir)
	if err != nil {
		return l, err
	}
	switch {
	case len(o.Selections) > 0:
		l.Rows, err = p.List(ctx, o.Selections...)
	case o.Issued:
		l.Rows, err = p.List(ctx, pki.Selection{})
	default:
		l.Rows, err = p.Members(ctx)
	}
	if err != nil {
		return l, err
	}
	l.Totals, err = p.Totals(ctx)
	return l, err
}

// RevokeOptions choose the certificates to revoke.
type RevokeOptions struct {
	Dir        string
	Selections []pki.Selection
}

// Check demands the folder and a selection. It refuses the zero selection,
// which would revoke every certificate for good.
func (o RevokeOptions) Check() error {
	if len(o.Selections) == 0 || slices.Contains(o.Selections, pki.Selection{}) {
		return report.Usagef("name a card's ICCSN or a certificate's serial number")
	}
	return checkDir(o.Dir)
}

// A Revocation counts the selected certificates.
type Revocation struct{ Revoked, AlreadyRevoked int }

// Summary returns the counts in words.
func (r Revocation) Summary() report.Message {
	return report.Msg("revoked %v, %d already revoked", report.Counted(r.Revoked, "certificate"), r.AlreadyRevoked)
}

// Revoke revokes the selected certificates. It revokes none if one of the selections finds nothing.
func Revoke(ctx context.Context, o RevokeOptions, _ report.UI) (Revocation, error) {
	if err := o.Check(); err != nil {
		return Revocation{}, err
	}
	p, err := pki.Open(o.Dir)
	if err != nil {
		return Revocation{}, err
	}
	selected, err := p.List(ctx, o.Selections...)
	if err != nil {
		return Revocation{}, err
	}
	count, err := p.Revoke(ctx, time.Now(), o.Selections...)
	if err != nil {
		return Revocation{}, err
	}
	return Revocation{count, len(selected) - count}, nil
}
