package register

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
)

// Commit registers the cards of a staged batch, and only then calls place to
// rename it into the folder given to [Lock]. The batch that it replaces stays
// registered until place has succeeded, so that whichever of the two a crash
// leaves in the folder has its numbers in the register.
func (r *Register) Commit(ctx context.Context, staged *batch.Batch, cards iter.Seq[Card], place func() error) error {
	id, err := r.record(ctx, staged, cards)
	if err != nil {
		return r.named(err)
	}
	if err := place(); err != nil {
		if !Exists(staged.Dir) {
			return err // it may be in place
		}
		return errors.Join(err, r.named(r.atomically(func() error { return r.drop(fmt.Sprintf("(%d)", id)) })))
	}
	err = r.atomically(func() error {
		return errors.Join(r.dropOwn(), r.confirm(id))
	})
	if err != nil && len(r.replacing) > 0 {
		return nil // the register counts a follow-up batch that is in place, and its next writer confirms it
	}
	if err != nil {
		return r.named(report.Errorf("the batch is built and registered, but the one that it replaced is registered too: %w", err))
	}
	return nil
}

// record commits a new batch, and keeps the lock beyond that.
func (r *Register) record(ctx context.Context, staged *batch.Batch, cards iter.Seq[Card]) (int64, error) {
	id, err := r.succeed(staged)
	if err != nil {
		return 0, err
	}
	if err := r.insertSuccessions(id); err != nil {
		return 0, err
	}
	position := 0
	for card := range cards {
		position++
		if err := errors.Join(ctx.Err(), r.insert(id, position, card)); err != nil {
			return 0, err
		}
	}
	if digest, err := r.digestOf(r.folder.dir); err != nil || digest != r.folder.digest {
		return 0, errors.Join(report.Msg("%s was moved or changed during the build", r.folder.dir).Advise("start again"), err)
	}
	if err := r.exec("PRAGMA locking_mode = EXCLUSIVE"); err != nil {
		return 0, err
	}
	return id, r.wait(ctx, "COMMIT")
}

// succeed enters a batch as the successor of the folder's own. Any other that
// was built there has left it, and keeps its numbers even if it comes back.
func (r *Register) succeed(staged *batch.Batch) (id int64, err error) {
	digest, err := hashCards(staged.Dir, copyAsItIs)
	if err != nil {
		return 0, err
	}
	name, own := r.folder.name, r.folder.ownIDs()
	if err := r.exec("UPDATE batches SET replaceable = 0 WHERE name = ? AND id NOT IN "+own, name); err != nil {
		return 0, err
	}
	err = r.row("INSERT INTO batches (name, digest, replaceable, first_serial, staged) VALUES (?, ?, 1, ?, ?) RETURNING id",
		name, digest, staged.Settings.FirstSerial, filepath.Base(staged.Dir)).Scan(&id)
	if err != nil {
		return 0, err
	}
	return id, r.exec("UPDATE batches SET successor = ? WHERE id IN "+own, id)
}

func (r *Register) insert(id int64, position int, c Card) error {
	statement, err := r.prepare("INSERT INTO cards (iccsn, kvnr, category, batch, position) VALUES (?, ?, ?, ?, ?)")
	if err == nil {
		_, err = statement.Exec(c.ICCSN, c.KVNR, c.Category, id, position)
	}
	return err
}

// atomically makes a further change under the lock that record has kept.
func (r *Register) atomically(change func() error) error {
	if err := r.exec("BEGIN IMMEDIATE"); err != nil {
		return err
	}
	if err := change(); err != nil {
		return err
	}
	return r.exec("COMMIT")
}
