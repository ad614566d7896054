package sim

import (
	"errors"
	"io/fs"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

// A Model is what a virtual card is made of.
type Model struct {
	Content layout.Card
	Secrets layout.Secrets
	// Warnings say where the card differs from what the user might expect.
	Warnings []report.Message
	// batch is the one that the card comes from, or nil.
	batch *batch.Batch
}

func (m *Model) warn(warning report.Message) { m.Warnings = append(m.Warnings, warning) }

// Card returns the virtual card of a record, in the state that o asks for.
func Card(keyring *batch.Keyring, r batch.Record, o Options) (*virtual.Card, error) {
	m, err := fromRecord(keyring, r)
	if err != nil {
		return nil, err
	}
	return m.Card(o)
}

// Card returns the virtual card. Of the options it takes Unwritten, Plain, Faults,
// State and Contactless. It may add to the warnings.
func (m *Model) Card(o Options) (*virtual.Card, error) {
	if o.Contactless {
		return m.contactlessCard(o)
	}
	return m.keptOrFresh(o)
}

func (m *Model) keptOrFresh(o Options) (*virtual.Card, error) {
	if o.State == "" {
		return m.fresh(o)
	}
	card, err := virtual.Load(o.State)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		card, err = m.fresh(o)
	case err == nil && len(o.Faults) > 0:
		m.warn(report.Msg("the card is the one that %s keeps", o.State).Advise("delete that file to start anew with the fault %s", report.List(", ", o.Faults)))
	}
	if err != nil {
		return nil, err
	}
	want, err := m.Content.ICCSN()
	if err != nil {
		return nil, err
	}
	if n := numberOf(card); n != want {
		return nil, report.Msg("%s keeps card %v, not %v", o.State, n, want).Advise("name another file")
	}
	if kept := card.Content().Generation; kept != m.Content.Generation && (kept.Old() || m.Content.Generation.Old()) {
		return nil, report.Msg("%s keeps the card as %v, not as %v", o.State, kept, m.Content.Generation).Advise("name another file")
	}
	card.AddCAN(m.Secrets.CAN)
	if m.batch != nil { // the file holds the card's private keys
		if err := m.batch.NoteKeysExported(); err != nil {
			return nil, err
		}
	}
	return card, card.Persist(o.State)
}

func (m *Model) fresh(o Options) (card *virtual.Card, err error) {
	content := m.Content
	if o.Unwritten {
		if content, err = unwritten(content, m.Secrets.TrustAnchor != nil); err != nil {
			return nil, err
		}
	}
	d, err := o.Faults.give(content, m.Secrets)
	if err != nil {
		return nil, err
	}
	if content.Locked && !d.noHCA && !o.Faults.Has(locked) {
		for _, f := range o.Faults {
			m.warn(report.Msg("the card is locked, which a reader may see before the fault %s", f.Name))
		}
	}
	if card, err = virtual.New(d.Card, d.secrets); err != nil {
		return nil, err
	}
	if d.noHCA {
		card.RemoveHCA()
	}
	if o.Plain {
		card.RemoveAccessRules()
	}
	return card, nil
}
