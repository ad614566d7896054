package tkpers

import (
	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/writer/virtual"
)

// A Batch is a folder of built cards. It holds no file open, and is safe for concurrent use.
type Batch struct {
	// Cards are in the sequence of the order's rows.
	Cards []Card

	index   *batch.Index
	keyring *batch.Keyring
}

// A Card names one card of a batch.
type Card struct {
	ICCSN iccsn.ICCSN
	KVNR  kvnr.KVNR
	// Category is the test category, or empty.
	Category string
	// Physical is false for a category that exists only in a simulator.
	Physical bool
}

// Open opens the batch in the folder dir.
func Open(dir string) (*Batch, error) {
	opened, err := batch.Open(dir)
	if err != nil {
		return nil, worded(err)
	}
	b := new(Batch)
	if b.keyring, err = opened.Keyring(keys.Options{}); err != nil {
		return nil, worded(err)
	}
	if b.index, err = opened.Index(); err != nil {
		return nil, worded(err)
	}
	for _, c := range b.index.Cards {
		b.Cards = append(b.Cards, Card{c.ICCSN, c.KVNR, c.Category, !c.Virtual})
	}
	return b, nil
}

// Dir returns the batch's folder.
func (b *Batch) Dir() string { return b.keyring.Batch.Dir }

// Virtual returns a card of the batch in software, with its files, keys and
// certificates. It is an [apdu.Transport], and refuses what a real card refuses.
func (b *Batch) Virtual(n iccsn.ICCSN) (*virtual.Card, error) { return b.virtual(n, sim.Options{}) }

// Unwritten is [Batch.Virtual] for the card as it comes from its manufacturer:
// with its ICCSN, keys and certificates, and with another person's data.
func (b *Batch) Unwritten(n iccsn.ICCSN) (*virtual.Card, error) {
	return b.virtual(n, sim.Options{Unwritten: true})
}

func (b *Batch) virtual(n iccsn.ICCSN, o sim.Options) (*virtual.Card, error) {
	record, err := b.index.Record(n)
	if err != nil {
		return nil, worded(err)
	}
	card, err := sim.Card(b.keyring, record, o)
	return card, worded(err)
}
