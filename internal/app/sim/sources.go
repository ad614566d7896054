package sim

import (
	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

// FromBatch returns the card with an ICCSN of the batch in dir.
func FromBatch(dir string, n iccsn.ICCSN, keys keys.Options) (*Model, error) {
	b, err := batch.Open(dir)
	if err != nil {
		return nil, err
	}
	keyring, err := b.Keyring(keys)
	if err != nil {
		return nil, err
	}
	index, err := b.Index()
	if err != nil {
		return nil, err
	}
	record, err := index.Record(n)
	if err != nil {
		return nil, err
	}
	return fromRecord(keyring, record)
}

func fromRecord(keyring *batch.Keyring, r batch.Record) (*Model, error) {
	secrets, err := keyring.Secrets(r.ICCSN)
	return &Model{Content: r.Card(keyring.Batch.Settings.Generation), Secrets: secrets}, err
}

// FromImage returns the card in an image file, with a warning for each damaged
// part. A variant or a list in keys wins over what the image says about its keys.
func FromImage(path string, keys keys.Options) (*Model, error) {
	img, err := reader.ReadImage(path)
	if err != nil {
		return nil, err
	}
	if _, err := img.Card.ICCSN(); err != nil {
		return nil, report.Errorf("%s: a card needs an ICCSN: %w", path, err)
	}
	m := &Model{Content: img.Card, Secrets: img.Secrets}
	if layout.Files(m.Content.Generation) == nil {
		m.Content.Generation = layout.G21
		m.warnf("%s names no known generation: the card has the object system of %v", path, m.Content.Generation)
	}
	for _, finding := range append(img.Findings(), m.dropMisfits()...) {
		m.warnf("%s: %v; the card goes without this content", path, finding)
	}
	variant, unnamed := img.Variant()
	switch {
	case unnamed == nil || keys.Variant != nil || keys.List != nil:
		return m, m.setKeys(keys, variant)
	case m.Secrets.Keys == kdf.Keys{}:
		m.warnf("%s: the card has no keys and cannot be written, since %v: give --variant or --keys", path, unnamed)
	}
	return m, nil
}

// dropMisfits removes the files that no card can hold, and says why.
func (m *Model) dropMisfits() (reasons []error) {
	for _, ef := range layout.Files(m.Content.Generation) {
		if file, ok := m.Content.Files[ef.Name]; ok && file.Unreadable == "" {
			if err := virtual.CheckFile(ef, file); err != nil {
				delete(m.Content.Files, ef.Name)
				reasons = append(reasons, err)
			}
		}
	}
	return reasons
}

func (m *Model) setKeys(keys keys.Options, fallback kdf.Variant) error {
	n, err := m.Content.ICCSN()
	if err != nil {
		return err
	}
	from, err := keys.Source(fallback)
	if err != nil {
		return err
	}
	m.Secrets.Keys, err = from.Keys(n)
	return err
}

// SampleICCSN is that of the sample card, unless the user names another.
const SampleICCSN = "80276881230000000001"

// Sample returns a card with an invented person, which needs neither batch nor image.
func Sample(n iccsn.ICCSN, keys keys.Options) (*Model, error) {
	content, err := unwritten(layout.Card{Generation: layout.G21, Files: map[layout.Name]layout.File{layout.GDO: {Data: layout.BuildGDO(n)}}}, false)
	if err != nil {
		return nil, err
	}
	m := &Model{Content: content, Secrets: layout.Secrets{PIN: layout.TestPIN, PUK: layout.TestPUK}}
	return m, m.setKeys(keys, kdf.Gematik)
}
