package sim

import (
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// Age turns the model into a card of G1 or G1plus with the same ICCSN, person,
// lock, PIN and RSA certificates. It has no keys, and so can only be read.
func (m *Model) Age(g layout.Generation) error {
	files, err := m.oldVSD(g)
	if err != nil {
		return report.Errorf("this card cannot be served as %v: %w", g, err)
	}
	for _, row := range layout.Files(g) {
		if file, ok := m.Content.Files[row.Name]; ok && (row.Name == layout.GDO || row.Folder == layout.DFESIGN) {
			files[row.Name] = file
		}
	}
	m.Content = layout.Card{Generation: g, Locked: m.Content.Locked, Files: files}
	m.Secrets = layout.Secrets{PIN: m.Secrets.PIN, PUK: m.Secrets.PUK, Passwords: m.Secrets.Passwords}
	return nil
}

func (m *Model) oldVSD(g layout.Generation) (map[layout.Name]layout.File, error) {
	person, err := vsd.Parse(m.Content)
	if err != nil {
		return nil, err
	}
	status, err := layout.ParseStatus(m.Content.Files[layout.StatusVD].Data)
	if err != nil {
		return nil, report.Errorf("%s: %w", layout.StatusVD, err)
	}
	files, lost, err := vsd.BuildOld(&person, status.Time, g, vsd.Options{})
	if lost != nil {
		m.warn(report.Msg("schema %v has no place for %v, which the card therefore lacks", vsd.FormerSchemaVersion(), report.List(", ", lost)))
	}
	return files, err
}
