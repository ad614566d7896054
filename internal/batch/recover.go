package batch

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// asideSuffix ends the hidden name of a batch that is being replaced. The rest of
// the name is that of its successor's stage.
const asideSuffix = ".old"

func asideFor(stage string) string {
	return strings.TrimSuffix(stage, durable.SiblingSuffix) + asideSuffix
}

// stageFor undoes [asideFor]. It returns any other name as it is.
func stageFor(aside string) string {
	if stem, ok := strings.CutSuffix(aside, asideSuffix); ok {
		return stem + durable.SiblingSuffix
	}
	return aside
}

// Recover tidies up after a build that was killed while it replaced the batch in
// dir. If the new batch is in place, it gets the user's files. If not, the old one
// comes back. Recover does not wait for a build that is still at it, but says so.
func Recover(dir string) error {
	dir, err := placeOf(dir)
	if err != nil {
		return err
	}
	siblings, _ := os.ReadDir(filepath.Dir(dir)) // a build needs to read that folder too
	for _, sibling := range siblings {
		aside := filepath.Join(filepath.Dir(dir), sibling.Name())
		if of, ok := durable.SiblingOf(stageFor(sibling.Name())); ok && of == filepath.Base(dir) && sibling.IsDir() && wasMovedAside(aside) {
			if err := recoverFrom(aside, dir); err != nil {
				return err
			}
		}
	}
	return nil
}

// RecoverAllIn is [Recover] for each batch that lies or lay directly in a folder.
// What stays amiss is reported to whoever uses that batch.
func RecoverAllIn(parent string) {
	entries, _ := os.ReadDir(parent)
	for _, entry := range entries {
		name, ok := durable.SiblingOf(stageFor(entry.Name()))
		dir := filepath.Join(parent, name)
		if _, err := os.Readlink(dir); ok && entry.IsDir() && filepath.Dir(dir) == parent && err != nil {
			_ = Recover(dir)
		}
	}
}

// placeOf returns the absolute path of a folder, or of what it links to, even if that is missing.
func placeOf(path string) (string, error) {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	} else if target, err := os.Readlink(filepath.Clean(path)); err == nil {
		if !filepath.IsAbs(target) {
			target = filepath.Join(filepath.Dir(filepath.Clean(path)), target)
		}
		path = target
	}
	return filepath.Abs(path)
}

// wasMovedAside tells a replaced batch from a stage. Format 1 gave both the same
// kind of name, but only the replaced batch can have files of the user.
func wasMovedAside(hidden string) bool {
	if strings.HasSuffix(hidden, asideSuffix) {
		return true
	}
	own, _ := usersFiles(hidden)
	return len(own) > 0 && exists(filepath.Join(hidden, ManifestFile))
}

// checkNotMoving refuses a batch whose build is still in [replacement.moveAside].
func checkNotMoving(aside string) error {
	stage := stageFor(aside)
	if !durable.OpenFilesStay || !exists(stage) {
		return nil
	}
	alive, err := lockFolder(stage)
	if errors.Is(err, errCannotLock) {
		return nil // the stage has gone since, so the lock of the batch tells
	}
	return errors.Join(err, alive.Close())
}

func recoverFrom(aside, dir string) error {
	if err := checkNotMoving(aside); err != nil {
		return err
	}
	old, err := lockFolder(aside)
	if err != nil {
		if !exists(aside) {
			return nil // another process was quicker
		}
		return err
	}
	defer old.Close()
	if exists(filepath.Join(dir, ManifestFile)) || !exists(filepath.Join(aside, ManifestFile)) {
		return dissolve(old, dir)
	}
	if !exists(stageFor(aside)) {
		// Its successor may have gone elsewhere, with the same numbers.
		if err := (&Batch{Dir: aside}).markReleased(); err != nil {
			return err
		}
	}
	_ = syscall.Rmdir(dir) // only an empty folder gives way
	if err := old.rename(dir); err != nil {
		return report.Msg("a build was cut off, and left the batch with your own files in %s: %w", aside, err).Advise("make way for it at %s", dir)
	}
	return nil
}

// dissolve moves the user's files from a replaced batch to dir, and then removes that batch.
func dissolve(old *folderLock, dir string) error {
	own, err := usersFiles(old.dir)
	for ; err == nil && len(own) > 0; own = own[1:] {
		name := own[0]
		for exists(filepath.Join(dir, name)) {
			name = "recovered-" + name
		}
		err = durable.Rename(filepath.Join(old.dir, own[0]), filepath.Join(dir, name))
	}
	if err != nil {
		return report.Msg("the batch is built, but some of your own files are still in %s: %w", old.dir, err).Advise("the next command on the batch moves them")
	}
	// What stays of it holds nothing of the user's, and goes with the next command.
	_ = durable.Remove(filepath.Join(old.dir, ManifestFile))
	_ = old.Close()
	_ = durable.RemoveAll(old.dir)
	return nil
}

// usersFiles returns the entries of a batch that no build has made.
func usersFiles(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return slices.DeleteFunc(names, belongsToBuild), err
}
