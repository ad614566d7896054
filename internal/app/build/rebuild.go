package build

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math/big"
	"slices"
	"time"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/register"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// A predecessor is a batch with private keys that a build replaces. Cards that
// keep their ICCSN take their keys and certificates from it.
type predecessor struct {
	batch *batch.Batch
	index *batch.Index
	// unclaimed are the serial numbers that no new card has kept so far, by their text.
	unclaimed map[string]*big.Int
}

// CheckRebuild refuses a batch with private keys that [Run] would not replace, such
// as one from another PKI than the order's. It reads no row and changes nothing.
func CheckRebuild(options Options) (err error) {
	j := &job{options: options}
	if j.order, err = options.open(&j.Findings); err != nil {
		return err
	}
	defer j.order.Close()
	if usable, err := j.chooseCertificates(); err != nil || !usable {
		return err
	}
	existing, err := j.options.existingPKI()
	if err != nil {
		return err
	}
	return batch.CheckRebuild(options.Dir, rootsOf(existing))
}

// admitToFolder refuses a build with the PKI p, or with none, that could not
// replace the batch with private keys in dir. It first revokes what a build that
// was cut off has left to revoke, even if that batch can no longer be replaced.
func admitToFolder(ctx context.Context, p *pki.PKI, dir string) error {
	_, err := revokeDropped(ctx, p, dir)
	return cmp.Or(err, batch.CheckRebuild(dir, rootsOf(p)))
}

// readPredecessor checks every card and key of b, so that damage shows before a
// key is generated. For nil it returns nil.
func readPredecessor(ctx context.Context, b *batch.Batch) (*predecessor, error) {
	if b == nil {
		return nil, nil
	}
	index, err := b.Index()
	if err != nil {
		return nil, batch.NotWhole(err)
	}
	serials, err := b.Dropped()
	if err != nil {
		return nil, batch.NotWhole(err)
	}
	for record, err := range b.Records() {
		if err != nil {
			return nil, batch.NotWhole(err)
		}
		_, keysErr := b.PrivateKeysOf(&record)
		own, serialsErr := pki.Serials(record.Files)
		if err := cmp.Or(ctx.Err(), batch.NotWhole(cmp.Or(keysErr, serialsErr))); err != nil {
			return nil, err
		}
		serials = append(serials, own...)
	}
	p := &predecessor{batch: b, index: index, unclaimed: map[string]*big.Int{}}
	for _, serial := range serials {
		p.unclaimed[serial.String()] = serial
	}
	return p, nil
}

// certify gives a card its keys and certificates, from the predecessor as far as it can.
func (j *job) certify(ctx context.Context, issuer *pki.Issuer, request pki.Request) (pki.Card, error) {
	old := j.predecessor
	if old == nil {
		return issuer.Issue(request)
	}
	record, err := old.index.Record(request.ICCSN)
	if errors.Is(err, batch.ErrNotInBatch) {
		return issuer.Issue(request)
	} else if err != nil {
		return pki.Card{}, err
	}
	earlier := &request.Earlier
	if earlier.Keys, err = old.batch.PrivateKeysOf(&record); err != nil {
		return pki.Card{}, err
	}
	earlier.Entries, err = j.authority.pki.Issued(ctx, pki.Selection{ICCSN: request.ICCSN.String()})
	if err != nil && !errors.Is(err, pki.ErrNotIssued) {
		return pki.Card{}, err
	}
	earlier.Files = map[layout.Name][]byte{}
	for name := range earlier.Keys {
		earlier.Files[name] = record.Files[name]
	}
	// The delivery list states its batch's time, which asks for nothing new.
	earlier.KeepDates = !j.order.StatesTime() || issuer.Time.Equal(old.batch.Settings.Time)
	return issuer.Issue(request)
}

// noteKept takes the certificates of new cards off those that are dropped.
func (p *predecessor) noteKept(cards []pki.Card) error {
	if p == nil {
		return nil
	}
	for _, card := range cards {
		serials, err := pki.Serials(card.Files)
		if err != nil {
			return err
		}
		for _, serial := range serials {
			delete(p.unclaimed, serial.String())
		}
	}
	return nil
}

// noteDropped lists in the staged batch the certificates that it is to revoke. If the
// register, which may be nil, keeps the predecessor's numbers, its certificates stay too.
func (j *job) noteDropped(staged *batch.Batch, numbers *register.Register) error {
	if j.predecessor == nil || len(j.predecessor.unclaimed) == 0 {
		return nil
	}
	if numbers != nil {
		elsewhere, err := numbers.KnowsElsewhere()
		if err != nil {
			return err
		}
		if elsewhere {
			j.ui.Warn(report.Msg("the batch that was in %s has been moved, copied or registered as a delivery, so its numbers stay taken and its certificates are not revoked", j.options.Dir))
			return nil
		}
	}
	return staged.NoteDropped(slices.SortedFunc(maps.Values(j.predecessor.unclaimed), (*big.Int).Cmp))
}

// revokeAfterCommit follows a commit, whether that has failed or not: only a new
// batch that is in its place has a list to revoke. It is too late to cancel.
func (j *job) revokeAfterCommit(ctx context.Context) (err error) {
	if j.predecessor != nil {
		j.Revoked, err = revokeDropped(context.WithoutCancel(ctx), j.authority.pki, j.options.Dir)
	}
	return err
}

// revokeDropped returns how many of the certificates that the batch in dir has dropped were still good.
func revokeDropped(ctx context.Context, p *pki.PKI, dir string) (count int, err error) {
	err = batch.RevokeDropped(dir, rootsOf(p), func(serials []*big.Int) (err error) {
		if count, err = p.RevokeSerials(ctx, time.Now(), serials); err != nil {
			return report.Msg("%s is built, but the certificates that it has dropped are not revoked yet: %w", dir, err).Advise("build it again")
		}
		return nil
	})
	return count, err
}
