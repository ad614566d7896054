package writer

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
)

// Read reads what any program may read without keys, in the order of
// gemLF_Impl_eGK 3.3: EF.GDO, the versions, EF.ATR, the lock, EF.StatusVD,
// EF.PD and EF.VD. A file that the card refuses is marked as unreadable.
func Read(t apdu.Transport) (layout.Card, error) {
	s, err := Inspect(t)
	if err != nil {
		return layout.Card{}, err
	}
	return s.ReadVSD()
}

// Inspect is [Open] for a card that may be damaged, and is only to be read: it
// goes on where EF.GDO holds no ICCSN, which [Session.ICCSN] then gives as zero.
func Inspect(t apdu.Transport) (*Session, error) { return Options{}.Inspect(t) }

// Inspect is [Inspect] with these options.
func (o Options) Inspect(t apdu.Transport) (*Session, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	s := o.newSession(t)
	if err := s.selectMF(); err != nil {
		return nil, err
	}
	err := s.readICCSN()
	if errors.Is(err, ErrContactless) {
		if err := s.openContactless(nil); err != nil {
			return nil, err
		}
		err = s.readICCSN()
	}
	switch {
	case Lost(err):
		return nil, err
	case errors.As(err, new(apdu.Status)) && !errors.Is(err, apdu.FileNotFound):
		s.card.Files[layout.GDO] = layout.UnreadableFile(err)
	}
	if err := s.ReadVersion(); err != nil {
		return nil, err
	}
	return s, s.readProperties()
}

// ReadVSD reads the lock, EF.StatusVD, EF.PD and EF.VD, and EF.GVD if a PIN, a role
// or a channel has opened it. The result also has the files that were read before.
func (s *Session) ReadVSD() (layout.Card, error) {
	return s.ReadVSDIf(func(layout.Card) bool { return true })
}

// ReadVSDIf is [Session.ReadVSD], but ends after EF.StatusVD unless usable
// accepts what has been read by then (gemLF_Impl_eGK 3.3.6).
func (s *Session) ReadVSDIf(usable func(layout.Card) bool) (layout.Card, error) {
	names := []layout.Name{layout.StatusVD, layout.PD, layout.VD}
	if s.may(s.row(layout.GVD).Read) {
		names = append(names, layout.GVD)
	}
	entered, err := s.enter(layout.DFHCA, names)
	if entered {
		if err = s.load(names[0]); err == nil && usable(s.snapshot()) {
			err = s.load(names[1:]...)
		}
	}
	return s.snapshot(), err
}

// ReadVersion reads EF.Version up to its second record, the version of the
// object system, unless the session has done so, as [Inspect] has. It must come
// while the MF is selected.
func (s *Session) ReadVersion() error {
	if _, ok := s.card.Files[layout.Version]; ok {
		return nil
	}
	row := s.row(layout.Version)
	row.Records = 2
	return s.loadRow(row)
}

// ReadAll reads every file of [layout.Files] that the session has not read
// yet. It asks for each, since a card's rules may differ from the table's, and
// marks those that the card refuses as unreadable.
func (s *Session) ReadAll() (layout.Card, error) {
	var names []layout.Name
	for _, row := range layout.Files(cmp.Or(s.card.Generation, layout.G21)) {
		if file, ok := s.card.Files[row.Name]; row.Addressable() && (!ok || file.Unreadable != "" || len(file.Records) < row.Records) {
			names = append(names, row.Name)
		}
	}
	return s.ReadFiles(names...)
}

// may reports whether the session's PINs, role and channel meet a rule.
func (s *Session) may(rule layout.Rule) bool {
	return slices.ContainsFunc(rule, func(c layout.Condition) bool {
		return c.Role&^s.rights == 0 && (c.Channel == 0 || c.Channel == s.service) && (c.PIN == 0 || slices.Contains(s.verified, c.PIN))
	})
}

// ReadFiles reads files with the rights that the session has. The result also
// has those that were read before. If a name is not in [layout.Files], it reads nothing.
func (s *Session) ReadFiles(names ...layout.Name) (layout.Card, error) {
	for _, name := range names {
		if s.row(name).Name == "" {
			return layout.Card{}, report.Errorf("%q is not a file of this card's object system", name)
		}
	}
	for len(names) > 0 {
		folder, n := s.row(names[0]).Folder, 1
		for n < len(names) && s.row(names[n]).Folder == folder {
			n++
		}
		entered, err := s.enter(folder, names[:n])
		if entered {
			err = s.load(names[:n]...)
		}
		if err != nil {
			return layout.Card{}, err
		}
		names = names[n:]
	}
	return s.snapshot(), nil
}

func (s *Session) snapshot() layout.Card {
	card := s.card
	card.Files = maps.Clone(card.Files)
	return card
}

// enter selects a folder, and reports whether files of it can be read. Those of a missing
// folder stay absent, and those of a locked, hidden or refused one become unreadable.
func (s *Session) enter(f layout.Folder, names []layout.Name) (bool, error) {
	err := s.selectOpen(f)
	switch {
	case Lost(err):
		return false, err
	case errors.Is(err, apdu.FileNotFound):
		return false, nil
	case err == nil:
		return true, nil
	}
	for _, name := range names {
		s.card.Files[name] = layout.UnreadableFile(err)
	}
	return false, nil
}

// selectOpen selects a folder, and notes whether it is hidden. The error for
// one that is locked or hidden wraps [apdu.FileDeactivated].
func (s *Session) selectOpen(f layout.Folder) error {
	deactivated, err := s.selectFolder(f)
	if err == nil && deactivated && f.Hideable() && !s.hcaKnown { // the lock gives the same status
		_, err = s.selectFolder(layout.DFHCA)
	}
	if err != nil {
		return err
	}
	hidden := deactivated && f.Hideable() && !s.card.Locked
	s.card.Hidden = slices.DeleteFunc(slices.Clone(s.card.Hidden), func(other layout.Folder) bool { return other == f })
	switch {
	case hidden:
		s.card.Hidden = append(s.card.Hidden, f)
		return reworded{report.Msg("%v is hidden", f).Advise("activate it with another program"), apdu.FileDeactivated}
	case deactivated:
		return reworded{report.Msg("%v is locked", f), apdu.FileDeactivated}
	}
	return nil
}
