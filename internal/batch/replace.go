package batch

import (
	"cmp"
	"errors"
	"io/fs"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// A replacement is a stage for a batch, with the lock of the batch that is in its place.
type replacement struct {
	*durable.Stage
	// replaced is nil while the place is vacant.
	replaced *folderLock
}

// Create starts a batch that will become dir. That may be missing, empty, or a
// batch from which no card has been made, which stays locked until [Writer.Discard].
// It refuses a batch with private keys, which is for [CreateCertified].
func Create(dir string) (*Writer, error) { return CreateCertified(dir, Roots{}) }

// CreateCertified is [Create] for a batch whose certificates come from the PKI with
// these roots. It also replaces a batch of that PKI: see [Writer.Predecessor].
func CreateCertified(dir string, roots Roots) (*Writer, error) {
	replaced, err := claim(dir, roots)
	if err != nil {
		return nil, err
	}
	w := &Writer{stage: replacement{replaced: replaced}}
	if w.predecessor, err = openCertified(dir); err != nil {
		w.stage.unlock()
		return nil, err
	}
	if replaced == nil {
		w.predecessor = nil // it has come since, and Commit refuses it
	}
	if w.stage.Stage, err = durable.NewStage(dir); err != nil {
		w.stage.unlock()
		return nil, err
	}
	return w, nil
}

// CheckPlace reports whether a build into dir would replace a batch, and refuses
// a folder that no build may replace. It takes no lock, so a build looks again.
func CheckPlace(dir string) (replaces bool, err error) {
	entries, err := durable.ReadDir(dir)
	b := &Batch{Dir: dir}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return false, nil
	case err != nil:
		return false, report.Errorf("%s cannot become a batch: %w", dir, err)
	case len(entries) == 0:
		return false, nil
	case !b.Has(ManifestFile):
		return false, report.Msg("%s is neither empty nor a batch", dir).Advise("choose another folder")
	}
	return true, b.checkReplaceable()
}

// CheckClosed names a file of the batch in dir that another program has open, where
// that would keep a build from replacing it. It leaves any other folder to [CheckPlace].
func CheckClosed(dir string) error {
	if replaces, err := CheckPlace(dir); replaces && err == nil {
		return durable.CheckClosed(RealPath(dir), lockFile)
	}
	return nil
}

// claim locks the batch in dir, if a build may replace it. A vacant dir has no lock.
func claim(dir string, roots Roots) (*folderLock, error) {
	if err := Recover(dir); err != nil {
		return nil, err
	}
	if replaces, err := CheckPlace(dir); err != nil || !replaces {
		return nil, err // waiting for the lock would not help
	}
	b := &Batch{Dir: dir}
	held, err := lockFolder(dir)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(b.checkIsBatch(), b.checkReplaceable(), checkSamePKI(dir, roots)); err != nil {
		return nil, errors.Join(err, held.Close())
	}
	return held, nil
}

// checkIsBatch refuses a folder of another program, or of a newer tkpers. If the
// manifest is damaged, the other entries must tell.
func (b *Batch) checkIsBatch() error {
	_, err := Peek(b.Dir)
	if !errors.Is(err, ErrDamaged) {
		return err
	}
	if !b.Has(CardsFile) || !b.Has(OrderFile) {
		return report.Msg("%s is neither empty nor a batch: its %s is damaged, or not from tkpers", b.Dir, ManifestFile).Advise("choose another folder")
	}
	err = readDocument(b.Path(ChecksumsFile), Format, new(checksums))
	if errors.Is(err, ErrDamaged) || errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// Commit puts the sealed batch in its place. Of a batch that it replaces, it
// keeps the files that the user has put there.
func (w *Writer) Commit() (err error) {
	if w.stage.replaced == nil {
		// Another build may have come first. Its keys and certificates were not taken over.
		if w.stage.replaced, err = claim(w.stage.Target, Roots{}); err != nil {
			return err
		}
	}
	defer w.stage.unlock()
	if err := w.sealed.SaveManifest(); err != nil {
		return err
	}
	if w.stage.replaced == nil {
		return w.stage.Commit()
	}
	return w.stage.swap()
}

// swap moves the old batch aside, and the new one in. [Recover] mends a kill at any point of it.
func (r *replacement) swap() error {
	old, aside := r.replaced, asideFor(r.Dir)
	if !old.file.IsAt((&Batch{Dir: r.Target}).Path(lockFile)) {
		return report.Msg("%s was moved or changed during the build", r.Target).Advise("start again")
	}
	old.dir = r.Target // and not a link to it
	err := r.moveAside(aside)
	if err == nil {
		err = (&Batch{Dir: aside}).checkReplaceable()
	}
	if err == nil {
		err = r.Commit()
	}
	switch {
	case old.dir != aside:
		return err
	case exists(r.Dir):
		return errors.Join(err, old.rename(r.Target))
	case err != nil:
		return err
	}
	return dissolve(old, r.Target)
}

// moveAside renames the old batch. On Windows its lock lapses for that moment, so
// the lock of the stage tells [Recover] that the build is alive.
func (r *replacement) moveAside(aside string) error {
	if durable.OpenFilesStay {
		alive, err := lockFolder(r.Dir)
		if err != nil {
			return err
		}
		defer alive.Close()
	}
	return r.replaced.rename(aside)
}

// Warnings say what a [Writer.Commit] that has succeeded could not tidy up.
func (w *Writer) Warnings() []report.Message {
	aside := asideFor(w.stage.Dir)
	if !exists(aside) {
		return nil
	}
	return []report.Message{report.Msg("the batch is built, but a part of the old one could not be removed from %s", aside).
		Advise("the next command on the batch tries again")}
}

func (r *replacement) unlock() {
	if r.replaced != nil {
		_ = r.replaced.Close() // it holds no data
		r.replaced = nil
	}
}

// belongsToBuild reports whether an entry goes when its batch is replaced.
func belongsToBuild(name string) bool {
	_, unfinished := durable.SiblingOf(name)
	return unfinished || IsFronts(name) || reprintName.MatchString(name) ||
		slices.Contains([]string{ManifestFile, ChecksumsFile, CardsFile, OrderFile, KeysFile, ArtworkDir, InputsDir, PKIDir, lockFile, releasedMark, followsFile}, name)
}

// Discard removes what has not been committed, and gives up the lock.
func (w *Writer) Discard() {
	for _, f := range w.open {
		_ = f.file.Close() // about to be removed
	}
	w.stage.Discard()
	w.stage.unlock()
}
