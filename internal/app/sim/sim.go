// Package sim makes virtual cards of a batch's records and of card images,
// sound or with a fault on purpose.
package sim

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/virtual"
)

// Options say in which state a card starts.
type Options struct {
	// Unwritten gives the card as it might come from its manufacturer: with its
	// ICCSN, keys and certificates, and with another person's longer data.
	Unwritten bool
	// Plain gives a development card, which has no access rules.
	Plain bool
	// Fault is nil for a sound card.
	Fault *Fault
	// State names a file that keeps the card. Once it exists, the card is the one in it.
	State string
}

// A Model is what a virtual card is made of.
type Model struct {
	Content layout.Card
	Secrets layout.Secrets
	// Warnings say where the card differs from what the user might expect.
	Warnings []string
}

func (m *Model) warnf(format string, args ...any) {
	m.Warnings = append(m.Warnings, fmt.Sprintf(format, args...))
}

// Card returns the virtual card of a record.
func Card(keyring *batch.Keyring, r batch.Record, o Options) (*virtual.Card, error) {
	m, err := fromRecord(keyring, r)
	if err != nil {
		return nil, err
	}
	return m.Card(o)
}

// Card returns the virtual card. It may add to the warnings.
func (m *Model) Card(o Options) (*virtual.Card, error) {
	if o.State == "" {
		return m.fresh(o)
	}
	card, err := virtual.Load(o.State)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		card, err = m.fresh(o)
	case err == nil && o.Fault != nil:
		m.warnf("the card is the one that %s keeps: delete that file to start anew with the fault %s", o.State, o.Fault.Name)
	}
	if err != nil {
		return nil, err
	}
	want, err := m.Content.ICCSN()
	if err != nil {
		return nil, err
	}
	if n, _ := card.Content().ICCSN(); n != want {
		return nil, report.Errorf("%s keeps card %v, not %v: name another file", o.State, n, want)
	}
	if kept := card.Content().Generation; kept != m.Content.Generation && (kept.Old() || m.Content.Generation.Old()) {
		return nil, report.Errorf("%s keeps the card as %v, not as %v: name another file", o.State, kept, m.Content.Generation)
	}
	return card, card.Persist(o.State)
}

func (m *Model) fresh(o Options) (card *virtual.Card, err error) {
	d := draft{Card: m.Content}
	d.Files = maps.Clone(d.Files)
	if o.Unwritten {
		if d.Card, err = unwritten(d.Card, m.Secrets.TrustAnchor != nil); err != nil {
			return nil, err
		}
	}
	if o.Fault != nil {
		if err := o.Fault.apply(&d); err != nil {
			return nil, report.Errorf("this card cannot get the fault %s: %w", o.Fault.Name, err)
		}
		if m.Content.Locked && d.Locked && !d.noHCA && o.Fault.Name != locked {
			m.warnf("the card is locked, which a reader may see before the fault %s", o.Fault.Name)
		}
	}
	if card, err = virtual.New(d.Card, m.Secrets); err != nil {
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
