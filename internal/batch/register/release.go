package register

import (
	"context"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
)

// Released counts the cards of a released batch.
type Released struct {
	Freed int
	// Kept are those that another batch holds too.
	Kept int
}

// Release takes a batch that was never delivered out of the register. It may
// have been moved. The folder stays, and is marked as released before any number
// is free. That holds too if other batches keep them all, for those may be released later.
func Release(ctx context.Context, path, dir string) (released Released, err error) {
	b, err := batch.Open(dir)
	if !Exists(dir) && batch.Recover(dir) == nil {
		return Released{}, report.Msg("there is no folder %s", dir).Advise("name the place that it was moved to, or add %v", option.Deleted)
	}
	if err != nil {
		return Released{}, err
	}
	err = b.Release(func(mark func() error) error {
		others := func(r *Register) ([]holder, error) {
			if err := r.markIfFreed(mark); err != nil {
				return nil, err
			}
			return r.movedHere()
		}
		released, err = release(ctx, path, dir, others, mark)
		return err
	})
	return released, err
}

// ReleaseDeleted takes out the last batch that was built into dir, on the
// user's word that it was deleted and not moved.
func ReleaseDeleted(ctx context.Context, path, dir string) (Released, error) {
	checkDeleted := func() error {
		if err := batch.Recover(dir); err != nil {
			return err
		}
		if Exists(filepath.Join(dir, batch.ManifestFile)) {
			return report.Msg("%s is not deleted", dir).Advise("release it as it is")
		}
		return nil
	}
	if err := checkDeleted(); err != nil {
		return Released{}, err
	}
	// A build may fill the folder while this waits for the register.
	return release(ctx, path, dir, (*Register).replaceable, checkDeleted)
}

// release drops the folder's own batches, or else those that others finds. Just
// before that it calls retire, which makes sure that the folder gives no more cards.
func release(ctx context.Context, path, dir string, others func(*Register) ([]holder, error), retire func() error) (Released, error) {
	if err := mustExist(path); err != nil {
		return Released{}, err
	}
	r, err := Lock(ctx, path, dir)
	if err != nil {
		return Released{}, err
	}
	defer r.Close()
	if len(r.folder.own) == 0 {
		if r.folder.own, err = others(r); err != nil {
			return Released{}, r.named(err)
		}
	}
	if len(r.folder.own) == 0 && r.format == Format {
		return Released{}, r.named(report.Msg("it does not hold the batch %s, or keeps its numbers for good", dir).Advise(SeeList))
	}
	if len(r.folder.own) == 0 {
		return Released{}, r.named(report.Msg("it does not hold the batch %s", dir).Advise(SeeList))
	}
	if err := r.checkNoSuccession(); err != nil {
		return Released{}, r.named(err)
	}
	if err := retire(); err != nil {
		return Released{}, err
	}
	released, err := r.releaseOwn(ctx)
	if err != nil {
		return Released{}, r.named(report.Msg("the numbers stay taken: %w", err).Advise("release the batch again"))
	}
	return released, nil
}

func (r *Register) releaseOwn(ctx context.Context) (count Released, err error) {
	own := r.folder.ownIDs()
	err = r.row(`SELECT count(*) FILTER (WHERE NOT shared), count(*) FILTER (WHERE shared) FROM (
		SELECT DISTINCT iccsn, EXISTS (SELECT 1 FROM cards WHERE iccsn = c.iccsn AND batch NOT IN `+own+`) AS shared
		FROM cards AS c WHERE batch IN `+own+`)`).Scan(&count.Freed, &count.Kept)
	if err != nil {
		return count, err
	}
	if err := r.exec("INSERT OR IGNORE INTO released SELECT digest FROM batches WHERE id IN " + own); err != nil {
		return count, err
	}
	if err := r.dropOwn(); err != nil {
		return count, err
	}
	return count, r.wait(ctx, "COMMIT")
}

// markIfFreed marks a folder whose cards were released and are no batch's now,
// such as a copy of a released batch.
func (r *Register) markIfFreed(mark func() error) error {
	freed, err := all(r, single[int64], "SELECT 1 FROM released WHERE digest = ? AND digest NOT IN (SELECT digest FROM batches)", r.folder.digest)
	if err != nil || len(freed) == 0 {
		return err
	}
	return mark()
}

// movedHere finds the batch that has the folder's cards. It refuses a copy,
// whose original would stay behind with numbers that are free. It refuses the
// twin of a released batch too: that may be the same folder a second time.
func (r *Register) movedHere() ([]holder, error) {
	if twins, err := all(r, single[int64], "SELECT 1 FROM released WHERE digest = ?", r.folder.digest); err != nil {
		return nil, err
	} else if len(twins) > 0 {
		return nil, report.Msg("a batch with the same cards is released already").Advise("release another only in the folder where it was built")
	}
	type place struct {
		id   int64
		name string
	}
	places, err := all(r, func(p *place) []any { return []any{&p.id, &p.name} },
		"SELECT id, name FROM batches WHERE digest = ? AND digest <> '' ORDER BY id DESC", r.folder.digest)
	if err != nil || len(places) == 0 {
		return nil, err
	}
	var original string
	for _, p := range places {
		original = r.pathOf(p.name)
		digest, err := r.digestOf(original)
		if err != nil {
			return nil, err
		}
		if p.name == r.folder.name || digest != r.folder.digest {
			return []holder{{id: p.id}}, nil
		}
	}
	return nil, report.Msg("%s is a copy of %s", r.folder.dir, original).Advise("release that one")
}
