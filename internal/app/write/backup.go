package write

import (
	"maps"
	"slices"
	"sync"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

// shortReader is why a session that holds the VSD key cannot read a file.
const shortReader = "only a secured read opens it, which needs a reader with extended length and no --max-apdu below 262"

// safeguard returns what must be on the disk before a card is changed: the intent, and the backup.
func (s *Station) safeguard(e *Event) func(layout.Card) error {
	start := sync.OnceValue(func() error { return s.record(e, journal.Started) })
	return func(held layout.Card) error {
		s.warnOfGaps(held, e)
		if err := start(); err != nil {
			return err
		}
		return s.batch.KeepBackup(e.ICCSN, batch.StateOf(held))
	}
}

// warnOfGaps names the files that a backup of held lacks, unless the card has its backup.
func (s *Station) warnOfGaps(held layout.Card, e *Event) {
	for _, name := range slices.Sorted(maps.Keys(held.Files)) {
		switch file := held.Files[name]; {
		case file.Unreadable == "" || s.hasSaved(e.ICCSN):
		case writer.Protected(file) && s.MaxAPDU != 0:
			e.warn("%s could not be read for the backup, so --restore will refuse this card: %s", name, shortReader)
		default:
			e.warn("%s could not be read for the backup: %s", name, file.Unreadable)
		}
	}
}

func (s *Station) hasSaved(n iccsn.ICCSN) bool {
	saved, err := s.batch.Backup(n)
	return err == nil && len(saved.Files) > 0
}

// restorable returns a card's backup. One that lacks EF.GVD would leave the data
// of two people under a closed status.
func (s *Station) restorable(n iccsn.ICCSN) (batch.State, error) {
	state, err := s.batch.FullBackup(n)
	if _, ok := state.Files[layout.GVD]; err == nil && len(state.Files) > 0 && !ok {
		err = report.Errorf("its backup lacks %s, which could not be read before the first write, and the VSD go back only as a whole", layout.GVD)
	}
	return state, err
}
