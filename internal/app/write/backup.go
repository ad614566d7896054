package write

import (
	"maps"
	"slices"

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

// safeguard has the work put on the disk what must be there before a card is
// changed: the intent, any sign of a second chip, and the backup.
func (j *job) safeguard(work *writer.Job, record *batch.Record) {
	started := false
	announce := func(f layout.Folder, held layout.Card) error {
		suspect := j.compare(f, held, work.Target, record)
		if started && !suspect {
			return nil
		}
		started = true
		return j.record(journal.Started)
	}
	work.Before = func(held layout.Card) error {
		j.noteUnsaved(held)
		if err := announce(layout.DFHCA, held); err != nil {
			return err
		}
		return j.batch.KeepBackup(record.ICCSN, batch.StateOf(held))
	}
	work.BeforeFolder = func(f layout.Folder, held layout.Card) error {
		if err := announce(f, held); err != nil {
			return err
		}
		saved, _ := j.batch.FullBackup(record.ICCSN) // one that cannot be read fails below, or when it is restored
		for name, file := range held.Files {
			if _, ok := saved.Files[name]; !ok {
				j.noteCut(name, file.Data)
			}
		}
		return j.batch.KeepFolderBackup(record.ICCSN, f, held)
	}
}

// noteUnsaved notes what a backup of the VSD in held lacks, unless the card has its backup.
func (j *job) noteUnsaved(held layout.Card) {
	if j.hasSaved(j.event.ICCSN) {
		return
	}
	for name, file := range held.Files {
		switch {
		case file.Unreadable == "":
			j.noteCut(name, file.Data)
		case writer.Protected(file) && j.MaxAPDU != 0:
			j.unsaved[name] = report.Msg("%s could not be read for the backup, so %v will refuse this card: %v", name, option.Restore, shortReader)
		default:
			why := file.Cause()
			j.unsaved[name] = report.Msg("%s could not be read for the backup: %w", name, why)
		}
	}
}

func (j *job) noteCut(name layout.Name, data []byte) {
	if fault := cutShort(name, data); !fault.IsZero() {
		j.unsaved[name] = report.Msg("%v, and the card gives no more", fault)
	}
}

// cutShort says that a file of a backup ends before its content does, if so. An empty file is unused.
func cutShort(name layout.Name, data []byte) report.Message {
	stated := layout.StatedSize(name, data)
	if len(data) == 0 || len(data) >= stated {
		return report.Message{}
	}
	return report.Msg("its backup is short: %s has only %d of the %d bytes that its content calls for", name, len(data), stated)
}

func (s *station) hasSaved(n iccsn.ICCSN) bool {
	saved, err := s.batch.Backup(n)
	return err == nil && len(saved.Files) > 0
}

// restorable returns a card's backup. One that lacks EF.GVD would leave the data
// of two people under a closed status.
func (j *job) restorable(n iccsn.ICCSN) (batch.State, error) {
	state, err := j.batch.FullBackup(n)
	if err != nil || len(state.Files) == 0 {
		return state, err
	}
	if _, ok := state.Files[layout.GVD]; !ok {
		return state, report.Errorf("its backup lacks %s, which could not be read before the first write, and the VSD go back only as a whole", layout.GVD)
	}
	for _, name := range slices.Sorted(maps.Keys(state.Files)) {
		switch fault := cutShort(name, state.Files[name]); {
		case fault.IsZero():
		case j.batch.ID == "" && lostItsEnd(state, name): // such a batch may have backups that were not read to the end
			return state, report.Msg("%v, and would go back under a closed status", fault).Advise("have the card's issuer write its old data")
		default:
			j.warn("%v, and goes back as it is", fault)
		}
	}
	return state, nil
}

// statusFiles has the status file of each folder that has backups.
var statusFiles = map[layout.Folder]layout.Name{layout.DFHCA: layout.StatusVD, layout.DFNFD: layout.StatusNFD, layout.DFDPE: layout.StatusDPE}

// lostItsEnd reports whether a short file of a backup may have been whole on the
// card. It was not if its status was open, or if it calls for more than its room.
func lostItsEnd(saved batch.State, name layout.Name) bool {
	row, _ := layout.Lookup(layout.G21, name)
	status, _ := layout.ParseStatus(saved.Files[statusFiles[row.Folder]])
	return !status.Open && layout.StatedSize(name, saved.Files[name]) <= row.Size
}
