package register

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// folder is the place of a batch that is built or released.
type folder struct {
	// dir is absolute and free of links; name is how the register knows it.
	dir, name string
	// digest is that of the batch in it, or empty.
	digest string
	// own are the registered batches that a build into the folder does away with.
	own []holder
}

// holder is a row of the table batches.
type holder struct {
	id, successor  int64
	digest, staged string
}

func (r *Register) locate(dir string) (folder, error) {
	dir = batch.RealPath(dir)
	if strings.HasPrefix(r.file+string(filepath.Separator), dir+string(filepath.Separator)) {
		return folder{}, report.Msg("it lies in the batch, which a build replaces").Advise("keep it outside")
	}
	return folder{dir: dir, name: r.nameOf(dir)}, nil
}

func (r *Register) nameOf(path string) string { return batch.PathFrom(filepath.Dir(r.file), path) }

// replaceable returns the batches that were last built into the folder, newest
// first. There are several only after a killed build.
func (r *Register) replaceable() ([]holder, error) {
	return all(r, func(h *holder) []any { return []any{&h.id, &h.successor, &h.digest, &h.staged} },
		"SELECT id, ifnull(successor, 0), digest, staged FROM batches WHERE name = ? AND replaceable ORDER BY id DESC", r.folder.name)
}

// findOwn picks the batches that cannot have gone anywhere else: the one that
// was built into the folder and is still there, those that it replaced, and any
// that a killed build left in its hidden folder.
func (r *Register) findOwn() error {
	holders, err := r.replaceable()
	if err != nil {
		return err
	}
	f := &r.folder
	if f.digest, err = r.digestOf(f.dir); err != nil {
		return err
	}
	var present []int64
	for _, h := range holders {
		if h.digest == f.digest {
			present = append(present, h.id)
		}
		if h.digest == f.digest || slices.Contains(present, h.successor) || f.stillStaged(h) {
			f.own = append(f.own, h)
		}
	}
	return nil
}

// KnowsElsewhere reports whether the batch in the build's folder may also exist in
// another place: it was moved or copied there, or was added as a delivery.
func (r *Register) KnowsElsewhere() (bool, error) {
	if r.folder.digest == "" {
		return false, nil
	}
	found, err := all(r, single[int64], "SELECT id FROM batches WHERE digest = ? AND id NOT IN "+r.folder.ownIDs(), r.folder.digest)
	return len(found) > 0, r.named(err)
}

func (f *folder) beside(name string) string { return filepath.Join(filepath.Dir(f.dir), name) }

func (f *folder) stillStaged(h holder) bool {
	info, err := os.Stat(f.beside(h.staged))
	return h.staged != "" && h.staged == filepath.Base(h.staged) && err == nil && info.IsDir()
}

// ownIDs returns the own batches as a list in SQL.
func (f *folder) ownIDs() string { return idsOf(f.own) }

func idsOf(holders []holder) string {
	ids := make([]string, len(holders))
	for i, h := range holders {
		ids[i] = strconv.FormatInt(h.id, 10)
	}
	return "(" + strings.Join(ids, ",") + ")"
}

// dropOwn deletes the own batches, and first what is left of them in hidden folders.
func (r *Register) dropOwn() error {
	for _, h := range r.folder.own {
		if r.folder.stillStaged(h) {
			if err := durable.RemoveAll(r.folder.beside(h.staged)); err != nil {
				return err
			}
		}
	}
	return r.drop(r.folder.ownIDs())
}

func (r *Register) drop(ids string) error {
	if r.format == Format {
		if err := r.exec("DELETE FROM successions WHERE batch IN " + ids); err != nil {
			return err
		}
	}
	return r.exec("DELETE FROM cards WHERE batch IN " + ids + "; DELETE FROM batches WHERE id IN " + ids)
}
