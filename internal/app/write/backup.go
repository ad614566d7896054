package write

import (
	"sync"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/batch/journal"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
)

// shortReader is why a session that holds the VSD key cannot read a file.
var shortReader = report.Msg("only a secured read opens it, which needs a reader with extended length and no %v below 262", option.MaxAPDU)

// safeguard returns what must be on the disk before a card is changed: the intent, and the backup.
func (j *job) safeguard() func(layout.Card) error {
	start := sync.OnceValue(func() error { return j.record(journal.Started) })
	return func(held layout.Card) error {
		j.noteUnread(held)
		if err := start(); err != nil {
			return err
		}
		return j.batch.KeepBackup(j.event.ICCSN, batch.StateOf(held))
	}
}

// noteUnread notes the files that a backup of held lacks, unless the card has its backup.
func (j *job) noteUnread(held layout.Card) {
	for name, file := range held.Files {
		switch {
		case file.Unreadable == "" || j.hasSaved(j.event.ICCSN):
		case writer.Protected(file) && j.MaxAPDU != 0:
			j.unread[name] = report.Msg("%s could not be read for the backup, so %v will refuse this card: %v", name, option.Restore, shortReader)
		default:
			j.unread[name] = report.Msg("%s could not be read for the backup: %s", name, file.Unreadable)
		}
	}
}

func (s *station) hasSaved(n iccsn.ICCSN) bool {
	saved, err := s.batch.Backup(n)
	return err == nil && len(saved.Files) > 0
}

// restorable returns a card's backup. One that lacks EF.GVD would leave the data
// of two people under a closed status.
func (s *station) restorable(n iccsn.ICCSN) (batch.State, error) {
	state, err := s.batch.FullBackup(n)
	if _, ok := state.Files[layout.GVD]; err == nil && len(state.Files) > 0 && !ok {
		err = report.Errorf("its backup lacks %s, which could not be read before the first write, and the VSD go back only as a whole", layout.GVD)
	}
	return state, err
}
