package sim

import (
	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/reader"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/image"
	"github.com/tkpers/tkpers/writer/virtual"
)

// model returns what the eGK that o names is made of.
func (o Options) model() (*Model, error) {
	switch {
	case o.Image != "":
		return fromImage(o.Image, o.Keys)
	case o.Batch != "":
		return fromBatch(o.Batch, o.ICCSN, o.Keys)
	case o.ICCSN == "":
		return sampleModel(sampleICCSN, o.Keys)
	}
	n, err := iccsn.Parse(string(o.ICCSN))
	if err != nil {
		return nil, report.Usagef("%v: %w", option.ICCSN, err)
	}
	return sampleModel(n, o.Keys)
}

// fromBatch returns the card with a name of the batch in dir.
func fromBatch(dir string, name batch.CardName, keyOptions keys.Options) (*Model, error) {
	keyring, index, err := openBatch(dir, keyOptions)
	if err != nil {
		return nil, err
	}
	n, err := index.Resolve(name)
	if err != nil {
		return nil, err
	}
	record, err := index.Record(n)
	if err != nil {
		return nil, err
	}
	return fromRecord(keyring, record)
}

func openBatch(dir string, keyOptions keys.Options) (*batch.Keyring, *batch.Index, error) {
	b, err := batch.Open(dir)
	if err != nil {
		return nil, nil, err
	}
	keyring, err := b.Keyring(keyOptions)
	if err != nil {
		return nil, nil, err
	}
	index, err := b.Index()
	return keyring, index, err
}

func fromRecord(keyring *batch.Keyring, r batch.Record) (*Model, error) {
	secrets, err := keyring.Secrets(r.ICCSN)
	secrets.CAN = r.CAN
	return &Model{Content: r.Card(keyring.Batch.Settings.Generation), Secrets: secrets, batch: keyring.Batch}, err
}

// fromImage returns the card in an image file, with a warning for each damaged
// part. A variant or a list in keyOptions wins over what the image says about its keys.
func fromImage(path string, keyOptions keys.Options) (*Model, error) {
	img, err := reader.ReadImage(path)
	if err != nil {
		return nil, err
	}
	return imageModel(img, path, keyOptions)
}

// imageModel is fromImage for an image that has been read.
func imageModel(img image.Image, path string, keyOptions keys.Options) (*Model, error) {
	if _, err := img.Card.ICCSN(); err != nil {
		return nil, report.Errorf("%s: a card needs an ICCSN: %w", path, err)
	}
	m := &Model{Content: img.Card, Secrets: img.Secrets}
	if layout.Files(m.Content.Generation) == nil {
		m.Content.Generation = layout.G21
		m.warn(report.Msg("%s does not name a known generation, so the card has the object system of %v", path, m.Content.Generation))
	}
	for _, finding := range append(img.Findings(), m.dropUnfitFiles()...) {
		m.warn(report.Msg("%s: %v; this content is left out", path, finding))
	}
	for _, state := range img.States {
		if !state.Held {
			m.warn(report.Msg("%s: %v; this state is not served", path, state))
		}
	}
	variant, unnamed := img.Variant()
	switch {
	case unnamed == nil || keyOptions.Variant != nil || keyOptions.List != nil:
		return m, m.setKeys(keyOptions, variant)
	case m.Secrets.Keys == kdf.Keys{}:
		m.warn(report.Msg("%s: the card has no keys and cannot be written, since %v", path, unnamed).Advise("give %s or %s", option.Variant, option.Keys))
	}
	return m, nil
}

// dropUnfitFiles removes the files that no card can hold, and says why.
func (m *Model) dropUnfitFiles() (reasons []error) {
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

func (m *Model) setKeys(keyOptions keys.Options, fallback kdf.Variant) error {
	n, err := m.Content.ICCSN()
	if err != nil {
		return err
	}
	from, err := keyOptions.Source(fallback)
	if err != nil {
		return err
	}
	m.Secrets.Keys, err = from.Keys(n)
	return err
}

// sampleICCSN is that of the sample card, unless the user names another.
var sampleICCSN = iccsn.ICCSN{0x80, 0x27, 0x68, 0x81, 0x23, 0, 0, 0, 0, 0x01}

// sampleModel returns a card with an invented person, which needs neither batch nor image.
func sampleModel(n iccsn.ICCSN, keyOptions keys.Options) (*Model, error) {
	content, err := unwritten(layout.Card{Generation: layout.G21, Files: map[layout.Name]layout.File{layout.GDO: {Data: layout.BuildGDO(n)}}}, false)
	if err != nil {
		return nil, err
	}
	m := &Model{Content: content, Secrets: layout.Secrets{PIN: layout.TestPIN, PUK: layout.TestPUK, CAN: TestCAN}}
	return m, m.setKeys(keyOptions, kdf.Gematik)
}
