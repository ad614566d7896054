package build

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
)

// An authority is a PKI with its issuer for one order. It is zero for cards without certificates.
type authority struct {
	pki    *pki.PKI
	issuer *pki.Issuer
}

// A pkiChoice returns the PKI to work with. It gets the one in the folder dir, which
// is nil if there is none yet. If dir is empty, the cards get no certificates.
type pkiChoice func(existing *pki.PKI, dir string) (*pki.PKI, error)

// orNew makes a PKI that does not exist yet in memory, so that an order with faults leaves nothing behind.
func orNew(existing *pki.PKI, dir string) (*pki.PKI, error) {
	if existing != nil || dir == "" {
		return existing, nil
	}
	return pki.New(dir, pki.Options{})
}

// orStandIn spares a check the keys of a new PKI.
func orStandIn(existing *pki.PKI, dir string) (*pki.PKI, error) {
	if existing != nil || dir == "" {
		return existing, nil
	}
	return pki.StandIn()
}

// existingPKI returns nil if the options name no PKI, or one that is yet to be made.
func (o Options) existingPKI() (*pki.PKI, error) {
	if o.PKI == "" {
		return nil, nil
	}
	if err := o.checkApart(); err != nil {
		return nil, err
	}
	p, err := pki.Open(o.PKI)
	if errors.Is(err, pki.ErrNone) {
		return nil, nil
	}
	return p, err
}

func openAuthority(options Options, settings batch.Settings, choose pkiChoice) (a authority, err error) {
	existing, err := options.existingPKI()
	if err != nil {
		return a, err
	}
	if a.pki, err = choose(existing, options.PKI); err != nil || a.pki == nil {
		return a, err
	}
	a.issuer, err = a.pki.Issuer(pki.Terms{Generation: settings.Generation, Time: settings.Time, QES: options.QES, OCSPURL: options.OCSPURL})
	return a, err
}

// rootsOf returns what a batch holds of a PKI, which may be nil.
func rootsOf(p *pki.PKI) batch.Roots {
	if p == nil {
		return batch.Roots{}
	}
	return batch.Roots{X509: p.Bundle(), CV: p.CVRoot.Raw}
}

// checkApart refuses a PKI and a batch of which one holds the other.
func (o Options) checkApart() error {
	if o.Dir != "" && (inside(o.PKI, o.Dir) || inside(o.Dir, o.PKI)) {
		return report.Errorf("the PKI %s and the batch %s must be two folders, neither in the other: a batch is handed on, and the CAs' keys are not", o.PKI, o.Dir)
	}
	return nil
}

// inside reports whether path is dir or lies in it.
func inside(path, dir string) bool {
	return filepath.IsLocal(filepath.FromSlash(batch.PathFrom(dir, path)))
}

// savedAuthority saves a PKI that is new, and returns it. If another build has
// put one there meanwhile, it returns that one.
func (j *job) savedAuthority(ctx context.Context) (authority, error) {
	if j.authority.pki == nil || j.authority.pki.Saved() {
		return j.authority, nil
	}
	err := j.authority.pki.Save(ctx)
	if errors.Is(err, fs.ErrExist) {
		return openAuthority(j.options, j.order.Settings(), orNew)
	}
	j.NewPKI = err == nil
	return j.authority, err
}

// addRoots puts the certificates of the CAs into the batch.
func (a authority) addRoots(w *batch.Writer) error {
	if a.pki == nil {
		return nil
	}
	roots := rootsOf(a.pki)
	return errors.Join(w.WriteFile(batch.CAFile, roots.X509), w.WriteFile(batch.CVRootFile, roots.CV))
}

// keep puts cards' keys into the batch and their certificates into the PKI, which
// thus knows every certificate before a batch with it appears.
func (a authority) keep(ctx context.Context, certified []pki.Card, w *batch.Writer) error {
	for _, card := range certified {
		if err := errors.Join(a.pki.Record(ctx, card.Entries), w.WritePrivateKeys(card.ICCSN, card.Keys)); err != nil {
			return err
		}
	}
	return nil
}
