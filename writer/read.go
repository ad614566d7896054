package writer

import (
	"errors"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// Read reads what any program may read without keys, in the order of
// gemLF_Impl_eGK 3.3: EF.GDO, EF.ATR, the versions, the lock, EF.StatusVD,
// EF.PD and EF.VD. A file that the card refuses is marked as unreadable.
func Read(t apdu.Transport) (layout.Card, error) {
	s := newSession(t)
	if err := s.selectMF(); err != nil {
		return s.card, err
	}
	if err := s.readICCSN(); err != nil {
		return s.card, err
	}
	if err := s.readProperties(); err != nil {
		return s.card, err
	}
	err := s.loadFolder(layout.DFHCA, layout.StatusVD, layout.PD, layout.VD)
	return s.card, err
}

// loadFolder selects a folder and loads files of it. Those of a missing folder
// are absent, and those of a locked one unreadable.
func (s *Session) loadFolder(f layout.Folder, names ...layout.Name) error {
	locked, err := s.selectFolder(f)
	switch {
	case !lost(err) && errors.Is(err, apdu.FileNotFound):
		return nil
	case err != nil:
		return err
	case !locked:
		return s.load(names...)
	}
	for _, name := range names {
		s.card.Files[name] = layout.File{Unreadable: f.String() + " is locked"}
	}
	return nil
}
