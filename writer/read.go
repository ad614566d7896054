package writer

import (
	"errors"
	"maps"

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

// ReadFiles reads files with the rights that the session has. The result also
// has those that were read before.
func (s *Session) ReadFiles(names ...layout.Name) (layout.Card, error) {
	for len(names) > 0 {
		folder, n := s.row(names[0]).Folder, 1
		for n < len(names) && s.row(names[n]).Folder == folder {
			n++
		}
		if err := s.loadFolder(folder, names[:n]...); err != nil {
			return layout.Card{}, err
		}
		names = names[n:]
	}
	card := s.card
	card.Files = maps.Clone(card.Files)
	return card, nil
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
