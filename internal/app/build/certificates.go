package build

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
)

// openPKI gives the order its issuer. A PKI that does not exist yet is made in
// memory, so that an order with faults leaves nothing behind.
func (j *job) openPKI(options Options) error {
	if options.PKI == "" {
		return nil
	}
	if options.Dir != "" && (inside(options.PKI, options.Dir) || inside(options.Dir, options.PKI)) {
		return report.Errorf("the PKI %s and the batch %s must be two folders, neither in the other: a batch is handed on, and the CAs' keys are not", options.PKI, options.Dir)
	}
	p, err := pki.Open(options.PKI)
	if errors.Is(err, pki.ErrNone) {
		p, err = pki.New(options.PKI, pki.Options{})
	}
	if err != nil {
		return err
	}
	return j.issueWith(p, options)
}

// inside reports whether path is dir or lies in it.
func inside(path, dir string) bool {
	path, pathErr := filepath.Abs(path)
	dir, dirErr := filepath.Abs(dir)
	relative, err := filepath.Rel(dir, path)
	return errors.Join(pathErr, dirErr, err) == nil && filepath.IsLocal(relative)
}

func (j *job) issueWith(p *pki.PKI, options Options) (err error) {
	settings := j.order.Settings
	j.pki = p
	j.order.Issuer, err = p.Issuer(pki.Terms{Generation: settings.Generation, Time: settings.Time, QES: options.QES, OCSPURL: options.OCSPURL})
	return err
}

// certify makes the cards get certificates. It saves a PKI that is new, or takes
// the one that another build has put there meanwhile.
func (j *job) certify(ctx context.Context, options Options, out *output) error {
	if j.pki == nil {
		return nil
	}
	if !j.pki.Saved() {
		err := j.pki.Save(ctx)
		if j.NewPKI = err == nil; errors.Is(err, fs.ErrExist) {
			err = j.openPKI(options)
		}
		if err != nil {
			return err
		}
	}
	j.certifying = true
	return errors.Join(out.batch.WriteFile(batch.CAFile, j.pki.Bundle()), out.batch.WriteFile(batch.CVRootFile, j.pki.CVRoot.Raw))
}

// addCertificates generates a card's keys, and adds their certificates to its record.
func (j *job) addCertificates(row *order.Row, number iccsn.ICCSN, record *batch.Record, made *cards) error {
	card, err := j.order.Issuer.Issue(j.order.Request(row, number))
	if err != nil {
		return report.Errorf("row %d: %w", row.Number, err)
	}
	for name, data := range card.Files {
		record.Files[name] = data
	}
	made.certified = append(made.certified, card)
	return nil
}

// keep puts cards' keys into the batch and their certificates into the PKI, which
// thus knows every certificate before a batch with it appears.
func (j *job) keep(ctx context.Context, certified []pki.Card, out *output) error {
	for _, card := range certified {
		if err := errors.Join(j.pki.Record(ctx, card.Entries), out.batch.WritePrivateKeys(card.ICCSN, card.Keys)); err != nil {
			return err
		}
	}
	return nil
}
