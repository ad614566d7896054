package status

import (
	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
)

// Release frees records that are in doubt for other blank cards, or none if one
// is refused. It takes the batch's lock, since a running script's record is in doubt too.
func Release(dir string, records []iccsn.ICCSN) error {
	b, err := batch.Open(dir)
	if err != nil {
		return err
	}
	lock, err := b.Lock()
	if err != nil {
		return err
	}
	defer lock.Close()
	index, err := b.Index()
	if err != nil {
		return err
	}
	for _, n := range records {
		if _, err := index.Record(n); err != nil {
			return err
		}
	}
	log, err := journal.Open(b.Path(batch.JournalFile))
	if err != nil {
		return err
	}
	return log.Release(records...)
}
