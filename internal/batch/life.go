package batch

import (
	"errors"
	"io"
	"os"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// A batch starts as a draft, which a build may replace. It leaves that state in
// one of two ways:
//
//   - It is handed over or written. Its numbers are then taken for good.
//   - It is released. Nothing is made from it until a build replaces it.
//
// Entries of the folder show the state, and they change only under the batch's
// lock. Each is on the disk before the deed that it stands for, so that a kill or
// a full disk may leave numbers taken that are unused, and never the reverse.
const (
	handedOverMark = "handed-over.txt"
	releasedMark   = "released.txt"
)

// Has reports whether the batch has an entry.
func (b *Batch) Has(name string) bool { return exists(b.Path(name)) }

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// HandedOver reports whether papers or an export have left the batch.
func (b *Batch) HandedOver() bool { return b.Has(handedOverMark) }

// CheckIssuable refuses a batch whose numbers were released.
func (b *Batch) CheckIssuable() error {
	if b.Has(releasedMark) {
		return report.Msg("the numbers of %s were released, and another batch may have them now", b.Dir).Advise("build it again")
	}
	return nil
}

// IsDraft reports whether no card has been made from the batch, so that it can still be built anew.
func (b *Batch) IsDraft() bool { return b.signOfUse() == "" }

// signOfUse returns an entry which shows that cards may carry the batch's numbers, or "".
func (b *Batch) signOfUse() string {
	for _, name := range []string{JournalFile, BackupDir, handedOverMark} {
		if b.Has(name) && !b.holdsOnlyNotes(name) {
			return name
		}
	}
	return b.signOfSuccession()
}

// Lock is for making cards. It keeps every other process from writing, handing
// over, releasing or replacing the batch, until the result is closed or this
// process ends. It refuses a released batch, and never waits.
func (b *Batch) Lock() (io.Closer, error) {
	held, err := b.lock()
	if err != nil {
		return nil, err
	}
	if err := b.CheckIssuable(); err != nil {
		return nil, errors.Join(err, held.Close())
	}
	return held, nil
}

// HandOver marks the batch, and then lets deliver fill and commit out, all under
// the lock. If that fails and nothing of out is left, a draft is a draft again.
func (b *Batch) HandOver(out interface{ Withdraw() bool }, deliver func() error) error {
	held, err := b.Lock()
	if errors.Is(err, errCannotLock) && b.Has(handedOverMark) {
		return deliver() // an archived batch may be read-only, and has nothing more to note
	}
	if err != nil {
		return err
	}
	defer held.Close()
	if b.Has(handedOverMark) {
		return deliver()
	}
	err = b.mark(handedOverMark, "This batch was exported for a manufacturer. Delete this file only if that export is never used.\n")
	if err == nil {
		err = deliver()
	}
	if err != nil && out.Withdraw() {
		_ = durable.Remove(b.Path(handedOverMark)) // a mark that stays only keeps the numbers taken
	}
	return err
}

// Release lets free give up the numbers of a draft, under the lock. Once free is
// sure of the batch, and before it frees anything, it must call mark. A batch that
// has the mark already is accepted, so that a release that was cut off can be repeated.
func (b *Batch) Release(free func(mark func() error) error) error {
	held, err := b.lock()
	if err != nil {
		return err
	}
	defer held.Close()
	if use := b.signOfUse(); use != "" {
		return report.Errorf("%s has %s, so cards may carry its numbers: they stay registered", b.Dir, use)
	}
	return free(b.markReleased)
}

func (b *Batch) markReleased() error {
	return b.mark(releasedMark, "The numbers of this batch were released from their register. Build it again before you use it.\n")
}

func (b *Batch) mark(name, text string) error {
	if err := durable.WriteFile(b.Path(name), []byte(text), durable.Public); err != nil {
		return report.Msg("the batch %s cannot get its %s: %w", b.Dir, name, err).Advise(makeWritable)
	}
	return nil
}

// checkReplaceable refuses a batch of which a build would destroy more than a draft.
func (b *Batch) checkReplaceable() error {
	switch use := b.signOfUse(); {
	case use != "":
		return report.Msg("%s has %s, so cards may have been made from it", b.Dir, use).Advise("choose another folder")
	case b.Has(keysExportedMark):
		return report.Msg("%s has %s, so its private keys may be in use", b.Dir, keysExportedMark).Advise("choose another folder")
	}
	return nil
}
