package batch

import (
	"io"

	"github.com/gofrs/flock"

	"github.com/tkpers/tkpers/internal/report"
)

const lockFile = ".lock"

// Lock keeps every other process from writing cards of the batch, and from
// replacing it, until the result is closed or this process ends.
func (b *Batch) Lock() (io.Closer, error) {
	lock := flock.New(b.Path(lockFile))
	got, err := lock.TryLock()
	if err != nil {
		return nil, report.Errorf("lock the batch %s: %w", b.Dir, err)
	}
	if !got {
		return nil, report.Msg("the batch %s is in use by another tkpers", b.Dir).Advise("end that one, or give it all the readers")
	}
	return lock, nil
}
