package station

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/durable"
	"github.com/tkpers/tkpers/layout"
)

// folderBackup is what DF.NFD or DF.DPE held before its first write. Each has a
// file of its own, since the run that first has the role may be a later one.
type folderBackup struct {
	Format int                       `json:"format"`
	ICCSN  iccsn.ICCSN               `json:"iccsn"`
	Files  map[layout.Name]batch.Hex `json:"files"`
}

func (s *Station) backupPath(n iccsn.ICCSN, f layout.Folder) string {
	return s.batch.Path(fmt.Sprintf("%s/%v.%v.json", batch.BackupDir, n, f))
}

// keepFolder saves a folder's files, unless they are saved already. Corrupt
// bytes are saved as the card gave them. The card's own backup must exist.
func (s *Station) keepFolder(n iccsn.ICCSN, f layout.Folder, held layout.Card) error {
	if _, err := s.savedFolder(n, f); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	saved := folderBackup{batch.Format, n, map[layout.Name]batch.Hex{}}
	for name, file := range held.Files {
		saved.Files[name] = file.Data
	}
	data, err := json.Marshal(saved)
	if err != nil {
		return err
	}
	return durable.WriteFile(s.backupPath(n, f), append(data, '\n'), durable.Secret)
}

func (s *Station) savedFolder(n iccsn.ICCSN, f layout.Folder) (saved folderBackup, err error) {
	path := s.backupPath(n, f)
	data, err := os.ReadFile(path)
	if err != nil {
		return saved, err
	}
	err = json.Unmarshal(data, &saved)
	switch {
	case err != nil && saved.Format <= batch.Format:
		return saved, fmt.Errorf("%s is damaged: %w", path, err)
	case saved.Format == batch.Format && saved.ICCSN != n:
		return saved, fmt.Errorf("%s is the backup of another card, %v", path, saved.ICCSN)
	}
	return saved, batch.CheckFormat(path, saved.Format)
}

// backup returns all that a card held before the batch changed it.
func (s *Station) backup(n iccsn.ICCSN) (batch.State, error) {
	state, err := s.batch.Backup(n)
	if err != nil || len(state.Files) == 0 {
		return state, err
	}
	for _, f := range []layout.Folder{layout.DFNFD, layout.DFDPE} {
		saved, err := s.savedFolder(n, f)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return state, err
		}
		maps.Copy(state.Files, saved.Files)
	}
	return state, nil
}
